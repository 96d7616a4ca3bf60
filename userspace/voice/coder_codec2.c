// SPDX-License-Identifier: GPL-2.0-or-later
/* Codec2, which works at 8 kHz whatever the rate of the samples. */
#include <assert.h>
#include <codec2/codec2.h>
#include <stdlib.h>
#include <string.h>

#include "base/convert.h"
#include "voice/coder.h"
#include "voice/limits.h"

#define CODEC2_RATE 8000
#define MIN_FRAME_SAMPLES 160
#define MAX_FRAME_SAMPLES 320
#define MAX_FRAME_BYTES 8

/*
 * Codec2 has no reset, so silence is run through it, which displaces every sample that it holds.
 * At 1200 and 2400 b/s, level and pitch are predicted, and both ends must reach the same state. The
 * encoder steers there; the decoder only forgets, by a tenth every 20 ms, and needs longer.
 */
#define ENCODER_FLUSH MS_TO_SAMPLES(320, CODEC2_RATE)
#define DECODER_FLUSH MS_TO_SAMPLES(800, CODEC2_RATE)
#define FLUSH_STEP MS_TO_SAMPLES(40, CODEC2_RATE)
/* After a gap, this much is enough for the predicted level to err on the quiet side. */
#define GAP_SAMPLES MS_TO_SAMPLES(40, CODEC2_RATE)

static const struct {
	int bit_rate, mode;
	int delay_ms;
} rates[] = {
	{ 700, CODEC2_MODE_700C, 29 },
	{ 1200, CODEC2_MODE_1200, 20 },
	{ 2400, CODEC2_MODE_2400, 20 },
	{ 3200, CODEC2_MODE_3200, 17 },
};

struct instance {
	struct CODEC2 *codec2;
	size_t samples, bits; /* in one of Codec2's frames */
	size_t unflushed[CODER_SIDES]; /* the samples of silence that would make it forget */
	/* Steady silence is no single frame repeated. */
	uint8_t silence[DECODER_FLUSH / MIN_FRAME_SAMPLES][MAX_FRAME_BYTES];
};

struct codec2 {
	int ratio; /* of the samples' rate to Codec2's */
	struct convert *convert[CODER_SIDES];
	struct instance instances[ARRAY_SIZE(rates)];
	struct instance *current[CODER_SIDES];
};

static const size_t flush_samples[CODER_SIDES] = { ENCODER_FLUSH, DECODER_FLUSH };

static void encode_silence(struct instance *instance, uint8_t *frame)
{
	int16_t zeros[MAX_FRAME_SAMPLES] = { 0 };

	codec2_encode(instance->codec2, frame, zeros);
}

/* @at is the place in the recorded silence, in samples. */
static void decode_silence(struct instance *instance, size_t at)
{
	int16_t samples[MAX_FRAME_SAMPLES];

	codec2_decode(instance->codec2, samples, instance->silence[at / instance->samples]);
	explicit_bzero(samples, sizeof(samples));
}

/* Goes on with a flush, for at most @most samples. */
static void flush(struct instance *instance, enum coder_side side, size_t most)
{
	uint8_t frame[MAX_FRAME_BYTES];

	for (size_t done = 0; done < most && instance->unflushed[side]; done += instance->samples) {
		if (side == CODER_ENCODER)
			encode_silence(instance, frame);
		else
			decode_silence(instance, DECODER_FLUSH - instance->unflushed[side]);
		instance->unflushed[side] -= instance->samples;
	}
}

static void leave(struct codec2 *codec2, enum coder_side side, size_t most)
{
	if (codec2->current[side])
		convert_forget(codec2->convert[side]);
	codec2->current[side] = NULL;
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		flush(&codec2->instances[i], side, most);
}

void coder_codec2_rest(struct codec2 *codec2, enum coder_side side)
{
	leave(codec2, side, FLUSH_STEP);
}

void coder_codec2_forget(struct codec2 *codec2)
{
	leave(codec2, CODER_ENCODER, SIZE_MAX);
	leave(codec2, CODER_DECODER, SIZE_MAX);
}

void coder_codec2_destroy(struct codec2 *codec2)
{
	coder_codec2_forget(codec2);
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		if (codec2->instances[i].codec2)
			codec2_destroy(codec2->instances[i].codec2);
	convert_destroy(codec2->convert[CODER_ENCODER]);
	convert_destroy(codec2->convert[CODER_DECODER]);
	free(codec2);
}

static bool start_instance(struct instance *instance, int mode)
{
	instance->codec2 = codec2_create(mode);
	if (!instance->codec2)
		return false;
	instance->samples = codec2_samples_per_frame(instance->codec2);
	instance->bits = codec2_bits_per_frame(instance->codec2);
	memcpy(instance->unflushed, flush_samples, sizeof(flush_samples));
	flush(instance, CODER_ENCODER, SIZE_MAX);
	for (size_t frame = 0; frame < DECODER_FLUSH / instance->samples; frame++)
		encode_silence(instance, instance->silence[frame]);
	flush(instance, CODER_DECODER, SIZE_MAX);
	return true;
}

struct codec2 *coder_codec2_create(int rate)
{
	struct codec2 *codec2 = calloc(1, sizeof(*codec2));
	bool whole;

	if (!codec2)
		return NULL;
	codec2->ratio = rate / CODEC2_RATE;
	codec2->convert[CODER_ENCODER] = convert_create(rate, CODEC2_RATE);
	codec2->convert[CODER_DECODER] = convert_create(CODEC2_RATE, rate);
	whole = codec2->convert[CODER_ENCODER] && codec2->convert[CODER_DECODER];
	for (size_t i = 0; whole && i < ARRAY_SIZE(rates); i++)
		whole = start_instance(&codec2->instances[i], rates[i].mode);
	if (whole)
		return codec2;
	coder_codec2_destroy(codec2);
	return NULL;
}

void coder_codec2_note_gap(struct codec2 *codec2)
{
	struct instance *instance = codec2->current[CODER_DECODER];

	for (size_t at = 0; instance && at < GAP_SAMPLES; at += instance->samples)
		decode_silence(instance, at);
}

/*
 * The instance for @bit_rate. One that was left must forget, or a return to its rate would begin
 * with the old speech. It does so a little in each call, so that no call is slow.
 */
static struct instance *use_instance(struct codec2 *codec2, enum coder_side side, int bit_rate)
{
	struct instance *instance = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		if (rates[i].bit_rate == bit_rate)
			instance = &codec2->instances[i];
		else
			flush(&codec2->instances[i], side, FLUSH_STEP);
	}
	assert(instance);
	if (instance != codec2->current[side])
		flush(instance, side, SIZE_MAX);
	instance->unflushed[side] = flush_samples[side];
	codec2->current[side] = instance;
	return instance;
}

/* Bits count from the top of each byte. Those at @to must be zero. */
static void copy_bits(uint8_t *to, size_t to_bit, const uint8_t *from, size_t from_bit,
		      size_t count)
{
	for (; count; count--, to_bit++, from_bit++)
		to[to_bit / 8] |= (from[from_bit / 8] >> (7 - from_bit % 8) & 1)
				  << (7 - to_bit % 8);
}

void coder_codec2_encode(struct codec2 *codec2, int bit_rate, const int16_t *samples, size_t count,
			 uint8_t *bytes)
{
	struct instance *instance = use_instance(codec2, CODER_ENCODER, bit_rate);
	const size_t step = instance->samples * codec2->ratio, frames = count / step;
	int16_t narrow[MAX_FRAME_SAMPLES];
	uint8_t frame[MAX_FRAME_BYTES];

	memset(bytes, 0, DIV_ROUND_UP(frames * instance->bits, 8));
	for (size_t i = 0; i < frames; i++) {
		convert_process(codec2->convert[CODER_ENCODER], samples + i * step, step, narrow);
		codec2_encode(instance->codec2, frame, narrow);
		copy_bits(bytes, i * instance->bits, frame, 0, instance->bits);
	}
	explicit_bzero(narrow, sizeof(narrow));
	explicit_bzero(frame, sizeof(frame));
}

size_t coder_codec2_decode(struct codec2 *codec2, int bit_rate, const uint8_t *bytes,
			   int16_t *samples, size_t count)
{
	const struct instance *before = codec2->current[CODER_DECODER];
	struct instance *instance = use_instance(codec2, CODER_DECODER, bit_rate);
	const size_t step = instance->samples * codec2->ratio;
	uint8_t frame[MAX_FRAME_BYTES] = { 0 };
	int16_t narrow[MAX_FRAME_SAMPLES];

	for (size_t i = 0; i < count / step; i++) {
		copy_bits(frame, 0, bytes, i * instance->bits, instance->bits);
		codec2_decode(instance->codec2, narrow, frame);
		convert_process(codec2->convert[CODER_DECODER], narrow, instance->samples,
				samples + i * step);
		explicit_bzero(frame, sizeof(frame));
	}
	explicit_bzero(narrow, sizeof(narrow));
	if (instance == before)
		return 0;
	return MS_TO_SAMPLES(rates[instance - codec2->instances].delay_ms,
			     CODEC2_RATE * codec2->ratio);
}
