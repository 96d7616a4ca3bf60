/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Between the engine's mono and a device's rate and channels, with its drift. No I/O. */
#ifndef DOV_SOUND_RESAMPLE_H
#define DOV_SOUND_RESAMPLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/stream.h"
#include "base/ticks.h"

/* Twice the highest harmonic of any mode, in Hz. */
#define RATE_FOR_ALL_MODES 24000

/*
 * The rate at which the engine has a device of @rate. Microphone and speaker have one, whatever
 * theirs is. A line keeps its own if the engine has it, and else gets the highest whose modes fit.
 */
int sound_engine_rate(enum stream_role role, int rate);

struct sound_format {
	int rate; /* Hz */
	int channels;
	int engine_rate; /* Hz */
};

struct resampler;

/* Returns NULL when out of memory. A line at the engine's rate passes bit for bit. */
struct resampler *resampler_create(enum stream_role role, struct sound_format format);
/* Takes NULL. */
void resampler_destroy(struct resampler *resampler);

/* Forgets the sound so far, and goes on in @format, whose rates are within a factor of 2. */
void resampler_restart(struct resampler *resampler, struct sound_format format);

/* Takes the device's clock to run @ppm faster than its rate says. */
void resampler_set_drift(struct resampler *resampler, double ppm);

/* By how many nanoseconds it delays the sound. */
int64_t resampler_delay(const struct resampler *resampler);

/*
 * These return how much they wrote, which is at most @room. Give them room for the same length of
 * sound, and for RESAMPLE_SLACK_SAMPLES more. An input's @frames are overwritten.
 */
#define RESAMPLE_SLACK_SAMPLES 32
size_t resample_in(struct resampler *resampler, int16_t *frames, size_t count, int16_t *samples,
		   size_t room);
size_t resample_out(struct resampler *resampler, const int16_t *samples, size_t count,
		    int16_t *frames, size_t room);

#endif
