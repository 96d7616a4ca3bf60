/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Between the engine's 8 kHz mono and a device's rate and channels, by speexdsp. No I/O. */
#ifndef DOV_IO_RESAMPLE_H
#define DOV_IO_RESAMPLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct sound_format {
	int rate; /* Hz */
	int channels;
};

/* What a stream carries, as the helper sees it. */
enum stream_role {
	STREAM_MIC,
	STREAM_SPEAKER,
	STREAM_LINE_IN,
	STREAM_LINE_OUT,
	STREAM_ROLES
};

static inline bool stream_is_input(enum stream_role role)
{
	return role == STREAM_MIC || role == STREAM_LINE_IN;
}

static inline bool stream_is_line(enum stream_role role)
{
	return role == STREAM_LINE_IN || role == STREAM_LINE_OUT;
}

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
