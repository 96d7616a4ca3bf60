// SPDX-License-Identifier: GPL-2.0-or-later
/* The README's picture: speech, and the signal that stands for it on the line. */
#include <stdlib.h>

#include "base/util.h"
#include "measure/measure.h"
#include "measure/plot.h"
#include "lab/rate.h"
#include "lab/trial.h"

#define LONG_MS 1600
#define CLOSE_MS 30
#define OVERSAMPLING 6

/* Zigzags between the extremes of each stretch of @stride samples. */
static void plot_sound(struct plot *plot, const char *title, const int16_t *samples, int hertz,
		       struct axis time, int stride, int colour)
{
	struct curve curve = { colour, .bare = true };
	int peak = 1;

	for (int at = 0; at < time.max * hertz / 1000; at += stride) {
		int low = samples[at], high = samples[at];

		for (int i = at; i < at + stride; i++) {
			low = MIN(low, samples[i]);
			high = MAX(high, samples[i]);
		}
		curve_add(&curve, 1000.0 * at / hertz, low);
		if (stride > 1)
			curve_add(&curve, 1000.0 * at / hertz, high);
		peak = MAX(peak, MAX(high, -low));
	}
	plot_panel(plot, title, time, (struct axis){ .min = -1.1 * peak, .max = 1.1 * peak });
	plot_curve(plot, &curve);
}

void measure_picture(const char *folder)
{
	const struct axis whole = { .max = LONG_MS, .step = 160 },
			  close = { .max = CLOSE_MS, .step = 5 };
	struct plot plot = plot_open(folder, "plots/signal.svg", 1, 3, 110, false);
	struct sound speech = sound_load(SPEECH_FOLDER "/short.wav"), smooth = { 0 };
	struct sound signal = trial_signal(&(struct trial){ MODE_1200, .seconds = 2, .seed = 1 });
	struct rate *rate = rate_create(NARROW_RATE, OVERSAMPLING * NARROW_RATE);

	rate_convert(rate, signal.samples, signal.count, &smooth);
	plot_sound(&plot, "What you say (time in ms)", speech.samples, NARROW_RATE, whole, 16, 0);
	plot_sound(&plot, "What the calling program gets, whatever you say (mode 1200)",
		   signal.samples, NARROW_RATE, whole, 16, 1);
	plot_sound(&plot, "The same from close by: symbols made of harmonics",
		   smooth.samples + OVERSAMPLING * MS_TO_TICKS(RATE_DELAY_MS),
		   OVERSAMPLING * NARROW_RATE, close, 1, 1);
	plot_close(&plot);
	rate_destroy(rate);
	sound_free(&speech);
	sound_free(&signal);
	sound_free(&smooth);
}
