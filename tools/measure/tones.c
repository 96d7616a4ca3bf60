// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/util.h"
#include "lab/line.h"
#include "measure/tones.h"
#include "lab/support.h"
#include "modem/narrow/codebook.h"
#include "modem/narrow/codebook_design.h"

#define RMS 3500
#define MAX_DELAY MS_TO_TICKS(100)
/* The search scores a word as the sum of two halves, each of this many harmonics. */
#define HALF (TONES_MAX / 2)
#define HALF_WORDS (1 << 2 * HALF)

double complex tones_phase(uint32_t word, int k)
{
	static const double complex quarter_turns[] = { 1, I, -1, -I };

	return quarter_turns[word >> 2 * k & 3];
}

struct codebook_words tones_codebook(int harmonics, int bits)
{
	struct codebook_words book = { must(calloc(1 << bits, sizeof(uint32_t))), 1 << bits };

	if (codebook_design(harmonics, book.size, book.words) < 0)
		errx(1, "Algorithm 1 failed");
	return book;
}

struct codebook_words tones_mode_codebook(int bits)
{
	struct codebook_words book = { must(calloc(1 << bits, sizeof(uint32_t))), 1 << bits };

	for (int i = 0; i < book.size; i++)
		for (int k = 0; k < CODEBOOK_HARMONICS; k++)
			book.words[i] |= (uint32_t)codebook_digit(bits, i, k) << 2 * k;
	return book;
}

struct symbol *tones_draw(const struct codebook_words *book, int count)
{
	struct symbol *symbols = must(calloc(count, sizeof(*symbols)));
	uint64_t random = 1;

	for (int i = 0; i < count; i++) {
		uint32_t any = (uint32_t)random_next(&random);

		symbols[i].word = book ? book->words[any % book->size] : any;
	}
	return symbols;
}

static double amplitude(const struct tones *tones)
{
	return RMS * sqrt(2.0 / tones->count);
}

/* Harmonic @k's turn from one sample to the next. */
static double complex turn(const struct tones *tones, int k)
{
	return cexp(2 * M_PI * I * (tones->first_hz + k * tones->step_hz) / NARROW_RATE);
}

void tones_send(const struct tones *tones, uint32_t word, double gain, struct sound *out)
{
	int16_t *samples = sound_extend(out, tones->period);
	double complex value[TONES_MAX], step[TONES_MAX];

	for (int k = 0; k < tones->count; k++) {
		value[k] = gain * amplitude(tones) * tones_phase(word, k);
		step[k] = turn(tones, k);
	}
	for (int n = 0; n < tones->period; n++) {
		double sum = 0;

		for (int k = 0; k < tones->count; k++) {
			sum += creal(value[k]);
			value[k] *= step[k];
		}
		samples[n] = sound_round(sum);
	}
}

void tones_receive(const struct tones *tones, const int16_t *samples, struct symbol *symbol)
{
	for (int k = 0; k < tones->count; k++) {
		double complex sum = 0, step = conj(turn(tones, k));

		for (int n = tones->period - 1; n >= 0; n--)
			sum = sum * step + samples[n];
		symbol->value[k] = 2 * sum / (tones->period * amplitude(tones));
	}
}

struct sound tones_carry(const char *chain, const struct sound *sent)
{
	struct sound received = line_pass(chain, 1, sent);
	size_t window = MIN(sent->count, 2 * NARROW_RATE), delay = 0;
	double best = 0;

	sound_extend(&received, MAX_DELAY);
	for (size_t lag = 0; lag < MAX_DELAY; lag++) {
		double sum = 0;

		for (size_t i = 0; i < window; i++)
			sum += sent->samples[i] * received.samples[i + lag];
		if (sum > best) {
			best = sum;
			delay = lag;
		}
	}
	sound_consume(&received, delay);
	return received;
}

void tones_pass(const struct tones *tones, const char *chain, struct symbol *symbols, int count)
{
	struct sound sent = { 0 }, received;

	for (int i = 0; i < count; i++)
		tones_send(tones, symbols[i].word, 1, &sent);
	received = tones_carry(chain, &sent);
	for (int i = 0; i < count; i++)
		tones_receive(tones, received.samples + i * tones->period, &symbols[i]);
	sound_free(&sent);
	sound_free(&received);
}

double complex tones_unturned(const struct symbol *symbol, int k)
{
	return symbol->value[k] * conj(tones_phase(symbol->word, k));
}

struct estimate tones_train(const struct tones *tones, const struct symbol *symbols, int count)
{
	struct estimate estimate = { 0 };

	for (int k = 0; k < tones->count; k++) {
		for (int i = 0; i < count; i++)
			estimate.mean[k] += tones_unturned(&symbols[i], k) / count;
		for (int i = 0; i < count; i++) {
			double complex error = tones_unturned(&symbols[i], k) - estimate.mean[k];

			estimate.variance[k] += creal(error * conj(error)) / (count - 1);
		}
	}
	return estimate;
}

/* The scores of all words of @count harmonics, built up a harmonic at a time. */
static void score_words(const double complex *values, int count, float *scores)
{
	scores[0] = 0;
	for (int k = 0; k < count; k++)
		for (int digit = 3; digit >= 0; digit--) {
			float part = (float)creal(values[k] * conj(tones_phase(digit, 0)));

			for (int word = 0; word < 1 << 2 * k; word++)
				scores[digit << 2 * k | word] = scores[word] + part;
		}
}

static bool is_beaten(const struct codebook_words *book, const double complex *values, int count,
		      uint32_t sent)
{
	static float low[HALF_WORDS], high[HALF_WORDS];
	float score;

	score_words(values, MIN(count, HALF), low);
	score_words(values + HALF, count - HALF, high);
	score = low[sent % HALF_WORDS] + high[sent / HALF_WORDS];
	for (const uint32_t *word = book->words; word < book->words + book->size; word++)
		if (low[*word % HALF_WORDS] + high[*word / HALF_WORDS] >= score && *word != sent)
			return true;
	return false;
}

int tones_count_errors(const struct tones *tones, const struct codebook_words *book,
		       const struct estimate *estimate, const struct symbol *symbols, int count)
{
	double complex weight[TONES_MAX], values[TONES_MAX];
	int errors = 0;

	for (int k = 0; k < tones->count; k++)
		weight[k] =
			estimate ? cexp(-I * carg(estimate->mean[k])) / estimate->variance[k] : 1;
	for (int i = 0; i < count; i++) {
		for (int k = 0; k < tones->count; k++)
			values[k] = symbols[i].value[k] * weight[k];
		errors += is_beaten(book, values, tones->count, symbols[i].word);
	}
	return errors;
}
