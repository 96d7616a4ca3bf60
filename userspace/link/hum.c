// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "link/hum.h"
#include "link/mode.h"
#include "modem/fixed.h"

/* The sum over a window keeps what is below 150 Hz, and next to nothing of any mode. */
#define WINDOW MS_TO_TICKS(5)
#define MEAN_WINDOWS 32
/* It is hum when the sums reach this share of the line's mean magnitude. */
#define HUM_SHARE_Q8 72
#define SURE_WINDOWS (MS_TO_TICKS(100) / WINDOW)
#define HOLD_WINDOWS (MS_TO_TICKS(3000) / WINDOW)

/* A Butterworth high-pass at 140 Hz, with its zeros moved to 55 and 110 Hz. */
static const struct {
	int32_t b0_q24, b1_q24, a1_q24, a2_q24; /* b2 is b0 */
} sections[HUM_SECTIONS] = {
	{ 15193987, -30359627, -30281809, 13688577 },
	{ 16082467, -32044971, -32007717, 15424972 },
};

static int16_t filter(struct hum *hum, int16_t sample)
{
	int32_t x_q8 = sample * 256;

	for (int i = 0; i < HUM_SECTIONS; i++) {
		struct hum_section *s = &hum->sections[i];
		int32_t y_q8 =
			(int32_t)fixed_round((int64_t)sections[i].b0_q24 * (x_q8 + s->in_q8[1]) +
						     (int64_t)sections[i].b1_q24 * s->in_q8[0] -
						     (int64_t)sections[i].a1_q24 * s->out_q8[0] -
						     (int64_t)sections[i].a2_q24 * s->out_q8[1],
					     24);

		*s = (struct hum_section){ { x_q8, s->in_q8[0] }, { y_q8, s->out_q8[0] } };
		x_q8 = y_q8;
	}
	return saturate16((int32_t)fixed_round(x_q8, 8));
}

static void judge_window(struct hum *hum)
{
	hum->low_level += abs(hum->sum) - hum->low_level / MEAN_WINDOWS;
	hum->level += hum->magnitudes - hum->level / MEAN_WINDOWS;
	hum->counted = hum->sum = hum->magnitudes = 0;
	if (hum->low_level * 256LL > (int64_t)hum->level * HUM_SHARE_Q8 &&
	    hum->level > MEAN_WINDOWS * WINDOW)
		hum->hum_for = MIN(hum->hum_for + 1, SURE_WINDOWS);
	else
		hum->hum_for = 0;
	if (hum->hum_for == SURE_WINDOWS)
		hum->filter_for = HOLD_WINDOWS;
	else if (hum->filter_for && !--hum->filter_for)
		memset(hum->sections, 0, sizeof(hum->sections));
}

void hum_remove(struct hum *hum, int16_t *samples, size_t count)
{
	while (count) {
		const int taken = (int)MIN(count, (size_t)(WINDOW - hum->counted));
		int32_t sum = 0, magnitudes = 0;

		for (int i = 0; i < taken; i++) {
			sum += samples[i];
			magnitudes += abs(samples[i]);
		}
		for (int i = 0; hum->filter_for && i < taken; i++)
			samples[i] = filter(hum, samples[i]);
		hum->sum += sum;
		hum->magnitudes += magnitudes;
		hum->counted += taken;
		if (hum->counted == WINDOW)
			judge_window(hum);
		samples += taken;
		count -= taken;
	}
}
