// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "modem/voiced/babble.h"
#include "modem/angle.h"

#define SAMPLE_RATE 8000
#define FORMANTS 3

/* A vowel: the height of its formants, and their width at half of that. */
#define FORMANT_DB 18
#define FORMANT_WIDTH_HZ 720
/* From 0 to 4000 Hz. With less than 8, RNNoise's second generation mutes a quiet signal. */
#define TILT_DB 12
/* The voice's own weight, in the lowest harmonics. */
#define CHEST_DB 4
#define CHEST_HZ 400

/*
 * Between two syllables the mouth closes: slowly, and it opens quickly. These are the shares of a
 * syllable that each takes.
 */
#define OPENING_Q8 63
#define CLOSING_Q8 165
/* The level dips at random, by so much at DIP_HZ. It dips half as much at 0 Hz. */
#define LEAST_DIP_DB 8
#define MOST_DIP_DB 20
#define DIP_HZ 1500
/* The first formant goes a part of the way to that of a closed mouth. */
#define CLOSED_HZ 250
#define CLOSED_SHARE_Q8 90

static const int16_t vowels_hz[][FORMANTS] = {
	{ 730, 1150, 2500 }, { 330, 2200, 2950 }, { 520, 900, 2450 },  { 560, 1800, 2550 },
	{ 350, 1000, 2300 }, { 680, 1650, 2450 }, { 420, 2000, 2650 }, { 620, 1250, 2600 },
};

static int draw(struct babble *babble, int count)
{
	babble->random = babble->random * 1664525 + 1013904223;
	return (int)((babble->random >> 16) % count);
}

/* Moves on to any other vowel, and to the dip that follows it. */
static void choose_next(struct babble *babble)
{
	const int count = ARRAY_SIZE(vowels_hz);

	babble->vowel = (babble->vowel + 1 + draw(babble, count - 1)) % count;
	babble->deeper_db = draw(babble, MOST_DIP_DB - LEAST_DIP_DB + 1);
}

/* Goes from 0 to 1 as @x_q16 does, and is level at both ends. */
static int ease_q15(int x_q16)
{
	return 16384 - angle_phasor(x_q16 / 2).re;
}

/* How far the mouth is closed, at that time from the syllable's edge. */
static int closure_q15(int time_q16, int share_q8)
{
	const int open_q16 = time_q16 * 256 / share_q8;

	return open_q16 < 65536 ? 32768 - ease_q15(open_q16) : 0;
}

static int vowel_db_q8(const int *formants_hz, int hz)
{
	const int64_t half = FORMANT_WIDTH_HZ / 2, above_q8 = hz * hz / (CHEST_HZ * CHEST_HZ / 256);
	int nearest = INT32_MAX;

	for (int i = 0; i < FORMANTS; i++)
		nearest = MIN(nearest, (hz - formants_hz[i]) * (hz - formants_hz[i]));
	return (int)(FORMANT_DB * 256 * half * half / (half * half + nearest) +
		     CHEST_DB * 256 * 65536 / (65536 + above_q8 * above_q8) -
		     TILT_DB * 256 * hz / (SAMPLE_RATE / 2));
}

/* Takes -72 dB to 48 dB. */
static int32_t amplitude_q12(int db_q8)
{
	const int octaves_q8 = (db_q8 * 10885 >> 16) + 12 * 256, part_q8 = octaves_q8 % 256;

	/* Up to 1, 2^p is within 0.3 % of 1 + p - 0.34 p (1 - p). */
	return (256 + part_q8 - (87 * part_q8 * (256 - part_q8) >> 16)) << (octaves_q8 / 256) >> 8;
}

/* Writes one period's amplitudes at any scale, and returns the sum of their squares. */
static int64_t shape_period(const struct syllable *syllable, int period, const struct babble *from,
			    const struct babble *to, int32_t *amplitudes)
{
	const int32_t time_q24 = syllable_period_time_q24(syllable, period);
	const int pitch_hz_q8 =
		(int)((int64_t)syllable_pitch_q24(syllable, time_q24) * SAMPLE_RATE >> 16);
	const int16_t *from_hz = vowels_hz[from->vowel], *to_hz = vowels_hz[to->vowel];
	const int moved_q15 = ease_q15(time_q24 >> 8);
	const int early_q15 = closure_q15(time_q24 >> 8, OPENING_Q8);
	const int late_q15 = closure_q15(65536 - (time_q24 >> 8), CLOSING_Q8);
	const int dip_q15 = early_q15 * (LEAST_DIP_DB + from->deeper_db) +
			    late_q15 * (LEAST_DIP_DB + to->deeper_db);
	const int closed_q15 = (early_q15 + late_q15) * CLOSED_SHARE_Q8 >> 8;
	int formants_hz[FORMANTS];
	int64_t power = 0;

	for (int i = 0; i < FORMANTS; i++)
		formants_hz[i] = from_hz[i] + ((to_hz[i] - from_hz[i]) * moved_q15 >> 15);
	formants_hz[0] -= (formants_hz[0] - CLOSED_HZ) * closed_q15 >> 15;
	for (int k = 0; k < syllable->harmonics; k++) {
		const int hz = (k + 1) * pitch_hz_q8 >> 8;
		const int dip_db_q8 = (dip_q15 >> 7) * (DIP_HZ + hz) / (2 * DIP_HZ);

		amplitudes[k] = amplitude_q12(vowel_db_q8(formants_hz, hz) - dip_db_q8);
		power += (int64_t)amplitudes[k] * amplitudes[k];
	}
	return power;
}

void babble_speak(struct babble *babble, const struct syllable *syllable, int rms,
		  struct babble_levels *levels)
{
	const int periods = syllable_periods(syllable);
	const struct babble from = *babble;
	int64_t power = 0, gain_q16;

	choose_next(babble);
	for (int period = 0; period < periods; period++)
		power +=
			shape_period(syllable, period, &from, babble, levels->amplitude_q4[period]);

	gain_q16 = rms * 65536LL / fixed_sqrt(power / periods / 2);
	for (int period = 0; period < periods; period++)
		for (int k = 0; k < syllable->harmonics; k++)
			levels->amplitude_q4[period][k] =
				(int32_t)(levels->amplitude_q4[period][k] * gain_q16 >> 12);
}
