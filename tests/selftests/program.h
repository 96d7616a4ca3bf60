/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A stand-in for the calling program, which plays and records the pattern through alsa-lib. */
#ifndef DOV_SELFTESTS_PROGRAM_H
#define DOV_SELFTESTS_PROGRAM_H

#include <alsa/asoundlib.h>

#include "helper.h"

#define PLAYBACK SND_PCM_STREAM_PLAYBACK
#define CAPTURE SND_PCM_STREAM_CAPTURE

struct format {
	unsigned int rate;
	unsigned int channels;
	unsigned int period; /* frames */
	unsigned int buffer; /* frames */
	bool mmap;
};

/* Periods of 20 ms in a buffer of 200 ms. */
extern const struct format narrow, wide;

struct program {
	snd_pcm_t *pcm;
	struct format format;
	uint64_t frames; /* played or recorded so far, and so the place in the pattern */

	/* Of the samples recorded */
	uint64_t right;
	uint64_t silent;
	uint64_t wrong;
};

/* Opens the card with exactly this format, prepared. It starts only when told to. */
void program_open(struct program *program, snd_pcm_stream_t direction, const struct format *format);

/* The same, but returns a negative errno if the card cannot be had. */
int program_try_open(struct program *program, snd_pcm_stream_t direction,
		     const struct format *format);

/* Gives an open, stopped stream another format, and begins the pattern anew. */
int program_set_format(struct program *program, const struct format *format);

/* Fills the buffer, if this is playback, and starts. */
void program_start(struct program *program);

/* Plays or records that many frames, waiting if need be. Returns 0 or a negative errno. */
int program_transfer(struct program *program, unsigned int frames);

/* The same for as many frames as need no wait. */
int program_catch_up(struct program *program);

void program_close(struct program *program);

#endif
