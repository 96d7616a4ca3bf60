// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "modem/fixed.h"
#include "modem/voiced/pitch.h"

#define BLOCK_SIGNS (2 * PITCH_BLOCK)

/* In half samples, the length of the period that ends in the middle of @block. */
static int lag_at(const struct syllable *syllable, int block)
{
	const int middle = block * PITCH_BLOCK + PITCH_BLOCK / 2 -
			   SYLLABLE_SAMPLES / syllable_periods(syllable) / 2;
	const int pitch_q24 = syllable_pitch_q24(syllable, middle * (1LL << 24) / SYLLABLE_SAMPLES);

	return ((1 << 25) + pitch_q24 / 2) / pitch_q24;
}

void pitch_init(struct pitch_search *search)
{
	for (int index = 0; index < SYLLABLE_COUNT; index++)
		for (int block = 0; block < PITCH_BLOCKS; block++)
			search->lags[index][block] =
				lag_at(syllable_get(index), block) - PITCH_MIN_LAG;
	pitch_restart(search, 0);
}

void pitch_restart(struct pitch_search *search, int64_t start)
{
	search->next = start - PITCH_PEAK_REACH * PITCH_BLOCK;
	search->steps = 0;
	memset(search->signs, 0, sizeof(search->signs));
	memset(search->matches_q8, 0, sizeof(search->matches_q8));
}

/*
 * The signs of the signal's slope, at and between a block's samples, go into the first of @words,
 * with the latest in bit 0. The slope favours the high harmonics, which tell the pitch best.
 */
static void take_signs(const int16_t *x, uint64_t *words)
{
	uint64_t signs = 0;

	for (int n = 0; n < PITCH_BLOCK; n++) {
		const int before = x[n - 1] - x[n - 2], here = x[n] - x[n - 1];
		const int next = x[n + 1] - x[n], after = x[n + 2] - x[n + 1];

		signs = signs << 2 | (here < 0) << 1 | (5 * (here + next) < before + after);
	}
	memmove(words + 1, words, sizeof(*words) * (PITCH_SIGN_WORDS - 1));
	words[0] = signs;
}

/* How many more signs agree at each lag than at the mean lag, where silence and hum agree too. */
static void compare(const uint64_t *signs, int8_t *likeness)
{
	int sum = 0;

	for (int i = 0; i < PITCH_LAGS; i++) {
		const uint64_t *word = signs + (PITCH_MIN_LAG + i) / BLOCK_SIGNS;
		const int shift = (PITCH_MIN_LAG + i) % BLOCK_SIGNS;
		const uint64_t earlier = word[0] >> shift | word[1] << 1 << (63 - shift);

		likeness[i] = (int8_t)__builtin_popcountll(signs[0] ^ earlier);
		sum += likeness[i];
	}
	for (int i = 0; i < PITCH_LAGS; i++)
		likeness[i] = (int8_t)((sum + PITCH_LAGS / 2) / PITCH_LAGS - likeness[i]);
}

static int match_q8(int8_t (*rows)[PITCH_LAGS], const uint8_t *lags)
{
	int sum = 0;

	for (int block = 0; block < PITCH_BLOCKS; block++)
		sum += rows[block][lags[block]];
	return sum * 256 / (PITCH_BLOCKS * BLOCK_SIGNS / 2);
}

static bool peaks(const int16_t *middle)
{
	for (int i = 1; i <= PITCH_PEAK_REACH; i++)
		if (middle[-i] > *middle || middle[i] >= *middle)
			return false;
	return true;
}

/* In samples, how much later than @middle the top of a parabola through its neighbours lies. */
static int peak_offset(const int16_t *middle)
{
	const int later = middle[-1] + middle[-2], earlier = middle[1] + middle[2];
	const int offset =
		5 * PITCH_BLOCK * (later - earlier) / (6 * (4 * *middle - later - earlier));

	return CLAMP(offset, -PITCH_BLOCK, PITCH_BLOCK);
}

void pitch_step(struct pitch_search *search, const struct history *history, struct pitch_find *find)
{
	const int row = (int)(search->steps++ % PITCH_BLOCKS);

	take_signs(history_at(history, search->next), search->signs);
	search->next += PITCH_BLOCK;
	compare(search->signs, search->likeness[row]);
	memcpy(search->likeness[row + PITCH_BLOCKS], search->likeness[row], PITCH_LAGS);

	*find = (struct pitch_find){ 0 };
	for (int index = 0; index < SYLLABLE_COUNT && search->steps >= PITCH_BLOCKS; index++) {
		int16_t *matches = search->matches_q8[index], *middle = matches + PITCH_PEAK_REACH;

		memmove(matches + 1, matches, sizeof(*matches) * 2 * PITCH_PEAK_REACH);
		matches[0] = (int16_t)match_q8(search->likeness + row + 1, search->lags[index]);
		if (*middle <= find->match_q8 || !peaks(middle))
			continue;
		find->syllable = index;
		find->start = search->next - SYLLABLE_SAMPLES - PITCH_PEAK_REACH * PITCH_BLOCK +
			      peak_offset(middle);
		find->match_q8 = *middle;
	}
}

int pitch_opening_q8(const struct pitch_search *search, const struct history *history, int syllable,
		     int64_t start)
{
	/* The first period has none before it. */
	const int first = 2, end = PITCH_OPENING_SAMPLES / PITCH_BLOCK;
	uint64_t signs[PITCH_SIGN_WORDS] = { 0 };
	int8_t likeness[PITCH_LAGS];
	int sum = 0;

	for (int block = first + 1 - PITCH_SIGN_WORDS; block < end; block++) {
		take_signs(history_at(history, start + (int64_t)block * PITCH_BLOCK), signs);
		if (block < first)
			continue;
		compare(signs, likeness);
		sum += likeness[search->lags[syllable][block]];
	}
	return sum * 256 / ((end - first) * BLOCK_SIGNS / 2);
}
