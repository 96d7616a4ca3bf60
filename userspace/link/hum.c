// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "link/hum.h"
#include "link/mode.h"
#include "modem/angle.h"

/* The sum over a window keeps what is below 150 Hz, and next to nothing of any mode. */
#define WINDOW MS_TO_TICKS(5)
#define MEAN_WINDOWS 32
/* It is hum when the sums reach this share of the line's mean magnitude. */
#define HUM_SHARE_Q8 72
#define SURE_WINDOWS (MS_TO_TICKS(100) / WINDOW)
#define HOLD_WINDOWS (MS_TO_TICKS(3000) / WINDOW)

/* Each is followed within about 5 Hz. */
static const int tones_hz[HUM_TONES] = { 0, 50, 60, 100, 120 };
#define STEPS_PER_SECOND 64

static void filter(struct hum *hum, int rate, int16_t *samples, int count)
{
	const int64_t gain_q20 = (STEPS_PER_SECOND << 20) / rate;
	const uint32_t hertz_q32 = UINT32_MAX / rate;

	for (int n = 0; n < count; n++) {
		struct iq phasors[HUM_TONES];
		int64_t left_q16 = samples[n] * 65536LL, step_q16;

		for (int i = 0; i < HUM_TONES; i++) {
			const struct hum_tone *tone = &hum->tones[i];

			phasors[i] = angle_phasor(tones_hz[i] * hum->turn_q32 >> 16);
			left_q16 -=
				(tone->re_q16 * phasors[i].re + tone->im_q16 * phasors[i].im) >> 14;
		}
		step_q16 = left_q16 * gain_q20 >> 20;
		for (int i = 0; i < HUM_TONES; i++) {
			hum->tones[i].re_q16 += fixed_round(step_q16 * phasors[i].re, 14);
			hum->tones[i].im_q16 += fixed_round(step_q16 * phasors[i].im, 14);
		}
		hum->turn_q32 += hertz_q32;
		samples[n] = saturate16((int32_t)fixed_round(left_q16, 16));
	}
}

static void judge_window(struct hum *hum, int window)
{
	hum->low_level += abs(hum->sum) - hum->low_level / MEAN_WINDOWS;
	hum->level += hum->magnitudes - hum->level / MEAN_WINDOWS;
	hum->counted = hum->sum = hum->magnitudes = 0;
	if (hum->low_level * 256LL > (int64_t)hum->level * HUM_SHARE_Q8 &&
	    hum->level > MEAN_WINDOWS * window)
		hum->hum_for = MIN(hum->hum_for + 1, SURE_WINDOWS);
	else
		hum->hum_for = 0;
	if (hum->hum_for == SURE_WINDOWS)
		hum->filter_for = HOLD_WINDOWS;
	else if (hum->filter_for && !--hum->filter_for)
		memset(hum->tones, 0, sizeof(hum->tones));
}

void hum_remove(struct hum *hum, int rate, int16_t *samples, size_t count)
{
	const int window = TICKS_TO_SAMPLES(WINDOW, rate);

	while (count) {
		const int taken = (int)MIN(count, (size_t)(window - hum->counted));
		int32_t sum = 0, magnitudes = 0;

		for (int i = 0; i < taken; i++) {
			sum += samples[i];
			magnitudes += abs(samples[i]);
		}
		if (hum->filter_for)
			filter(hum, rate, samples, taken);
		hum->sum += sum;
		hum->magnitudes += magnitudes;
		hum->counted += taken;
		if (hum->counted == window)
			judge_window(hum, window);
		samples += taken;
		count -= taken;
	}
}
