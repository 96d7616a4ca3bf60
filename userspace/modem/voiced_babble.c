// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "modem/voiced_turn.h"
#include "modem/voiced_babble.h"

#define SAMPLE_RATE 8000
#define FORMANTS 3

/* With much less than this, RNNoise's second generation mutes the signal within seconds. */
#define FORMANT_DB 22
/* At half of that height. */
#define FORMANT_WIDTH_HZ 700
/* From 0 to 4000 Hz. With less than 8, RNNoise's second generation mutes a quiet signal. */
#define TILT_DB 13
/* Between two syllables, and the share of a syllable that it takes at either end. */
#define DIP_DB 12
#define DIP_SHARE_Q8 77

static const int16_t vowels_hz[][FORMANTS] = {
	{ 730, 1150, 2500 }, { 330, 2200, 2950 }, { 520, 900, 2450 },  { 560, 1800, 2550 },
	{ 350, 1000, 2300 }, { 680, 1650, 2450 }, { 420, 2000, 2650 }, { 620, 1250, 2600 },
};

/* Any vowel but the last. */
static int next_vowel(struct babble *babble)
{
	const uint32_t count = ARRAY_SIZE(vowels_hz);

	babble->random = babble->random * 1664525 + 1013904223;
	return (int)((babble->vowel + 1 + (babble->random >> 16) % (count - 1)) % count);
}

/* Goes from 0 to 1 as @x_q16 does, and is level at both ends. */
static int ease_q15(int x_q16)
{
	return 16384 - turn_phasor(x_q16 / 2).re;
}

static int dip_db_q8(int time_q16)
{
	const int depth_q16 = MIN(time_q16, 65536 - time_q16) * 256 / DIP_SHARE_Q8;

	return depth_q16 < 65536 ? DIP_DB * (32768 - ease_q15(depth_q16)) >> 7 : 0;
}

static int vowel_db_q8(const int *formants_hz, int hz)
{
	const int half = FORMANT_WIDTH_HZ / 2;
	int nearest = INT32_MAX;

	for (int i = 0; i < FORMANTS; i++)
		nearest = MIN(nearest, (hz - formants_hz[i]) * (hz - formants_hz[i]));
	return (int)(FORMANT_DB * 256LL * half * half / (half * half + nearest)) -
	       TILT_DB * 256 * hz / (SAMPLE_RATE / 2);
}

/* Takes -48 dB to 48 dB. */
static int32_t amplitude_q8(int db_q8)
{
	const int octaves_q8 = (db_q8 * 10885 >> 16) + 8 * 256, part_q8 = octaves_q8 % 256;

	/* Up to 1, 2^p is within 0.3 % of 1 + p - 0.34 p (1 - p). */
	return (256 + part_q8 - (87 * part_q8 * (256 - part_q8) >> 16)) << (octaves_q8 / 256) >> 8;
}

/* Writes one period's amplitudes at any scale, and returns the sum of their squares. */
static int64_t shape_period(const struct syllable *syllable, int period, const int16_t *from_hz,
			    const int16_t *to_hz, int32_t *amplitudes)
{
	const int32_t time_q24 = syllable_period_time_q24(syllable, period);
	const int pitch_hz_q8 =
		(int)((int64_t)syllable_pitch_q24(syllable, time_q24) * SAMPLE_RATE >> 16);
	const int moved_q15 = ease_q15(time_q24 >> 8), dip_q8 = dip_db_q8(time_q24 >> 8);
	int formants_hz[FORMANTS];
	int64_t power = 0;

	for (int i = 0; i < FORMANTS; i++)
		formants_hz[i] = from_hz[i] + ((to_hz[i] - from_hz[i]) * moved_q15 >> 15);
	for (int k = 0; k < syllable->harmonics; k++) {
		amplitudes[k] =
			amplitude_q8(vowel_db_q8(formants_hz, (k + 1) * pitch_hz_q8 >> 8) - dip_q8);
		power += (int64_t)amplitudes[k] * amplitudes[k];
	}
	return power;
}

void babble_speak(struct babble *babble, const struct syllable *syllable, int rms,
		  struct babble_levels *levels)
{
	const int periods = syllable_periods(syllable), from = babble->vowel;
	int64_t power = 0, gain_q16;

	babble->vowel = next_vowel(babble);
	for (int period = 0; period < periods; period++)
		power += shape_period(syllable, period, vowels_hz[from], vowels_hz[babble->vowel],
				      levels->amplitude_q4[period]);

	gain_q16 = rms * 65536LL / fixed_sqrt(power / periods / 2);
	for (int period = 0; period < periods; period++)
		for (int k = 0; k < syllable->harmonics; k++)
			levels->amplitude_q4[period][k] =
				(int32_t)(levels->amplitude_q4[period][k] * gain_q16 >> 12);
}
