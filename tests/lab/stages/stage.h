/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a kind of stage gives to the line that chains it. */
#ifndef DOV_LAB_STAGE_H
#define DOV_LAB_STAGE_H

#include <stdbool.h>

#include "lab/sound.h"

#define STAGE_MAX_ARGS 2
#define WIDE_RATE 48000

struct stage {
	double arg[STAGE_MAX_ARGS]; /* 0 where left out */
	uint64_t random;
	uint64_t position; /* samples taken before this frame */
	size_t reserve; /* set by open(): how far the output may fall behind the input, in samples
			 */
	void *state;
};

struct stage_type {
	const char *usage; /* the name, then ":ARG" for each argument; optional ones in brackets */
	const char *summary;
	int rate; /* Hz */
	int frame; /* samples that run() takes at a time */
	/* Returns false, having allocated nothing, if an argument is out of range. */
	bool (*open)(struct stage *stage);
	/* Appends its output to @out. It may overwrite @frame. */
	void (*run)(struct stage *stage, int16_t *frame, struct sound *out);
	/* Optional: see line_hear(). */
	void (*hear)(struct stage *stage, const int16_t *received, size_t count);
	/* Optional: without it, the state is passed to free(). */
	void (*close)(struct stage *stage);
};

/* Each list ends with an entry that has no usage. */
extern const struct stage_type stages_telephone[];
extern const struct stage_type stages_opus[];
extern const struct stage_type stages_apm[];
extern const struct stage_type stages_level[];
extern const struct stage_type stages_time[];

#endif
