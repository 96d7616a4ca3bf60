// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "base/ticks.h"
#include "call/start/chime.h"
#include "call/start/sine.h"

/*
 * A canceller that mutes still lets a loud, low tone through. It learns only from one that lies
 * between two of its bands, which are 125 Hz wide.
 */
static const struct sine low_tone = { 300, 6000 };

/*
 * A canceller opens once it has predicted half of the microphone. When it has done so for 0.2 s in
 * all, it concludes that there is a room. So for most of the time, the greater half is a tone that
 * the speaker does not play.
 */
#define HIGH_FROM_HZ 4500
#define HIGH_TONES 21
#define HIGH_PEAK 7000
#define HIGH_PAUSES_EVERY 3 /* blocks, for one */

/* After a click, Opus would spread its bits over the whole band for half a minute. */
#define RAMP_MS 3

/* A canceller takes a quieter speaker for silent. */
#define LEAST_RMS 100
/* Of a block's energy. No vowel keeps so much in one harmonic for long. */
#define LEAST_SHARE 0.85

void chime_stir(struct chime *chime, const uint8_t *bytes, int count)
{
	for (int i = 0; i < count && !chime->blocks; i++)
		chime->pitch = (chime->pitch + bytes[i]) % HIGH_TONES;
}

/* How far a tone has come on at sample @i, if it @was on before the block and @is now. */
static double share(bool was, bool is, int i, int rate)
{
	const int ramp = rate > LINE_MID_RATE ? MS_TO_SAMPLES(RAMP_MS, rate) : 0;

	return i < ramp ? is + (was - is) * (1 + cos(M_PI * i / ramp)) / 2 : is;
}

void chime_send(struct chime *chime, int16_t *line, int rate, enum chime_form form)
{
	const struct sine high_tone = { HIGH_FROM_HZ + SINE_STEP_HZ * chime->pitch, HIGH_PEAK };
	const bool low = form != CHIME_NONE;
	bool high;

	chime->blocks += low;
	high = form == CHIME_MASKED && chime->blocks % HIGH_PAUSES_EVERY && rate > NARROW_RATE;
	for (int i = 0; (low || chime->low) && i < CALL_BLOCK(rate); i++) {
		const double of_low = share(chime->low, low, i, rate);
		const double of_high = share(chime->high, high, i, rate);

		line[i] = (int16_t)lround((1 - of_low) * line[i] +
					  of_low * sine_at(low_tone, i, rate) +
					  of_high * sine_at(high_tone, i, rate));
	}
	chime->low = low;
	chime->high = high;
}

/* Takes at least 27 dB off any high tone. The block's first samples are left silent. */
static void keep_low(const int16_t *line, int rate, int16_t *low)
{
	enum {
		TAPS = 5,
		WEIGHT = 9
	};
	static const int weights[TAPS] = { 1, 2, 3, 2, 1 };
	const int step = rate / LINE_MID_RATE;

	memset(low, 0, CALL_BLOCK(rate) * sizeof(*low));
	for (int i = (TAPS - 1) * step; i < CALL_BLOCK(rate); i++) {
		int sum = 0;

		for (int tap = 0; tap < TAPS; tap++)
			sum += weights[tap] * line[i - tap * step];
		low[i] = (int16_t)(sum / WEIGHT);
	}
}

enum line_sound chime_classify(const int16_t *line, int rate)
{
	const int least = CALL_BLOCK(rate) * LEAST_RMS * LEAST_RMS;
	int16_t low[CALL_BLOCK(LINE_MAX_RATE)];
	double energy;

	if (rate > NARROW_RATE) {
		keep_low(line, rate, low);
		line = low;
	}
	energy = block_energy(line, rate);
	if (energy < least)
		return SOUND_NONE;
	return sine_energy(line, rate, low_tone.hz) >= LEAST_SHARE * energy ? SOUND_TONE :
									      SOUND_SIGNAL;
}
