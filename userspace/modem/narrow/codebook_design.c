// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The search works on Gray-coded digits. There the Lee distance is the number of bits that differ,
 * and the negated waveform is the complement.
 */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modem/narrow/codebook_design.h"

struct design {
	int harmonics;
	uint32_t space; /* the number of possible words */
	uint32_t *words;
	int count;
	int uses[CODEBOOK_DESIGN_MAX_HARMONICS][4]; /* of each phase, in the words so far */
	uint8_t *distance; /* from each possible word to the nearest of them */
	int farthest; /* no distance is greater */
	uint32_t *candidates; /* in rising order; they include every word at that distance */
	int candidate_count;
};

/* Lowers the distances around a new word, by way of every change to its bits from @bit upwards. */
static void spread(struct design *design, uint32_t word, int bit, int distance)
{
	design->distance[word] = MIN(design->distance[word], distance);
	for (; distance + 1 < design->farthest && bit < 2 * design->harmonics; bit++)
		spread(design, word ^ 1U << bit, bit + 1, distance + 1);
}

static void add_word(struct design *design, uint32_t word)
{
	design->words[design->count++] = word;
	for (int k = 0; k < design->harmonics; k++)
		design->uses[k][codebook_word_digit(word, k)]++;
	spread(design, word, 0, 0);
}

/* The paper's MaxLeeDistance. */
static void find_candidates(struct design *design)
{
	int count = 0;

	for (int i = 0; i < design->candidate_count; i++)
		if (design->distance[design->candidates[i]] == design->farthest)
			design->candidates[count++] = design->candidates[i];
	while (!count) {
		design->farthest--;
		for (uint32_t word = 0; word < design->space; word++)
			if (design->distance[word] == design->farthest)
				design->candidates[count++] = word;
	}
	design->candidate_count = count;
}

static uint32_t least_used_candidate(const struct design *design)
{
	uint32_t best = 0;
	int least = INT_MAX;

	for (int i = 0; i < design->candidate_count; i++) {
		int uses = 0;

		for (int k = 0; k < design->harmonics; k++)
			uses += design->uses[k][codebook_word_digit(design->candidates[i], k)];
		if (uses < least) {
			least = uses;
			best = design->candidates[i];
		}
	}
	return best;
}

/*
 * The paper's ChooseCodeword. Of the farthest words, prefer the one that makes the next doubling of
 * the codebook a shifted copy of what came before: such codes pack well, and are quick to search.
 */
static uint32_t choose_word(struct design *design)
{
	int half = 1 << (31 - __builtin_clz(design->count));

	if (design->count > half) {
		uint32_t copy = design->words[half] ^ design->words[design->count - half];

		if (design->distance[copy] == design->farthest)
			return copy;
	}
	find_candidates(design);
	return least_used_candidate(design);
}

static void search(struct design *design, int size)
{
	memset(design->distance, design->farthest, design->space);
	while (design->count < size) {
		uint32_t word = design->count ? choose_word(design) : 0;

		add_word(design, word);
		add_word(design, word ^ (design->space - 1));
	}
	for (int m = 0; m < size; m++)
		design->words[m] ^= design->words[m] >> 1 & 0x55555555;
}

int codebook_design(int harmonics, int size, uint32_t *words)
{
	struct design design = { .harmonics = harmonics,
				 .farthest = 2 * harmonics,
				 .words = words };
	int result = -ENOMEM;

	if (harmonics < 1 || harmonics > CODEBOOK_DESIGN_MAX_HARMONICS)
		return -EINVAL;
	design.space = 1U << 2 * harmonics;
	if (size < 2 || size % 2 || size > (int)design.space)
		return -EINVAL;

	design.distance = malloc(design.space);
	design.candidates = calloc(design.space, sizeof(*design.candidates));
	if (design.distance && design.candidates) {
		search(&design, size);
		result = design.farthest;
	}
	free(design.distance);
	free(design.candidates);
	return result;
}
