// SPDX-License-Identifier: GPL-2.0-or-later
#include <assert.h>
#include <codec2/codec2.h>
#include <stdlib.h>
#include <string.h>

#include "voice/rate.h"
#include "voice/speech.h"

#define MIN_FRAME_SAMPLES 160
#define MAX_FRAME_SAMPLES 320
#define MAX_FRAME_BYTES 8

/*
 * Codec2 has no reset, so silence is run through it, which displaces every sample that it holds.
 * At 1200 and 2400 b/s, level and pitch are predicted, and both ends must reach the same state. The
 * encoder steers there; the decoder only forgets, by a tenth every 20 ms, and needs longer.
 */
#define ENCODER_FLUSH MS_TO_SAMPLES(320, VOICE_RATE)
#define DECODER_FLUSH MS_TO_SAMPLES(800, VOICE_RATE)
#define FLUSH_STEP MS_TO_SAMPLES(40, VOICE_RATE)
/* After a gap, this much is enough for the predicted level to err on the quiet side. */
#define GAP_SAMPLES MS_TO_SAMPLES(40, VOICE_RATE)

static const struct {
	int rate, mode;
} rates[] = {
	{ 700, CODEC2_MODE_700C },
	{ 1200, CODEC2_MODE_1200 },
	{ 2400, CODEC2_MODE_2400 },
	{ 3200, CODEC2_MODE_3200 },
};

enum side {
	ENCODER,
	DECODER,
	SIDES
};

struct coder {
	struct CODEC2 *codec2;
	size_t samples, bits; /* in one of Codec2's frames */
	size_t unflushed[SIDES]; /* the samples of silence that would make it forget */
	/* Steady silence is no single frame repeated. */
	uint8_t silence[DECODER_FLUSH / MIN_FRAME_SAMPLES][MAX_FRAME_BYTES];
};

struct speech {
	struct coder coders[ARRAY_SIZE(rates)];
	struct coder *current[SIDES];
};

static const size_t flush_samples[SIDES] = { ENCODER_FLUSH, DECODER_FLUSH };

static void encode_silence(struct coder *coder, uint8_t *frame)
{
	int16_t zeros[MAX_FRAME_SAMPLES] = { 0 };

	codec2_encode(coder->codec2, frame, zeros);
}

/* @at is the place in the recorded silence, in samples. */
static void decode_silence(struct coder *coder, size_t at)
{
	int16_t samples[MAX_FRAME_SAMPLES];

	codec2_decode(coder->codec2, samples, coder->silence[at / coder->samples]);
	explicit_bzero(samples, sizeof(samples));
}

/* Goes on with a flush, for at most @most samples. */
static void flush(struct coder *coder, enum side side, size_t most)
{
	uint8_t frame[MAX_FRAME_BYTES];

	for (size_t done = 0; done < most && coder->unflushed[side]; done += coder->samples) {
		if (side == ENCODER)
			encode_silence(coder, frame);
		else
			decode_silence(coder, DECODER_FLUSH - coder->unflushed[side]);
		coder->unflushed[side] -= coder->samples;
	}
}

struct speech *speech_create(void)
{
	struct speech *speech = calloc(1, sizeof(*speech));

	if (!speech)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		struct coder *coder = &speech->coders[i];

		coder->codec2 = codec2_create(rates[i].mode);
		if (!coder->codec2) {
			speech_destroy(speech);
			return NULL;
		}
		coder->samples = codec2_samples_per_frame(coder->codec2);
		coder->bits = codec2_bits_per_frame(coder->codec2);
		memcpy(coder->unflushed, flush_samples, sizeof(flush_samples));
		flush(coder, ENCODER, SIZE_MAX);
		for (size_t frame = 0; frame < DECODER_FLUSH / coder->samples; frame++)
			encode_silence(coder, coder->silence[frame]);
		flush(coder, DECODER, SIZE_MAX);
	}
	return speech;
}

void speech_destroy(struct speech *speech)
{
	if (!speech)
		return;
	speech_forget(speech);
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		if (speech->coders[i].codec2)
			codec2_destroy(speech->coders[i].codec2);
	free(speech);
}

void speech_forget(struct speech *speech)
{
	for (enum side side = 0; side < SIDES; side++) {
		for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
			flush(&speech->coders[i], side, SIZE_MAX);
		speech->current[side] = NULL;
	}
}

void speech_note_gap(struct speech *speech)
{
	struct coder *coder = speech->current[DECODER];

	for (size_t at = 0; coder && at < GAP_SAMPLES; at += coder->samples)
		decode_silence(coder, at);
}

/*
 * The coder for @rate. One that was left must forget, or a return to its rate would begin with the
 * old speech. It does so a little in each call, so that no call is slow.
 */
static struct coder *use_coder(struct speech *speech, enum side side, int rate)
{
	struct coder *coder = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		if (rates[i].rate == rate)
			coder = &speech->coders[i];
		else
			flush(&speech->coders[i], side, FLUSH_STEP);
	}
	assert(coder);
	if (coder != speech->current[side])
		flush(coder, side, SIZE_MAX);
	coder->unflushed[side] = flush_samples[side];
	speech->current[side] = coder;
	return coder;
}

/* Bits count from the top of each byte. Those at @to must be zero. */
static void copy_bits(uint8_t *to, size_t to_bit, const uint8_t *from, size_t from_bit,
		      size_t count)
{
	for (; count; count--, to_bit++, from_bit++)
		to[to_bit / 8] |= (from[from_bit / 8] >> (7 - from_bit % 8) & 1)
				  << (7 - to_bit % 8);
}

void speech_encode(struct speech *speech, int rate, const int16_t *samples, size_t count,
		   uint8_t *bytes)
{
	struct coder *coder = use_coder(speech, ENCODER, rate);
	size_t frames = count / coder->samples;
	uint8_t frame[MAX_FRAME_BYTES];

	memset(bytes, 0, frames * coder->bits / 8);
	for (size_t i = 0; i < frames; i++) {
		/* Codec2 only reads the samples. */
		codec2_encode(coder->codec2, frame, (int16_t *)samples + i * coder->samples);
		copy_bits(bytes, i * coder->bits, frame, 0, coder->bits);
	}
	explicit_bzero(frame, sizeof(frame));
}

void speech_decode(struct speech *speech, int rate, const uint8_t *bytes, int16_t *samples,
		   size_t count)
{
	struct coder *coder = use_coder(speech, DECODER, rate);
	uint8_t frame[MAX_FRAME_BYTES] = { 0 };

	for (size_t i = 0; i < count / coder->samples; i++) {
		copy_bits(frame, 0, bytes, i * coder->bits, coder->bits);
		codec2_decode(coder->codec2, samples + i * coder->samples, frame);
		explicit_bzero(frame, sizeof(frame));
	}
}
