/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a kind of stage gives to the line that chains it. */
#ifndef DOV_LAB_STAGE_H
#define DOV_LAB_STAGE_H

#include <stdbool.h>

#include "lab/sound.h"

#define STAGE_MAX_ARGS 7
#define WIDE_RATE 48000
/* In place of a stage's rate: that of the line's two ends. */
#define LINE_RATE 0

/* What a stage is told of the rest of a two-way call: see line_hear(). */
enum hearing {
	HEARS_NOTHING,
	HEARS_RECEIVED,
	HEARS_FAR_END,
};

struct stage {
	double arg[STAGE_MAX_ARGS]; /* 0 where left out */
	int rate; /* Hz */
	uint64_t random;
	uint64_t position; /* samples taken before this frame */
	/* Set by open() at LINE_RATE: how many samples the output may fall behind the input. */
	size_t reserve;
	size_t hearing_delay; /* set by open(): how many samples late the stage hears */
	int16_t *beside; /* during run(): a frame of what the stage hears, which it may overwrite */
	void *state;
};

struct stage_type {
	const char *usage; /* the name, then ":ARG" for each argument; optional ones in brackets */
	const char *summary;
	int rate; /* Hz, or LINE_RATE */
	int frame; /* samples that run() takes at a time */
	/* Returns false, having allocated nothing, if an argument is out of range. */
	bool (*open)(struct stage *stage);
	/* Appends its output to @out. It may overwrite @frame. */
	void (*run)(struct stage *stage, int16_t *frame, struct sound *out);
	enum hearing hears;
	/* Optional: without it, the state is passed to free(). */
	void (*close)(struct stage *stage);
	/* Optional: whether run() can go on with @arg in place of the stage's arguments. */
	bool (*may_change)(const struct stage *stage, const double *arg);
};

/* Each list ends with an entry that has no usage. */
extern const struct stage_type stages_telephone[];
extern const struct stage_type stages_opus[];
extern const struct stage_type stages_network[];
extern const struct stage_type stages_apm[];
extern const struct stage_type stages_filter[];
extern const struct stage_type stages_speexdsp[];
extern const struct stage_type stages_gate[];
extern const struct stage_type stages_level[];
extern const struct stage_type stages_time[];

#endif
