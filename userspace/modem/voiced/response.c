// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "modem/voiced/response.h"
#include "modem/angle.h"

#define POINT_STEP (FULL_CIRCLE_Q16 / 2 / (RESPONSE_POINTS - 1))
/* A slot is shared between its two points in so many parts. */
#define SHARES 16
/* Each syllable makes those before it count for less by one part in this. */
#define MEMORY 8

/* Before anything is learnt, a slot of SLOT_UNIT is taken to be 7 dB above the distortion. */
#define PRIOR_SIZE (2 * SHARES * SLOT_UNIT)
#define PRIOR_ERROR (PRIOR_SIZE * SLOT_UNIT / 10)

/* No bit is taken to be surer than this, for the distortion has long tails. */
#define MAX_SOFT (7 * VOICED_SOFT_NAT)

/* Those from 250 to 3250 Hz make the figure for the line, and none is better than 30 dB. */
#define FIRST_COUNTED 2
#define LAST_COUNTED 26
#define MAX_SNR 1000

/* The sums at a slot's frequency. */
static struct response_point point_at(const struct response *line, const struct voiced_slot *slot)
{
	const struct response_point *low = &line->points[slot->step / POINT_STEP], *high = low + 1;
	const int64_t share = slot->step % POINT_STEP;

	return (struct response_point){
		.re = (int32_t)(low->re + (high->re - low->re) * share / POINT_STEP),
		.im = (int32_t)(low->im + (high->im - low->im) * share / POINT_STEP),
		.error = (int32_t)(low->error + (high->error - low->error) * share / POINT_STEP),
	};
}

static void add_at(struct response *line, const struct voiced_slot *slot,
		   struct response_point more)
{
	struct response_point *point = &line->points[slot->step / POINT_STEP];
	int share = SHARES - slot->step % POINT_STEP * SHARES / POINT_STEP;

	for (int side = 0; side < 2; side++, point++, share = SHARES - share) {
		point->count += more.count * share;
		point->re += more.re * share;
		point->im += more.im * share;
		point->error += more.error * share;
	}
}

static uint16_t phase_at(const struct response *line, const struct voiced_slot *slot)
{
	const struct response_point point = point_at(line, slot);

	return angle_of(point.re, point.im);
}

/* A slot that is far above the mean counts as if it were only this. */
static int size_of(const struct voiced_slot *slot)
{
	return MIN(slot->size, 2 * SLOT_UNIT);
}

static struct iq vector(const struct voiced_slot *slot, uint16_t less)
{
	const struct iq turn = angle_phasor(slot->angle - less);

	return (struct iq){ (int16_t)fixed_round((int64_t)size_of(slot) * turn.re, 14),
			    (int16_t)fixed_round((int64_t)size_of(slot) * turn.im, 14) };
}

void response_learn(struct response *line, const struct voiced_slots *slots, const uint8_t *digits)
{
	const int count = syllable_slots(slots->syllable);

	line->syllables = MIN(line->syllables + 1, MEMORY);
	for (struct response_point *point = line->points; point < line->points + RESPONSE_POINTS;
	     point++) {
		point->count -= point->count / MEMORY;
		point->re -= point->re / MEMORY;
		point->im -= point->im / MEMORY;
		point->error -= point->error / MEMORY;
	}
	for (int i = 0; i < count; i++) {
		const struct iq plain = vector(&slots->slot[i], digits[i] * (FULL_CIRCLE_Q16 / 4));

		add_at(line, &slots->slot[i], (struct response_point){ 1, plain.re, plain.im, 0 });
	}
	for (int i = 0; i < count; i++) {
		const struct voiced_slot *slot = &slots->slot[i];
		const int across =
			vector(slot, digits[i] * (FULL_CIRCLE_Q16 / 4) + phase_at(line, slot)).im;

		add_at(line, slot, (struct response_point){ .error = across * across });
	}
}

void response_undo(const struct response *line, struct voiced_slots *slots)
{
	for (int i = 0; i < syllable_slots(slots->syllable); i++)
		slots->slot[i].angle -= phase_at(line, &slots->slot[i]);
}

static int64_t point_size(const struct response_point *point)
{
	return fixed_sqrt((int64_t)point->re * point->re + (int64_t)point->im * point->im);
}

static int symbol_fit_q8(const struct voiced_slots *slots, int symbol)
{
	int fit_q14 = 0, total = 1;

	for (int i = symbol; i < syllable_slots(slots->syllable); i += slots->syllable->symbols) {
		const int weight = MIN(slots->slot[i].size, SLOT_UNIT);

		fit_q14 += weight * angle_phasor(4 * slots->slot[i].angle).re;
		total += weight;
	}
	return fit_q14 / total / 64;
}

/* A symbol that fits far worse than the others is something else, such as a concealed packet. */
static int symbol_weight_q8(const struct voiced_soft *soft, int symbols, int symbol)
{
	int others_q8 = 0;

	for (int s = 0; s < symbols; s++)
		others_q8 += MAX(soft->fit_q8[s], soft->fit_q8[symbol]);
	return CLAMP(320 - 2 * (others_q8 / symbols - soft->fit_q8[symbol]), 32, 256);
}

/*
 * The distortion's power is taken to grow as a slot's size does, since a codec's noise follows the
 * formants part of the way. The log-likelihood ratio is then a fixed multiple of what was received.
 */
static void weigh_slot(const struct response *line, const struct voiced_slot *slot, int weight_q8,
		       int8_t *values)
{
	const struct response_point point = point_at(line, slot);
	const int64_t root_2_q8 = 362;
	const int64_t gain_q16 = (point_size(&point) + PRIOR_SIZE) * root_2_q8 * 256 *
				 VOICED_SOFT_NAT / (point.error + PRIOR_ERROR);
	/* An eighth of a turn on, the digits lie in the four quadrants. */
	const struct iq parts = vector(slot, FULL_CIRCLE_Q16 - FULL_CIRCLE_Q16 / 8);
	const int64_t first = fixed_round(parts.re * gain_q16, 16);
	const int64_t second = fixed_round(parts.im * gain_q16, 16);

	values[0] = (int8_t)(CLAMP(first, -MAX_SOFT, MAX_SOFT) * weight_q8 / 256);
	values[1] = (int8_t)(CLAMP(second, -MAX_SOFT, MAX_SOFT) * weight_q8 / 256);
}

void response_weigh(const struct response *line, const struct voiced_slots *slots,
		    struct voiced_soft *soft)
{
	const int symbols = slots->syllable->symbols;

	for (int s = 0; s < symbols; s++)
		soft->fit_q8[s] = (int16_t)symbol_fit_q8(slots, s);
	for (int s = 0; s < symbols; s++) {
		const int weight_q8 = symbol_weight_q8(soft, symbols, s);

		for (int i = s; i < syllable_slots(slots->syllable); i += symbols)
			weigh_slot(line, &slots->slot[i], weight_q8, &soft->value[2 * (size_t)i]);
	}
}

int response_snr_db_q8(const struct response *line)
{
	int sum_db_q8 = 0;

	for (int i = FIRST_COUNTED; i <= LAST_COUNTED; i++) {
		const struct response_point *point = &line->points[i];
		const int64_t signal = point_size(point) * point_size(point);
		const int64_t distortion = MAX(2LL * point->error * point->count, signal / MAX_SNR);

		/* Below 0 dB, a frequency is of little use however bad it is. */
		sum_db_q8 += fixed_db_q8(signal + distortion / 2 + 1, distortion + 1);
	}
	return sum_db_q8 / (LAST_COUNTED - FIRST_COUNTED + 1);
}
