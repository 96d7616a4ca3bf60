// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "voice/burst_guard.h"
#include "voice/limits.h"
#include "voice/locked.h"

#define FRAME_MS 40
/* Loudness is the mean power over so long, which is more than Opus looks ahead. */
#define PIECE_MS 10
/* A burst has more than so many times the power of the speech, or of a level of -40 dBFS. */
#define BURST_RATIO 2
#define QUIET_POWER 100000

/* A small change most often leads the encoder another way. The last try stands, whatever it is. */
static const int gains_q8[] = { 256, 224, 160, 96, 32 };

struct burst_guard {
	int rate;
	/* libopus lets its states be copied. They hold speech, as does all that follows. */
	size_t encoder_size, decoder_size;
	void *decoder, *old_decoder, *old_encoder;
	struct {
		bool running;
		int64_t last_power; /* of the piece before this frame */
		int16_t samples[VOICE_ROOM(FRAME_MS)];
	} held;
};

struct burst_guard *burst_guard_create(int rate)
{
	struct burst_guard *guard = locked_alloc(sizeof(*guard));

	if (!guard)
		return NULL;
	guard->rate = rate;
	guard->encoder_size = opus_encoder_get_size(1);
	guard->decoder_size = opus_decoder_get_size(1);
	guard->decoder = locked_alloc(guard->decoder_size);
	guard->old_decoder = locked_alloc(guard->decoder_size);
	guard->old_encoder = locked_alloc(guard->encoder_size);
	if (guard->decoder && guard->old_decoder && guard->old_encoder)
		return guard;
	burst_guard_destroy(guard);
	return NULL;
}

void burst_guard_destroy(struct burst_guard *guard)
{
	if (!guard)
		return;
	locked_free(guard->decoder, guard->decoder_size);
	locked_free(guard->old_decoder, guard->decoder_size);
	locked_free(guard->old_encoder, guard->encoder_size);
	locked_free(guard, sizeof(*guard));
}

void burst_guard_forget(struct burst_guard *guard)
{
	if (!guard->held.running)
		return;
	explicit_bzero(guard->decoder, guard->decoder_size);
	explicit_bzero(guard->old_decoder, guard->decoder_size);
	explicit_bzero(guard->old_encoder, guard->encoder_size);
	explicit_bzero(&guard->held, sizeof(guard->held));
}

/* The power of the loudest piece in @count samples. */
static int64_t peak_power(const int16_t *samples, int count, int piece)
{
	int64_t peak = 0;

	for (int first = 0; first < count; first += piece) {
		int64_t energy = 0;

		for (int i = first; i < first + piece; i++)
			energy += samples[i] * samples[i];
		peak = MAX(peak, energy / piece);
	}
	return peak;
}

int burst_guard_encode(struct burst_guard *guard, OpusEncoder *encoder, const int16_t *samples,
		       uint8_t *bytes, int size)
{
	const int count = MS_TO_SAMPLES(FRAME_MS, guard->rate);
	const int piece = MS_TO_SAMPLES(PIECE_MS, guard->rate);
	const int64_t said = MAX(peak_power(samples, count, piece), guard->held.last_power);
	int16_t *trial = guard->held.samples;

	if (!guard->held.running)
		opus_decoder_init(guard->decoder, guard->rate, 1);
	guard->held.running = true;
	guard->held.last_power = peak_power(samples + count - piece, piece, piece);
	memcpy(guard->old_encoder, encoder, guard->encoder_size);
	memcpy(guard->old_decoder, guard->decoder, guard->decoder_size);
	for (size_t try = 0;; try++) {
		int written;

		for (int i = 0; i < count; i++)
			trial[i] = (int16_t)(samples[i] * gains_q8[try] / 256);
		written = opus_encode(encoder, trial, count, bytes, size);
		if (written < 0 ||
		    opus_decode(guard->decoder, bytes, written, trial, count, 0) != count ||
		    peak_power(trial, count, piece) <= BURST_RATIO * (said + QUIET_POWER) ||
		    try == ARRAY_SIZE(gains_q8) - 1)
			return written;
		memcpy(encoder, guard->old_encoder, guard->encoder_size);
		memcpy(guard->decoder, guard->old_decoder, guard->decoder_size);
	}
}
