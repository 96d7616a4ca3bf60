// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "link/resampler.h"
#include "link/wide/search.h"
#include "modem/wide/qam.h"

#define LEAST_SYNC_Q8 90
#define SYNC_HARMONICS (2 * WIDE_SYNC_PILOTS)
/* Above those, no value counts for more than so many times their mean power. */
#define LIMIT_RATIO 2
#define HALF_SYMBOL (WIDE_SYMBOL_TICKS / 2)

#define DELAY_STEP_Q20 ((1 << 20) / 256)

#define NATS_PER_BIT_Q12 2839

void wide_search_init(struct wide_search *search, const struct wide_format *formats)
{
	const struct waveform_shape shape = { HALF_SYMBOL, 1, WIDE_SYNC_PILOTS, { 0 } };
	uint8_t digits[WIDE_SYNC_PILOTS];
	struct waveform wave;

	for (int i = 0; i < WIDE_SYNC_PILOTS; i++)
		digits[i] = WIDE_SYNC[i] - '0';
	waveform_init(&wave, &shape, HALF_SYMBOL);
	header_init(&search->sync, &wave, digits, 1, LEAST_SYNC_Q8);
	search->formats = formats;
	for (int step = -WIDE_SEARCH_DELAYS; step <= WIDE_SEARCH_DELAYS; step++)
		for (int k = 0; k < WIDE_MAX_HARMONICS; k++)
			search->turns[step + WIDE_SEARCH_DELAYS][k] =
				wide_undelay(k, step * DELAY_STEP_Q20);
}

int wide_search_sync(const struct wide_search *search, const struct wide_line *line, int64_t first,
		     int64_t *start_q16)
{
	const int factor = line->rate / NARROW_RATE;
	const int16_t *samples = history_at(&line->history, (first - 1) * factor);
	int16_t narrow[WIDE_SEARCH_READS - RESAMPLER_REACH], even[ARRAY_SIZE(narrow) - HALF_SYMBOL];
	int32_t found_q16 = 0;
	int match_q8;

	if (factor > 1) {
		resampler_down(samples, ARRAY_SIZE(narrow), line->rate, narrow);
		samples = narrow;
	}
	/* The odd harmonics, which hold data, are opposite in a symbol's two halves. */
	for (size_t n = 0; n < ARRAY_SIZE(even); n++)
		even[n] = (samples[n] + samples[n + HALF_SYMBOL]) / 2;
	match_q8 = header_find(&search->sync, even + 1, WIDE_SEARCH_SPAN, &found_q16);
	/* That is where the phases are zero, half a sample before the symbol's first. */
	*start_q16 = (first * 65536 + found_q16) * factor + 32768;
	return match_q8;
}

/* One mode's pilots as they came, each turned back by its point and weighted by its amplitude. */
struct pilots {
	int count;
	int64_t most; /* the power of their sum, were they all in line */
	uint8_t harmonic[WIDE_MAX_HARMONICS];
	int32_t re[WIDE_MAX_HARMONICS], im[WIDE_MAX_HARMONICS];
};

static void gather(const struct wide_format *format, const struct iq *values, struct pilots *pilots)
{
	int64_t energy = 1, weights_q30 = 0;

	pilots->count = 0;
	for (int k = 0; k < format->harmonics; k++) {
		const struct iq y = values[k], x = format->pilots[k];
		const int64_t weight_q15 = format->amplitude_q15[k];

		if (!x.re)
			continue;
		pilots->harmonic[pilots->count] = k;
		pilots->re[pilots->count] =
			(y.re * x.re + y.im * x.im) * weight_q15 >> (QAM_Q + 11);
		pilots->im[pilots->count] =
			(y.im * x.re - y.re * x.im) * weight_q15 >> (QAM_Q + 11);
		pilots->count++;
		energy += iq_power(y) + 1;
		weights_q30 += weight_q15 * weight_q15;
	}
	pilots->most = energy * (weights_q30 >> 14) >> 8;
}

static int64_t summed_power(const struct pilots *pilots, const struct iq *turns)
{
	int64_t re = 0, im = 0;

	for (int i = 0; i < pilots->count; i++) {
		const struct iq turn = turns[pilots->harmonic[i]];

		re += (int64_t)pilots->re[i] * turn.re - (int64_t)pilots->im[i] * turn.im;
		im += (int64_t)pilots->re[i] * turn.im + (int64_t)pilots->im[i] * turn.re;
	}
	return (re >> 14) * (re >> 14) + (im >> 14) * (im >> 14);
}

static struct wide_match match(const struct wide_search *search, const struct wide_line *line,
			       const struct wide_format *format, const struct iq *values)
{
	struct wide_match found = { .format = format };
	struct pilots pilots;
	int64_t best = -1, rest;

	gather(format, values, &pilots);
	for (int step = -WIDE_SEARCH_DELAYS; step <= WIDE_SEARCH_DELAYS; step++) {
		const int64_t power =
			summed_power(&pilots, search->turns[step + WIDE_SEARCH_DELAYS]);

		if (power > best) {
			best = power;
			found.start_q16 = wide_delay_to_samples_q16(line, step * DELAY_STEP_Q20);
		}
	}
	rest = MAX(pilots.most - best, pilots.most / 256 + 1);
	found.evidence = (pilots.count - 1) * fixed_log_q12(pilots.most, rest) / NATS_PER_BIT_Q12;
	return found;
}

/* A suppressor lifts the band that it has not learnt, whose few pilots would drown the others. */
static void limit(struct iq *values, int harmonics)
{
	int64_t most = 1;

	for (int k = 0; k < MIN(harmonics, SYNC_HARMONICS); k++)
		most += LIMIT_RATIO * iq_power(values[k]) / SYNC_HARMONICS;
	for (int k = SYNC_HARMONICS; k < harmonics; k++) {
		const int64_t power = iq_power(values[k]);

		if (power > most) {
			const int share_q8 = (int)fixed_sqrt((most << 16) / power);

			values[k] = (struct iq){ values[k].re * share_q8 >> 8,
						 values[k].im * share_q8 >> 8 };
		}
	}
}

void wide_search_modes(const struct wide_search *search, const struct wide_line *line,
		       unsigned int modes, bool split, int64_t start_q16, struct wide_find *find)
{
	struct wide_slots slots;

	wide_line_analyse(line, split, start_q16, 0, 1, line->wave.harmonics, &slots);
	limit(slots.at[0], line->wave.harmonics);
	for (int i = 0; i < WIDE_MODE_COUNT; i++) {
		struct wide_match found;

		if (!(modes & MODE_BIT(search->formats[i].id)))
			continue;
		found = match(search, line, &search->formats[i], slots.at[0]);
		found.start_q16 += start_q16;
		found.split = split;
		if (found.evidence > find->best.evidence)
			*find = (struct wide_find){ found, find->best };
		else if (found.evidence > find->second.evidence)
			find->second = found;
	}
}
