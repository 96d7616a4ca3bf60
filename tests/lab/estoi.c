// SPDX-License-Identifier: GPL-2.0-or-later
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lab/estoi.h"
#include "lab/lag.h"
#include "lab/support.h"

/* The paper's analysis. */
#define RATE 10000
#define FRAME 256
#define HOP (FRAME / 2)
#define FFT_SIZE (2 * FRAME)
#define BANDS 15 /* a third of an octave each */
#define LOWEST_CENTRE_HZ 150
#define SEGMENT 30 /* frames: 384 ms */
#define SPEECH_RANGE_DB 40 /* frames further below the loudest are pauses */

/* A jitter buffer changes the delay this often, which is not held against the speech. */
#define PIECE_MS 1500
#define MAX_LAG_MS 2000
/* How far lag_find() may be off. */
#define LAG_DOUBT_MS 3

struct spectrum {
	double band[BANDS];
};

static double window[FRAME];
static double complex twiddle[FFT_SIZE / 2];
static int lowest_bin[BANDS + 1];

static void fill_tables(void)
{
	for (int i = 0; i < FRAME; i++)
		window[i] = 0.5 - 0.5 * cos(2 * M_PI * (i + 1) / (FRAME + 1));
	for (int i = 0; i < FFT_SIZE / 2; i++)
		twiddle[i] = cexp(-2 * M_PI * I * i / FFT_SIZE);
	for (int band = 0; band <= BANDS; band++)
		lowest_bin[band] =
			(int)lround(LOWEST_CENTRE_HZ * exp2((band - 0.5) / 3) * FFT_SIZE / RATE);
}

/* Of every @stride-th of FRAME values, padded with as many zeros. */
static void fft(const double *in, double complex *out, int stride)
{
	int half = FFT_SIZE / stride / 2;

	if (half == 1) {
		out[0] = out[1] = *in;
		return;
	}
	fft(in, out, 2 * stride);
	fft(in + stride, out + half, 2 * stride);
	for (int k = 0; k < half; k++) {
		double complex odd = twiddle[k * stride] * out[half + k];

		out[half + k] = out[k] - odd;
		out[k] += odd;
	}
}

static struct spectrum analyse(const double *samples)
{
	double windowed[FRAME];
	double complex bins[FFT_SIZE];
	struct spectrum spectrum;

	for (int i = 0; i < FRAME; i++)
		windowed[i] = window[i] * samples[i];
	fft(windowed, bins, 1);
	for (int band = 0; band < BANDS; band++) {
		double energy = 0;

		for (int k = lowest_bin[band]; k < lowest_bin[band + 1]; k++)
			energy += creal(bins[k]) * creal(bins[k]) + cimag(bins[k]) * cimag(bins[k]);
		spectrum.band[band] = sqrt(energy);
	}
	return spectrum;
}

static double frame_energy(const int16_t *samples)
{
	double energy = 0;

	for (int i = 0; i < FRAME; i++)
		energy += window[i] * window[i] * samples[i] * samples[i];
	return energy;
}

/* The spectra of @sound, once the frames in which @said pauses are cut out. Gives their @count. */
static struct spectrum *spectra(const struct sound *sound, const struct sound *said, size_t *count)
{
	double *joined = must(calloc(said->count + FRAME, sizeof(*joined))), loudest = 0;
	struct spectrum *all;

	for (size_t at = 0; at + FRAME <= said->count; at += HOP)
		loudest = fmax(loudest, frame_energy(said->samples + at));
	*count = 0;
	for (size_t at = 0; at + FRAME <= said->count; at += HOP) {
		if (frame_energy(said->samples + at) <= loudest * pow(10, -SPEECH_RANGE_DB / 10.0))
			continue;
		for (size_t i = 0; i < FRAME && at + i < sound->count; i++)
			joined[*count * HOP + i] += window[i] * sound->samples[at + i];
		++*count;
	}
	all = must(calloc(*count + 1, sizeof(*all)));
	for (size_t frame = 0; frame < *count; frame++)
		all[frame] = analyse(joined + frame * HOP);
	free(joined);
	return all;
}

/* To a mean of 0 and a length of 1. What is constant becomes 0. */
static void normalise(double *values, int count, int stride)
{
	double mean = 0, energy = 0, scale;

	for (int i = 0; i < count; i++)
		mean += values[i * stride];
	mean /= count;
	for (int i = 0; i < count; i++) {
		values[i * stride] -= mean;
		energy += values[i * stride] * values[i * stride];
	}
	scale = energy > 1e-18 ? 1 / sqrt(energy) : 0;
	for (int i = 0; i < count; i++)
		values[i * stride] *= scale;
}

/* First each band over time, then each frame over the bands. */
static void take_segment(const struct spectrum *from, double segment[SEGMENT * BANDS])
{
	memcpy(segment, from, SEGMENT * sizeof(*from));
	for (int band = 0; band < BANDS; band++)
		normalise(segment + band, SEGMENT, BANDS);
	for (int frame = 0; frame < SEGMENT; frame++)
		normalise(segment + frame * BANDS, BANDS, 1);
}

static double compare(const struct spectrum *said, const struct spectrum *heard, size_t count)
{
	double sum = 0;

	if (count < SEGMENT)
		return NAN;
	for (size_t first = 0; first + SEGMENT <= count; first++) {
		double a[SEGMENT * BANDS], b[SEGMENT * BANDS];

		take_segment(said + first, a);
		take_segment(heard + first, b);
		for (int i = 0; i < SEGMENT * BANDS; i++)
			sum += a[i] * b[i];
	}
	return sum / SEGMENT / (double)(count - SEGMENT + 1);
}

/* Both are at RATE. */
static double score(const struct sound *said, const struct sound *heard)
{
	struct spectrum *a, *b;
	double result;
	size_t count;

	a = spectra(said, said, &count);
	b = spectra(heard, said, &count);
	result = compare(a, b, count);
	free(a);
	free(b);
	return result;
}

/* The @count samples of @heard from @start on, or as many as it has. */
static struct sound shifted(const struct sound *heard, size_t start, int ms, size_t count)
{
	return sound_part(heard, start + MS_TO_SAMPLES(ms, RATE), count);
}

/* By how many ms @heard follows the @piece of speech that began at @start. */
static double score_at(const struct sound *piece, const struct spectrum *said,
		       const struct sound *heard, size_t start, int ms)
{
	struct sound guess = shifted(heard, start, ms, piece->count);
	size_t count;
	struct spectrum *guessed = spectra(&guess, piece, &count);
	const double result = compare(said, guessed, count);

	free(guessed);
	return result;
}

/* A vocoder's loudness can mislead lag_find(), so the delay of the piece @before competes too. */
static int find_delay(const struct sound *piece, const struct sound *heard, size_t start,
		      int before)
{
	struct sound rest = sound_part(heard, start, heard->count);
	int lag = lag_find(piece, &rest, RATE, 1, MAX_LAG_MS).ms, best = before;
	size_t count;
	struct spectrum *said = spectra(piece, piece, &count);
	double best_score = score_at(piece, said, heard, start, before);

	for (int ms = MAX(lag - LAG_DOUBT_MS, 0); ms <= lag + LAG_DOUBT_MS; ms++) {
		const double guess_score = score_at(piece, said, heard, start, ms);

		if (guess_score > best_score) {
			best = ms;
			best_score = guess_score;
		}
	}
	free(said);
	return best;
}

static double score_delayed(const struct sound *said, const struct sound *heard, double *delay_ms)
{
	const size_t most = MS_TO_SAMPLES(PIECE_MS, RATE);
	size_t tail = MIN(MS_TO_SAMPLES(MAX_LAG_MS, RATE), said->count), pieces = 0;
	struct sound judged = sound_part(said, 0, said->count - tail), in_step = { 0 };
	double *delays = must(calloc(judged.count / most + 1, sizeof(*delays))), result;

	while (in_step.count < judged.count) {
		struct sound piece = sound_part(&judged, in_step.count, most);
		int ms = find_delay(&piece, heard, in_step.count,
				    pieces ? (int)delays[pieces - 1] : 0);
		struct sound found = shifted(heard, in_step.count, ms, piece.count);

		delays[pieces++] = ms;
		sound_append(&in_step, found.samples, found.count);
		sound_extend(&in_step, piece.count - found.count);
	}
	result = score(&judged, &in_step);
	sort_numbers(delays, pieces);
	*delay_ms = delays[pieces / 2];
	free(delays);
	sound_free(&in_step);
	return result;
}

/* With no @delay_ms to find, the two are in step. */
static double at_its_rate(const struct sound *said, const struct sound *heard, int hertz,
			  double *delay_ms)
{
	struct sound a = sound_convert(said, hertz, RATE), b = sound_convert(heard, hertz, RATE);
	double result;

	fill_tables();
	result = delay_ms ? score_delayed(&a, &b, delay_ms) : score(&a, &b);
	sound_free(&a);
	sound_free(&b);
	return result;
}

double estoi(const struct sound *said, const struct sound *heard, int hertz)
{
	return at_its_rate(said, heard, hertz, NULL);
}

double estoi_delayed(const struct sound *said, const struct sound *heard, int hertz)
{
	double delay_ms;

	return at_its_rate(said, heard, hertz, &delay_ms);
}

double estoi_with_delay(const struct sound *said, const struct sound *heard, int hertz,
			double *delay_ms)
{
	return at_its_rate(said, heard, hertz, delay_ms);
}
