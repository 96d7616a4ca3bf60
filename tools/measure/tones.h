/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The paper's signal in floating point, apart from the product's modem: harmonics with four phases
 * each, and a receiver that is given the timing. Equations are numbered as in the paper.
 */
#ifndef DOV_MEASURE_TONES_H
#define DOV_MEASURE_TONES_H

#include <complex.h>
#include <stdint.h>

#include "lab/sound.h"

#define TONES_MAX 10

struct tones {
	int period; /* samples in a symbol */
	int first_hz, step_hz, count;
};

/* A word holds harmonic k's phase, in quarter turns, in bits 2k and 2k + 1. */
struct symbol {
	uint32_t word;
	double complex value[TONES_MAX]; /* as received; 1 is the amplitude that was sent */
};

struct codebook_words {
	uint32_t *words;
	int size;
};

struct estimate {
	double complex mean[TONES_MAX];
	double variance[TONES_MAX];
};

/* Algorithm 1's codebook of 2^@bits words. The caller frees the words. */
struct codebook_words tones_codebook(int harmonics, int bits);
/* The same for the codebook of one of the paper's modes, as dov has it. */
struct codebook_words tones_mode_codebook(int bits);

/* @count symbols, which the caller frees, with words from @book; any words if that is NULL. */
struct symbol *tones_draw(const struct codebook_words *book, int count);

/* Appends one symbol (equation 4), at @gain times the usual level. */
void tones_send(const struct tones *tones, uint32_t word, double gain, struct sound *out);
/* Fills in the values from one symbol's samples. */
void tones_receive(const struct tones *tones, const int16_t *samples, struct symbol *symbol);

/* @sent through a line, less the delay at which the two correlate best. */
struct sound tones_carry(const char *chain, const struct sound *sent);

/* All three: sends the symbols' words through a line, and fills in their values. */
void tones_pass(const struct tones *tones, const char *chain, struct symbol *symbols, int count);

/* Harmonic @k of @word as it is sent: 1, i, -1 or -i. */
double complex tones_phase(uint32_t word, int k);

/* Harmonic @k as received, turned back by the phase that was sent. */
double complex tones_unturned(const struct symbol *symbol, int k);

/* Equations 7 and 8. */
struct estimate tones_train(const struct tones *tones, const struct symbol *symbols, int count);

/* The symbols for which equation 10 finds another word; without @estimate, equation 6. */
int tones_count_errors(const struct tones *tones, const struct codebook_words *book,
		       const struct estimate *estimate, const struct symbol *symbols, int count);

#endif
