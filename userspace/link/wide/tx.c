// SPDX-License-Identifier: GPL-2.0-or-later
/* The sender of the wide modes. */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "link/sender.h"
#include "link/wide/format.h"
#include "modem/wide/qam.h"

/* The low-pass filter reaches this many ticks either way. */
#define FILTER_REACH 4
#define MAX_SPAN TICKS_TO_SAMPLES(2 * FILTER_REACH, LINE_MAX_RATE)

/*
 * Each frame's RMS. A codec's noise spills from a loud frame into a quiet one beside it, so the
 * level falls slowly, as a syllable's, and a deep swell takes three frames to rise.
 */
#define FULL_RMS 2600
static const int16_t fall[] = { 2600, 2485, 2343, 2195, 2047, 1901,
				1761, 1627, 1500, 1380, 1267, 1161 };
static const int16_t swell[] = { 2600, 2113, 1718, 1396, 1135, 923, 750,
				 610,  495,  403,  327,	 653,  1303 };

struct wide_tx {
	int rate;
	int cutoff; /* for which the filter is set */
	size_t step; /* of the envelope */
	struct wide_wave wave;
	struct wide_format formats[WIDE_MODE_COUNT];

	/* A band of the filter's outputs. */
	int16_t filter_q14[MATRIX_BAND * (MAX_SPAN + MATRIX_BAND)];
	/* Its input: a frame between zeros. */
	int16_t unfiltered[WIDE_MAX_SAMPLES + 2 * MAX_SPAN];
};

static void *create(void)
{
	struct wide_tx *tx = calloc(1, sizeof(*tx));

	for (int i = 0; tx && i < WIDE_MODE_COUNT; i++)
		wide_format_init(&tx->formats[i], WIDE_FIRST_MODE + i);
	return tx;
}

static int filter_span(const struct wide_tx *tx)
{
	return TICKS_TO_SAMPLES(2 * FILTER_REACH, tx->rate);
}

/* A sinc under Hann's window, @i samples from its middle. */
static int filter_tap_q14(const struct wide_tx *tx, int i)
{
	const int pi_q12 = 12868;
	const int window_q15 = 16384 + fixed_phasor(i * FIXED_TURN / filter_span(tx)).re;

	if (!i)
		return (tx->cutoff << 15) / tx->rate;
	return fixed_phasor(i * tx->cutoff * FIXED_TURN / tx->rate).im * window_q15 /
	       (8 * pi_q12 * i);
}

static void set_filter(struct wide_tx *tx, int cutoff)
{
	const int span = filter_span(tx);

	tx->cutoff = cutoff;
	memset(tx->unfiltered, 0, sizeof(tx->unfiltered));
	memset(tx->filter_q14, 0, sizeof(tx->filter_q14));
	for (int i = 0; i <= span; i++) {
		const int tap_q14 = filter_tap_q14(tx, abs(i - span / 2));

		for (int row = 0; row < MATRIX_BAND; row++)
			tx->filter_q14[matrix_index(span + MATRIX_BAND, row, row + i)] = tap_q14;
	}
}

/* The steps between symbols splash above the band, and Opus would then spend its bits there. */
static void synthesise_filtered(struct wide_tx *tx, const struct wide_slots *slots,
				int16_t *samples)
{
	const int span = filter_span(tx), count = WIDE_SYMBOLS * tx->wave.length;
	const struct matrix matrix = { MATRIX_BAND, span + MATRIX_BAND, tx->filter_q14 };

	wide_wave_synthesise(&tx->wave, slots, tx->unfiltered + span);
	tx->wave.apply(&matrix, tx->unfiltered, MATRIX_BAND, samples - span / 2, MATRIX_BAND,
		       (count + span) / MATRIX_BAND);
}

static void set_level(const struct wide_format *format, int rms, struct wide_slots *slots)
{
	for (int k = 0; k < format->harmonics; k++) {
		const int amplitude = format->amplitude_q15[k] * rms * WIDE_SYNTHESIS_GAIN >> 15;

		for (int m = 0; m < WIDE_SYMBOLS; m++) {
			struct iq *slot = &slots->at[m][k];

			slot->re = fixed_round((int64_t)slot->re * amplitude, QAM_Q);
			slot->im = fixed_round((int64_t)slot->im * amplitude, QAM_Q);
		}
	}
}

static int next_level(struct wide_tx *tx, enum wide_envelope envelope, bool wanted)
{
	const size_t step = tx->step++;

	if (envelope == WIDE_SWELL)
		return swell[step % ARRAY_SIZE(swell)];
	return envelope == WIDE_FALL && wanted ? fall[step % ARRAY_SIZE(fall)] : FULL_RMS;
}

static void make_frame(void *sender, const struct sender_frame *what, int16_t *samples)
{
	struct wide_tx *tx = sender;
	const struct wide_format *format = &tx->formats[what->mode - WIDE_FIRST_MODE];
	struct wide_slots slots;

	if (what->rate != tx->rate) {
		tx->rate = what->rate;
		tx->cutoff = -1;
		wide_wave_init_synthesis(&tx->wave, tx->rate);
	}
	if (format->spec->cutoff != tx->cutoff)
		set_filter(tx, format->spec->cutoff);

	/* So every trial is alike, and a suppressor lets a mode's first frames through. */
	if (what->mode != what->last)
		tx->step = 0;
	wide_format_encode(format, what->bytes, &slots);
	set_level(format, next_level(tx, format->spec->envelope, what->envelope), &slots);
	if (tx->cutoff)
		synthesise_filtered(tx, &slots, samples);
	else
		wide_wave_synthesise(&tx->wave, &slots, samples);
}

const struct sender_ops wide_sender = {
	.create = create,
	.destroy = free,
	.frame = make_frame,
	.any_rate = true,
};
