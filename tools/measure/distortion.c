// SPDX-License-Identifier: GPL-2.0-or-later
/* What each codec does to each harmonic, and how long it takes to learn that. */
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "measure/measure.h"
#include "measure/plot.h"
#include "measure/tones.h"
#include "lab/support.h"

#define BAUD 200
#define HARMONICS 8
/* The paper's numbers. */
#define REFERENCE_SYMBOLS 50000
#define TRAINING_RUNS 1000
#define SWEEP_SYMBOLS 8000

static const char *const lines[] = { PAPER_LINES };
#define LINES ((int)ARRAY_SIZE(lines))

static const struct tones eight = { NARROW_RATE / BAUD, 400, 400, HARMONICS };

struct sample {
	struct symbol *symbols;
	int count;
	struct estimate all;
};

static struct sample take_sample(const struct tones *tones, const char *chain, int count)
{
	struct sample sample = { tones_draw(NULL, count), .count = count };

	tones_pass(tones, chain, sample.symbols, count);
	sample.all = tones_train(tones, sample.symbols, count);
	return sample;
}

static double power(double complex z)
{
	return creal(z * conj(z));
}

static double degrees(double complex z)
{
	return carg(z) * 180 / M_PI;
}

static double variance(const struct sample *s, int k)
{
	return s->all.variance[k] / power(s->all.mean[k]);
}

static double snr(const struct sample *s, int k)
{
	return -10 * log10(variance(s, k));
}

static double phase_shift(const struct sample *s, int k)
{
	return degrees(s->all.mean[k]);
}

/* The variable part of the distortion, with a variance of 1. */
static double complex residue(const struct sample *s, int i, int k)
{
	return (tones_unturned(&s->symbols[i], k) - s->all.mean[k]) / sqrt(s->all.variance[k]);
}

/*
 * The mean of x^@p y^@q, where x and y are the residue's parts, made uncorrelated and of variance
 * 1.
 */
static double moment(const struct sample *s, int k, int p, int q)
{
	double xx = 0, xy = 0, sum = 0;

	for (int i = 0; i < s->count; i++) {
		double complex z = residue(s, i, k);

		xx += creal(z) * creal(z) / s->count;
		xy += creal(z) * cimag(z) / s->count;
	}
	for (int i = 0; i < s->count; i++) {
		double complex z = residue(s, i, k);
		double y = (cimag(z) - creal(z) * xy / xx) / sqrt(1 - xx - xy * xy / xx);

		sum += pow(creal(z) / sqrt(xx), p) * pow(y, q);
	}
	return sum / s->count;
}

/* Mardia's, equations 1 and 2, multiplied out into moments. */
static double skewness(const struct sample *s, int k)
{
	return pow(moment(s, k, 3, 0), 2) + 3 * pow(moment(s, k, 2, 1), 2) +
	       3 * pow(moment(s, k, 1, 2), 2) + pow(moment(s, k, 0, 3), 2);
}

static double kurtosis(const struct sample *s, int k)
{
	return moment(s, k, 4, 0) + 2 * moment(s, k, 2, 2) + moment(s, k, 0, 4);
}

/* Turning the residues back by the random phases would hide any correlation, so this undoes it. */
static double correlation(const struct sample *s, int k, int other, int lag)
{
	double complex sum = 0;

	for (int i = lag; i < s->count; i++) {
		const struct symbol *a = &s->symbols[i], *b = &s->symbols[i - lag];

		sum += residue(s, i, k) * tones_phase(a->word, k) *
		       conj(residue(s, i - lag, other) * tones_phase(b->word, other));
	}
	return cabs(sum) / s->count;
}

static double across_harmonics(const struct sample *s, int k)
{
	double most = 0;

	for (int other = 0; other < HARMONICS; other++)
		if (other != k)
			most = fmax(most, correlation(s, k, other, 0));
	return most;
}

static double across_time(const struct sample *s, int k)
{
	return correlation(s, k, k, 1);
}

static struct plot open_figure(const char *folder, const char *name, int columns, int rows)
{
	struct plot plot = plot_open(folder, name, columns, rows, 230, true);

	for (int line = 0; line < LINES; line++)
		plot_legend(&plot, lines[line], line, false);
	return plot;
}

static void plot_harmonics(const char *folder, const struct sample *samples)
{
	static const struct {
		const char *title;
		struct axis y;
		double (*solid)(const struct sample *s, int k);
		double (*dashed)(const struct sample *s, int k);
	} panels[] = {
		{ "SNR, dB", { .max = 12, .step = 3 }, .solid = snr },
		{ "Phase shift, degrees",
		  { .min = -10, .max = 40, .step = 10 },
		  .solid = phase_shift },
		{ "Variance, per unit of signal", { .max = 0.8, .step = 0.2 }, .solid = variance },
		{ "Mardia's skewness (normal: 0)", { .max = 0.3, .step = 0.1 }, .solid = skewness },
		{ "Mardia's kurtosis (normal: 8)",
		  { .min = 7, .max = 10, .step = 1 },
		  .solid = kurtosis },
		{ "Correlation", { .max = 0.2, .step = 0.05 }, across_harmonics, across_time },
	};
	const struct axis hertz = { "harmonic, Hz", 200, 3400, .step = 800 };
	struct plot plot = open_figure(folder, "plots/distortion.svg", 3, 2);

	for (size_t p = 0; p < ARRAY_SIZE(panels); p++) {
		plot_panel(&plot, panels[p].title, hertz, panels[p].y);
		for (int line = 0; line < LINES; line++) {
			struct curve solid = { .colour = line }, dashed = { line, .dashed = true };

			for (int k = 0; k < HARMONICS; k++) {
				int x = eight.first_hz + k * eight.step_hz;

				curve_add(&solid, x, panels[p].solid(&samples[line], k));
				if (panels[p].dashed)
					curve_add(&dashed, x, panels[p].dashed(&samples[line], k));
			}
			plot_curve(&plot, &solid);
			plot_curve(&plot, &dashed);
		}
	}
	plot_close(&plot);
}

static double whole_snr(const struct sample *s)
{
	double signal = 0, distortion = 0;

	for (int k = 0; k < HARMONICS; k++) {
		signal += power(s->all.mean[k]);
		distortion += s->all.variance[k];
	}
	return 10 * log10(signal / distortion);
}

static void plot_bit_rates(struct plot *plot)
{
	static const struct {
		const char *stage;
		double rates[9];
	} codecs[] = {
		{ "amr", { 4.75, 5.15, 5.9, 6.7, 7.4, 7.95, 10.2, 12.2 } },
		{ "speex", { 5.95, 8, 11, 15, 18.2, 24.6 } },
		{ "silk", { 6, 8, 10, 12, 15, 18, 21, 24 } },
	};

	plot_panel(plot, "SNR of 8 harmonics, dB", (struct axis){ "codec, kb/s", 4, 25, .step = 5 },
		   (struct axis){ .min = -10, .max = 20, .step = 5 });
	for (int line = 0; line < LINES; line++) {
		struct curve curve = { .colour = line };

		for (const double *rate = codecs[line].rates; *rate; rate++) {
			char *chain = format("%s:%g", codecs[line].stage, *rate);
			struct sample sample = take_sample(&eight, chain, SWEEP_SYMBOLS);

			curve_add(&curve, *rate, whole_snr(&sample));
			free(sample.symbols);
			free(chain);
		}
		plot_curve(plot, &curve);
	}
}

static double phase_errors(const struct sample *s, int k)
{
	int errors = 0;

	for (int i = 0; i < s->count; i++)
		errors += fabs(degrees(tones_unturned(&s->symbols[i], k) / s->all.mean[k])) > 45;
	return (double)errors / s->count;
}

static void plot_load(struct plot *plot, const char *title, struct axis y,
		      double (*statistic)(const struct sample *s, int k))
{
	plot_panel(plot, title, (struct axis){ "harmonics sent", 3.5, 8.5, .step = 1 }, y);
	for (int line = 0; line < LINES; line++) {
		struct curve curve = { .colour = line };
		struct tones tones = eight;

		for (tones.count = 4; tones.count <= HARMONICS; tones.count++) {
			struct sample sample = take_sample(&tones, lines[line], SWEEP_SYMBOLS);
			double mean = 0;

			for (int k = 0; k < tones.count; k++)
				mean += statistic(&sample, k) / tones.count;
			curve_add(&curve, tones.count, mean);
			free(sample.symbols);
		}
		plot_curve(plot, &curve);
	}
}

/* Equations 11 and 12: the standard errors after @count symbols, at the worst harmonic. */
static void training_errors(const struct sample *s, int count, double *phase, double *spread)
{
	double squares[2][HARMONICS] = { 0 };
	uint64_t random = 1;

	for (int run = 0; run < TRAINING_RUNS; run++) {
		size_t start = random_next(&random) % (s->count - count);
		struct estimate some = tones_train(&eight, s->symbols + start, count);

		for (int k = 0; k < HARMONICS; k++) {
			squares[0][k] += pow(degrees(some.mean[k] / s->all.mean[k]), 2);
			squares[1][k] += pow(some.variance[k] / s->all.variance[k] - 1, 2);
		}
	}
	*phase = *spread = 0;
	for (int k = 0; k < HARMONICS; k++) {
		*phase = fmax(*phase, sqrt(squares[0][k] / TRAINING_RUNS));
		*spread = fmax(*spread, 100 * sqrt(squares[1][k] / TRAINING_RUNS));
	}
}

static void plot_training(const char *folder, const struct sample *samples)
{
	const struct axis time = { "training, s", 0.4, 2.6, .step = 0.5 };
	struct plot plot = open_figure(folder, "plots/training.svg", 2, 1);
	struct curve curves[2][LINES];

	for (int line = 0; line < LINES; line++) {
		curves[0][line] = curves[1][line] = (struct curve){ .colour = line };
		for (int count = BAUD / 2; count <= 5 * BAUD / 2; count += BAUD / 10) {
			double phase, spread;

			training_errors(&samples[line], count, &phase, &spread);
			curve_add(&curves[0][line], (double)count / BAUD, phase);
			curve_add(&curves[1][line], (double)count / BAUD, spread);
		}
	}
	plot_panel(&plot, "Standard error of the phase shift, degrees", time,
		   (struct axis){ .max = 5, .step = 1 });
	for (int line = 0; line < LINES; line++)
		plot_curve(&plot, &curves[0][line]);
	plot_panel(&plot, "Standard error of the variance, %", time,
		   (struct axis){ .max = 16, .step = 4 });
	for (int line = 0; line < LINES; line++)
		plot_curve(&plot, &curves[1][line]);
	plot_close(&plot);
}

void measure_distortion(const char *folder)
{
	struct plot plot = open_figure(folder, "plots/capacity.svg", 3, 1);
	struct sample samples[LINES];

	plot_bit_rates(&plot);
	plot_load(&plot, "Mean variance", (struct axis){ .max = 0.4, .step = 0.1 }, variance);
	plot_load(&plot, "Share of wrong phases", (struct axis){ NULL, 1e-4, 1, 10, .log = true },
		  phase_errors);
	plot_close(&plot);

	for (int line = 0; line < LINES; line++)
		samples[line] = take_sample(&eight, lines[line], REFERENCE_SYMBOLS);
	plot_harmonics(folder, samples);
	plot_training(folder, samples);
	for (int line = 0; line < LINES; line++)
		free(samples[line].symbols);
}
