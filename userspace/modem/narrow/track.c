// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "modem/narrow/track.h"

/* The timing is a straight line fitted to the latest frames: first a few, in the end this many. */
#define FIRST_FIT_FRAMES 3
#define FIT_FRAMES 14

/* The timing leans on each of a track's first frames, and then on one in so many. */
#define EAGER_FRAMES 10
#define LEAN_FRAMES 8
/* Nothing settles for longer than this. */
#define SETTLED_FRAMES 100

/* Of the symbols' energies. */
#define UNEVEN_RATIO 3
#define MAX_RAISE 256

int64_t track_frame_q16(const struct track *track)
{
	return waveform_samples(track->wave) * ((int64_t)(1 << 24) + track->drift_q24) >> 8;
}

static void read_slots(const struct track *track, const struct history *history, int32_t later_q16,
		       struct reading *reading)
{
	history_read(history, track->start_q16 + later_q16 - EQUALISER_LEAD * 65536,
		     track->drift_q24, reading->samples,
		     waveform_samples(track->wave) + EQUALISER_TAPS);
	reading->level =
		equaliser_analyse(&track->equaliser, track->wave, reading->samples, reading->slots);
}

void track_read(const struct track *track, const struct history *history, struct reading *reading)
{
	read_slots(track, history, 0, reading);
	soft_demodulate(&reading->soft, track->wave, &track->channel, reading->slots);
}

/* Writes each symbol's energy, as its neighbours confirm it. Returns their mean. */
static int64_t weigh_symbols(const struct waveform *wave, const struct iq *slots, int64_t *energies)
{
	int64_t own[WAVEFORM_MAX_SYMBOLS] = { 0 }, sum = 0;

	for (int i = 0; i < waveform_slots(wave); i++)
		own[i / wave->shape.harmonics] += iq_power(slots[i]);
	for (int s = 0; s < wave->symbols; s++) {
		energies[s] =
			(own[MAX(s - 1, 0)] + 2 * own[s] + own[MIN(s + 1, wave->symbols - 1)]) / 4;
		sum += own[s];
	}
	return sum / MAX(wave->symbols, 1);
}

bool track_read_levelled(const struct track *track, struct reading *reading)
{
	const struct waveform *wave = track->wave;
	int64_t energies[WAVEFORM_MAX_SYMBOLS] = { 0 }, least = INT64_MAX, most = 0;
	const int64_t mean = weigh_symbols(wave, reading->slots, energies);

	for (int s = 0; s < wave->symbols; s++) {
		least = MIN(least, energies[s]);
		most = MAX(most, energies[s]);
	}
	if (most / UNEVEN_RATIO <= least)
		return false;
	for (int i = 0; i < waveform_slots(wave); i++) {
		const int64_t energy = energies[i / wave->shape.harmonics] + mean / MAX_RAISE + 1;
		const int scale_q8 = fixed_sqrt((mean << 16) / energy);
		struct iq *slot = &reading->slots[i];

		*slot = (struct iq){ saturate16(slot->re * scale_q8 >> 8),
				     saturate16(slot->im * scale_q8 >> 8) };
	}
	soft_demodulate(&reading->soft, wave, &track->channel, reading->slots);
	return true;
}

void track_read_first(struct track *track, const struct history *history,
		      const struct header *header, struct reading *reading)
{
	read_slots(track, history, 0, reading);
	channel_guess(&track->channel, track->wave, header, reading->slots);
	soft_demodulate(&reading->soft, track->wave, &track->channel, reading->slots);
}

int track_align(struct track *track, const struct history *history, const struct header *header)
{
	const struct waveform *wave = track->wave;
	const int64_t before = waveform_samples(wave) - header->samples;
	struct reading reading;
	int32_t late_q16;
	int evidence;

	/* A frame's length is read at once, so the header takes the place of its last symbols. */
	read_slots(track, history, (int32_t) - (before * ((1 << 24) + track->drift_q24) >> 8),
		   &reading);
	evidence = channel_align(&track->channel, wave, header,
				 reading.slots + waveform_slots(wave) - header->slots, &late_q16);
	track->start_q16 += late_q16;
	return evidence;
}

/* How much the frame could carry if it were read @later_q16, in a unit of no importance. */
static int capacity_at(const struct track *track, const struct history *history, int32_t later_q16,
		       const uint8_t *digits, uint32_t symbols)
{
	struct reading reading;
	struct channel measured;
	int sum = 0;

	read_slots(track, history, later_q16, &reading);
	channel_measure(&measured, track->wave, reading.slots, digits, symbols);
	for (int k = 0; k < track->wave->shape.harmonics; k++) {
		const struct channel_harmonic *h = &measured.harmonic[k];

		sum += fixed_log_q12(channel_power(h) + h->variance, h->variance);
	}
	return sum;
}

/*
 * The phases only hold the timing where it is. Where it should be is where symbols overlap least,
 * so it takes a step that way, and the gains turn with it.
 */
static void lean(struct track *track, const struct history *history, const uint8_t *digits,
		 uint32_t symbols)
{
	const int32_t probe_q16 = track->wave->shape.symbol_samples * 65536 / 80;
	int32_t step_q16 = probe_q16 / (track->trained <= EAGER_FRAMES ? 2 : 8);

	if (capacity_at(track, history, probe_q16, digits, symbols) <
	    capacity_at(track, history, -probe_q16, digits, symbols))
		step_q16 = -step_q16;
	track->start_q16 += step_q16;
	channel_delay(&track->channel, track->wave, step_q16);
}

/* Recursive least squares for the start and the drift. */
static void follow_clock(struct track *track, int32_t late_q16)
{
	const int n = MIN(track->trained + FIRST_FIT_FRAMES, FIT_FRAMES);
	int32_t drift_q24 = track->drift_q24 -
			    late_q16 * 6 / (n * (n + 1)) * 256 / waveform_samples(track->wave);

	track->start_q16 -= late_q16 * 2 * (2 * n - 1) / (n * (n + 1));
	track->drift_q24 = CLAMP(drift_q24, -HISTORY_HURRY_Q24, HISTORY_CLOCK_DRIFT_Q24);
}

void track_train(struct track *track, const struct history *history, const struct reading *reading,
		 const uint8_t *digits)
{
	const struct waveform *wave = track->wave;
	uint32_t symbols = reading->soft.sound_symbols;
	struct iq slots[WAVEFORM_MAX_SLOTS];
	struct channel before, after;
	int32_t late_q16 = 0;

	/* If a frame decodes though few of its symbols fit, it is the channel that has changed. */
	if (__builtin_popcount(symbols) < wave->symbols / 3)
		symbols = UINT32_MAX >> (32 - wave->symbols);
	channel_measure(&before, wave, reading->slots, digits, symbols);
	if (track->trained) {
		late_q16 = channel_lateness_q16(&track->channel, wave, &before);
		follow_clock(track, late_q16);
	}

	/* The delay that the equaliser gains by learning is no drift. */
	equaliser_learn(&track->equaliser, wave, reading->samples, reading->slots, reading->level,
			&before, digits, symbols);
	equaliser_analyse(&track->equaliser, wave, reading->samples, slots);
	channel_measure(&after, wave, slots, digits, symbols);
	channel_delay(&track->channel, wave, channel_lateness_q16(&before, wave, &after));

	/* Nor may the gains absorb a slow drift. The first frame's guess counts as measured. */
	channel_delay(&after, wave, -late_q16);
	channel_update(&track->channel, wave, &after, ++track->trained + 1);

	if (track->trained <= EAGER_FRAMES || track->trained % LEAN_FRAMES == 0)
		lean(track, history, digits, symbols);
	if (track->trained == SETTLED_FRAMES + LEAN_FRAMES)
		track->trained = SETTLED_FRAMES;
}
