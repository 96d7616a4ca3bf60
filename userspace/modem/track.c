// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "modem/track.h"

/* The timing is a straight line fitted to the latest frames: first a few, in the end this many. */
#define FIRST_FIT_FRAMES 3
#define FIT_FRAMES 14
#define MAX_DRIFT_Q24 ((1 << 24) / 500)

/* The timing leans on each of a track's first frames, and then on one in so many. */
#define EAGER_FRAMES 10
#define LEAN_FRAMES 8

static int frame_samples(const struct waveform *wave)
{
	return wave->symbols * wave->shape.symbol_samples;
}

int64_t track_frame_q16(const struct track *track)
{
	return frame_samples(track->wave) * ((int64_t)(1 << 24) + track->drift_q24) >> 8;
}

static int read_slots(const struct track *track, const struct history *history, int32_t later_q16,
		      struct iq *slots)
{
	int16_t samples[WAVEFORM_MAX_SAMPLES];

	history_read(history, track->start_q16 + later_q16, track->drift_q24, samples,
		     frame_samples(track->wave));
	return waveform_analyse(track->wave, samples, slots);
}

void track_read(const struct track *track, const struct history *history, struct reading *reading)
{
	reading->level = read_slots(track, history, 0, reading->slots);
	soft_demodulate(&reading->soft, track->wave, &track->channel, reading->slots);
}

void track_read_first(struct track *track, const struct history *history,
		      const struct header *header, struct reading *reading)
{
	reading->level = read_slots(track, history, 0, reading->slots);
	track->trained = 0;
	channel_guess(&track->channel, track->wave, header, reading->slots);
	soft_demodulate(&reading->soft, track->wave, &track->channel, reading->slots);
}

/* The frame's distortion, relative to the usual, if it is read @later_q16. */
static int64_t distortion_at(const struct track *track, const struct history *history,
			     int32_t later_q16, const uint8_t *digits, uint32_t symbols)
{
	struct iq slots[WAVEFORM_MAX_SLOTS];
	struct channel measured;
	int64_t sum = 0;

	read_slots(track, history, later_q16, slots);
	channel_measure(&measured, track->wave, slots, digits, symbols);
	for (int k = 0; k < track->wave->shape.harmonics; k++)
		sum += fixed_log_q12(measured.harmonic[k].variance,
				     channel_power(&measured.harmonic[k]) +
					     measured.harmonic[k].variance);
	return sum;
}

/*
 * The phases only hold the timing where it is. Where it should be is where symbols overlap least,
 * so it takes a step that way, and the gains turn with it.
 */
static int32_t lean_q16(const struct track *track, const struct history *history,
			const uint8_t *digits, uint32_t symbols)
{
	const int32_t probe_q16 = track->wave->shape.symbol_samples * 65536 / 80;
	const int32_t step_q16 = probe_q16 / (track->trained < EAGER_FRAMES ? 2 : 8);

	if (track->trained >= EAGER_FRAMES && track->trained % LEAN_FRAMES)
		return 0;
	return distortion_at(track, history, probe_q16, digits, symbols) <
			       distortion_at(track, history, -probe_q16, digits, symbols) ?
		       step_q16 :
		       -step_q16;
}

/* Recursive least squares for the start and the drift. */
static void follow_clock(struct track *track, int32_t late_q16)
{
	const int n = MIN(track->trained + FIRST_FIT_FRAMES, FIT_FRAMES);
	int32_t drift_q24 =
		track->drift_q24 - late_q16 * 6 / (n * (n + 1)) * 256 / frame_samples(track->wave);

	track->start_q16 -= late_q16 * 2 * (2 * n - 1) / (n * (n + 1));
	track->drift_q24 = CLAMP(drift_q24, -MAX_DRIFT_Q24, MAX_DRIFT_Q24);
}

void track_train(struct track *track, const struct history *history, const struct reading *reading,
		 const uint8_t *digits)
{
	const struct waveform *wave = track->wave;
	uint32_t symbols = reading->soft.sound_symbols;
	struct channel measured;
	int32_t step_q16;

	/* If a frame decodes though few of its symbols fit, it is the channel that has changed. */
	if (__builtin_popcount(symbols) < wave->symbols / 3)
		symbols = UINT32_MAX >> (32 - wave->symbols);
	channel_measure(&measured, wave, reading->slots, digits, symbols);
	step_q16 = lean_q16(track, history, digits, symbols);

	if (track->trained) {
		int32_t late_q16 = channel_lateness_q16(&track->channel, wave, &measured);

		/* Otherwise the gains would absorb a slow drift, until the symbols overlap. */
		channel_delay(&measured, wave, -late_q16);
		follow_clock(track, late_q16);
	}
	track->trained++;
	/* The first frame's guess counts as one measurement. */
	channel_update(&track->channel, wave, &measured, MIN(track->trained, 1000U) + 1);

	track->start_q16 += step_q16;
	channel_delay(&track->channel, wave, step_q16);
}
