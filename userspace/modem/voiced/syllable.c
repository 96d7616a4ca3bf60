// SPDX-License-Identifier: GPL-2.0-or-later
#include "modem/voiced/syllable.h"

#define ONE_Q24 (1LL << 24)

/* Each starts near the pitch at which the last one ended, and no two are alike at any shift. */
static const struct syllable tune[SYLLABLE_COUNT] = {
	{ 9, 20, -13, -5 }, { 10, 18, 5, -13 }, { 8, 22, 14, 0 },   { 7, 26, -4, 13 },
	{ 9, 20, 6, -14 },  { 8, 22, -14, 3 },	{ 10, 18, 14, -4 }, { 7, 26, 13, 3 },
};

const struct syllable *syllable_get(int index)
{
	return &tune[(index % SYLLABLE_COUNT + SYLLABLE_COUNT) % SYLLABLE_COUNT];
}

int32_t syllable_phase_q16(const struct syllable *syllable, int64_t time_q24)
{
	const int64_t arch_q24 = time_q24 * (ONE_Q24 - time_q24) >> 24;
	const int64_t lead_q31 =
		syllable->fall_q7 * ONE_Q24 + syllable->bend_q7 * (ONE_Q24 - 2 * time_q24);

	return (int32_t)((time_q24 + (arch_q24 * lead_q31 >> 31)) * syllable_periods(syllable) >>
			 8);
}

int syllable_pitch_q24(const struct syllable *syllable, int64_t time_q24)
{
	const int64_t arch_q24 = time_q24 * (ONE_Q24 - time_q24) >> 24;
	const int64_t glide_q31 = syllable->fall_q7 * (ONE_Q24 - 2 * time_q24) +
				  syllable->bend_q7 * (ONE_Q24 - 6 * arch_q24);

	return (int)((ONE_Q24 + (glide_q31 >> 7)) * syllable_periods(syllable) / SYLLABLE_SAMPLES);
}

int32_t syllable_period_time_q24(const struct syllable *syllable, int period)
{
	const int32_t wanted_q16 = period * 65536 + 32768;
	int32_t time_q24 = 0;

	/* The pitch is within a seventh of its mean, so a round leaves a seventh of the error. */
	for (int round = 0; round < 4; round++)
		time_q24 += (wanted_q16 - syllable_phase_q16(syllable, time_q24)) * 256 /
			    syllable_periods(syllable);
	return time_q24;
}
