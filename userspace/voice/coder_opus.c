// SPDX-License-Identifier: GPL-2.0-or-later
/* Opus at a constant rate and without DTX, so that no frame's size tells what is said. */
#include <opus/opus.h>
#include <string.h>

#include "voice/burst_guard.h"
#include "voice/coder.h"
#include "voice/limits.h"
#include "voice/locked.h"

/* Up to this rate, the bits do more for speech below 4 kHz than spread up to 8 kHz. */
#define MAX_NARROW_BIT_RATE 9600
/* More gains nothing in the narrow band. The wide one's modems leave less CPU time. */
#define NARROW_COMPLEXITY 8
#define WIDE_COMPLEXITY 4
/* This costs up to 0.02 in ESTOI. */
#define THRIFTY_COMPLEXITY 2
#define FRAME_MS 40
/* An encoder starts in mid-word, which a decoder that missed the change would play as a click. */
#define FADE_IN_MS 4
/* Opus looks 6.5 ms ahead, and then comes the fade. */
#define START_MS 10
#define NO_BAND 0
/* From 1.5 on, this has libopus conceal and enhance with neural networks. Before, it is refused. */
#define DECODER_COMPLEXITY 6
/* Up to this rate, Opus can run so short of bits that its pitch predictor swells by 10 dB. */
#define MAX_GUARDED_BIT_RATE 6000

struct opus {
	int rate;
	/* The states hold speech. One whose band is NO_BAND is all zeros. */
	void *state[CODER_SIDES];
	size_t size[CODER_SIDES];
	int band[CODER_SIDES];
	bool thrifty;
	struct burst_guard *guard;
	int16_t faded[VOICE_ROOM(FRAME_MS)];
};

void coder_opus_destroy(struct opus *opus)
{
	for (enum coder_side side = 0; side < CODER_SIDES; side++)
		locked_free(opus->state[side], opus->size[side]);
	burst_guard_destroy(opus->guard);
	locked_free(opus, sizeof(*opus));
}

struct opus *coder_opus_create(int rate)
{
	struct opus *opus = locked_alloc(sizeof(*opus));

	if (!opus)
		return NULL;
	opus->rate = rate;
	opus->size[CODER_ENCODER] = opus_encoder_get_size(1);
	opus->size[CODER_DECODER] = opus_decoder_get_size(1);
	for (enum coder_side side = 0; side < CODER_SIDES; side++)
		opus->state[side] = locked_alloc(opus->size[side]);
	opus->guard = burst_guard_create(rate);
	if (opus->state[CODER_ENCODER] && opus->state[CODER_DECODER] && opus->guard)
		return opus;
	coder_opus_destroy(opus);
	return NULL;
}

void coder_opus_rest(struct opus *opus, enum coder_side side)
{
	if (opus->band[side] != NO_BAND)
		explicit_bzero(opus->state[side], opus->size[side]);
	opus->band[side] = NO_BAND;
	if (side == CODER_ENCODER)
		burst_guard_forget(opus->guard);
}

void coder_opus_forget(struct opus *opus)
{
	coder_opus_rest(opus, CODER_ENCODER);
	coder_opus_rest(opus, CODER_DECODER);
	explicit_bzero(opus->faded, sizeof(opus->faded));
}

/*
 * Returns whether @side must start afresh for @bit_rate. A running encoder would put off a change
 * of band until a pause in the speech.
 */
static bool change_band(struct opus *opus, enum coder_side side, int bit_rate)
{
	int band = bit_rate > MAX_NARROW_BIT_RATE ? OPUS_BANDWIDTH_WIDEBAND :
						    OPUS_BANDWIDTH_NARROWBAND;

	if (band == opus->band[side])
		return false;
	opus->band[side] = band;
	return true;
}

static size_t frame_bytes(const struct opus *opus, int bit_rate, size_t count)
{
	return count * bit_rate / opus->rate / 8;
}

static void start_encoder(struct opus *opus)
{
	OpusEncoder *encoder = opus->state[CODER_ENCODER];

	opus_encoder_init(encoder, opus->rate, 1, OPUS_APPLICATION_VOIP);
	opus_encoder_ctl(encoder, OPUS_SET_SIGNAL(OPUS_SIGNAL_VOICE));
	opus_encoder_ctl(encoder, OPUS_SET_BANDWIDTH(opus->band[CODER_ENCODER]));
	opus_encoder_ctl(encoder, OPUS_SET_VBR(0));
	opus_encoder_ctl(encoder, OPUS_SET_DTX(0));
}

void coder_opus_set_thrifty(struct opus *opus, bool thrifty)
{
	opus->thrifty = thrifty;
}

static int complexity(const struct opus *opus)
{
	if (opus->thrifty)
		return THRIFTY_COMPLEXITY;
	return opus->band[CODER_ENCODER] == OPUS_BANDWIDTH_WIDEBAND ? WIDE_COMPLEXITY :
								      NARROW_COMPLEXITY;
}

static const int16_t *fade_in(struct opus *opus, const int16_t *samples)
{
	const int fade = MS_TO_SAMPLES(FADE_IN_MS, opus->rate);

	for (int i = 0; i < MS_TO_SAMPLES(FRAME_MS, opus->rate); i++)
		opus->faded[i] = (int16_t)(samples[i] * MIN(i, fade) / fade);
	return opus->faded;
}

void coder_opus_encode(struct opus *opus, int bit_rate, const int16_t *samples, size_t count,
		       uint8_t *bytes)
{
	OpusEncoder *encoder = opus->state[CODER_ENCODER];
	const int size = (int)frame_bytes(opus, bit_rate, count);
	int written;

	if (change_band(opus, CODER_ENCODER, bit_rate)) {
		start_encoder(opus);
		samples = fade_in(opus, samples);
	}
	opus_encoder_ctl(encoder, OPUS_SET_BITRATE(bit_rate));
	opus_encoder_ctl(encoder, OPUS_SET_COMPLEXITY(complexity(opus)));
	if (bit_rate <= MAX_GUARDED_BIT_RATE) {
		written = burst_guard_encode(opus->guard, encoder, samples, bytes, size);
	} else {
		burst_guard_forget(opus->guard);
		written = opus_encode(encoder, samples, (int)count, bytes, size);
	}
	/* At a constant rate, Opus pads each packet to the size. Zeros are no packet of 40 ms. */
	if (written != size)
		memset(bytes, 0, size);
}

void coder_opus_conceal(struct opus *opus, int16_t *samples, size_t count)
{
	if (opus_decode(opus->state[CODER_DECODER], NULL, 0, samples, (int)count, 0) != (int)count)
		memset(samples, 0, count * sizeof(*samples));
}

size_t coder_opus_decode(struct opus *opus, int bit_rate, const uint8_t *bytes, int16_t *samples,
			 size_t count)
{
	OpusDecoder *decoder = opus->state[CODER_DECODER];
	const int size = (int)frame_bytes(opus, bit_rate, count);
	const bool starts = change_band(opus, CODER_DECODER, bit_rate);

	if (starts) {
		opus_decoder_init(decoder, opus->rate, 1);
		opus_decoder_ctl(decoder, OPUS_SET_COMPLEXITY(DECODER_COMPLEXITY));
	}
	if (opus_packet_get_nb_samples(bytes, size, opus->rate) != (int)count ||
	    opus_decode(decoder, bytes, size, samples, (int)count, 0) != (int)count)
		coder_opus_conceal(opus, samples, count);
	return starts ? MS_TO_SAMPLES(START_MS, opus->rate) : 0;
}
