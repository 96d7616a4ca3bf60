// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/convert.h"
#include "base/util.h"
#include "sound/resample.h"

/* More than the drift is ever set to. */
#define EXTREME_PPM 20000
/* speexdsp overflows when it changes a ratio whose terms are above 65535. */
#define RATIO_TERM 60000
#define MAX_COMMON_DIVISOR 50

struct resampler {
	struct convert *convert;
	enum stream_role role;
	struct sound_format format;
	double rounding; /* what the last ratio left out, to be made up by the next */
};

int sound_engine_rate(enum stream_role role, int rate)
{
	if (!stream_is_line(role))
		return CALL_VOICE_RATE;
	if (rate >= RATE_FOR_ALL_MODES)
		return LINE_MAX_RATE;
	return rate >= LINE_MID_RATE ? LINE_MID_RATE : NARROW_RATE;
}

static void set_ratio(struct resampler *resampler, int device, int engine)
{
	if (stream_is_input(resampler->role))
		convert_set_ratio(resampler->convert, device, engine);
	else
		convert_set_ratio(resampler->convert, engine, device);
}

struct resampler *resampler_create(enum stream_role role, struct sound_format format)
{
	struct resampler *resampler = calloc(1, sizeof(*resampler));

	if (!resampler)
		return NULL;
	resampler->role = role;
	resampler->format = format;
	resampler->convert = convert_create_with(format.rate, format.rate, CONVERT_VOICE);
	if (!resampler->convert) {
		free(resampler);
		return NULL;
	}
	/*
	 * speexdsp's buffers only ever grow: let that happen now, and not on the audio thread. Its
	 * table is largest just below a ratio of 2, and its history at the highest ratio.
	 */
	set_ratio(resampler, RATIO_TERM - 1, RATIO_TERM / 2);
	set_ratio(resampler, RATIO_TERM / 2, RATIO_TERM - 1);
	resampler_set_drift(resampler, EXTREME_PPM);
	resampler_set_drift(resampler, -EXTREME_PPM);
	resampler_restart(resampler, format);
	return resampler;
}

void resampler_destroy(struct resampler *resampler)
{
	if (!resampler)
		return;
	convert_destroy(resampler->convert);
	free(resampler);
}

void resampler_restart(struct resampler *resampler, struct sound_format format)
{
	resampler->format = format;
	set_ratio(resampler, format.rate, format.engine_rate);
	convert_forget(resampler->convert);
}

static uint32_t common_divisor(uint32_t a, uint32_t b)
{
	while (b) {
		uint32_t rest = a % b;

		a = b;
		b = rest;
	}
	return a;
}

void resampler_set_drift(struct resampler *resampler, double ppm)
{
	double ratio = (double)resampler->format.rate / resampler->format.engine_rate;
	uint32_t engine = (uint32_t)(RATIO_TERM / MAX(ratio, 1));
	double exact = engine * ratio * (1 + ppm * 1e-6) + resampler->rounding;
	uint32_t device = (uint32_t)round(exact);

	/* speexdsp reduces the ratio, and rounds its place between two samples to what is left. */
	while (common_divisor(device, engine) > MAX_COMMON_DIVISOR)
		device++;
	resampler->rounding = exact - device;
	set_ratio(resampler, (int)device, (int)engine);
}

static bool only_copies(const struct resampler *resampler)
{
	return stream_is_line(resampler->role) &&
	       resampler->format.rate == resampler->format.engine_rate;
}

int64_t resampler_delay(const struct resampler *resampler)
{
	const struct sound_format *format = &resampler->format;

	if (only_copies(resampler))
		return 0;
	return frames_to_ns(convert_delay(resampler->convert),
			    stream_is_input(resampler->role) ? format->rate : format->engine_rate);
}

static size_t convert(struct resampler *resampler, const int16_t *in, size_t count, int16_t *out,
		      size_t room)
{
	if (!only_copies(resampler))
		return convert_some(resampler->convert, in, &count, out, room);
	memcpy(out, in, MIN(count, room) * sizeof(*out));
	return MIN(count, room);
}

size_t resample_in(struct resampler *resampler, int16_t *frames, size_t count, int16_t *samples,
		   size_t room)
{
	size_t channels = resampler->format.channels;

	/* Channels past the first two are, as a rule, inputs with nothing plugged in. */
	for (size_t i = 0; channels > 1 && i < count; i++)
		frames[i] = (int16_t)((frames[i * channels] + frames[i * channels + 1]) / 2);
	return convert(resampler, frames, count, samples, room);
}

size_t resample_out(struct resampler *resampler, const int16_t *samples, size_t count,
		    int16_t *frames, size_t room)
{
	size_t channels = resampler->format.channels;
	size_t given = convert(resampler, samples, count, frames, room);

	for (size_t i = given; channels > 1 && i--;)
		for (size_t channel = channels; channel--;)
			frames[i * channels + channel] = frames[i];
	return given;
}
