/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Between the engine's 8 kHz mono and a device's rate and channels, by speexdsp. No I/O. */
#ifndef DOV_SOUND_RESAMPLE_H
#define DOV_SOUND_RESAMPLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/stream.h"
#include "base/util.h"

/* The rate of the blocks that the engine takes and gives, in Hz. */
#define SOUND_RATE 8000
#define SOUND_BLOCK_SAMPLES MS_TO_SAMPLES(10, SOUND_RATE)

struct sound_format {
	int rate; /* Hz */
	int channels;
};

struct resampler;

/* Returns NULL when out of memory. A line at 8 kHz passes bit for bit. */
struct resampler *resampler_create(enum stream_role role, struct sound_format format);
/* Takes NULL. */
void resampler_destroy(struct resampler *resampler);

/* Forgets the sound so far, and goes on in @format. */
void resampler_restart(struct resampler *resampler, struct sound_format format);

/* Takes the device's clock to run @ppm faster than its rate says. */
void resampler_set_drift(struct resampler *resampler, double ppm);

/*
 * These return how much they wrote, which is at most @room. Give them room for the same length of
 * sound, and for RESAMPLE_SLACK_SAMPLES at 8 kHz more. An input's @frames are overwritten.
 */
#define RESAMPLE_SLACK_SAMPLES 16
size_t resample_in(struct resampler *resampler, int16_t *frames, size_t count, int16_t *samples,
		   size_t room);
size_t resample_out(struct resampler *resampler, const int16_t *samples, size_t count,
		    int16_t *frames, size_t room);

#endif
