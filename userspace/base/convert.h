/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Converts one channel of sound from one rate to another. All resampling goes through here. */
#ifndef DOV_BASE_CONVERT_H
#define DOV_BASE_CONVERT_H

#include <stddef.h>
#include <stdint.h>

/* speexdsp's qualities: how much of the lower rate's band stays flat, and the delay in samples. */
enum convert_quality {
	CONVERT_ROUGH = 1, /* 50 %, 8 */
	CONVERT_QUICK = 2, /* 16 */
	CONVERT_VOICE = 3, /* 80 %, 24 */
	CONVERT_GOOD = 5, /* 85 %, 40 */
	CONVERT_EXACT = 8, /* 92 %, 80 */
};

struct convert;

/* @from and @to are any ratio's terms. Equal ones make a copy. Returns NULL when out of memory. */
struct convert *convert_create_with(int from, int to, enum convert_quality quality);
/* The same for live speech, with CONVERT_QUICK. */
struct convert *convert_create(int from, int to);
/* Forgets first. Takes NULL too. */
void convert_destroy(struct convert *convert);

/*
 * Goes on at another ratio, with terms up to 65535, and never as a mere copy. It allocates unless
 * it has had a ratio that needs as much memory.
 */
void convert_set_ratio(struct convert *convert, int from, int to);

/* In samples of the input. */
int convert_delay(const struct convert *convert);
/* Before the first samples: leaves that delay out of the output. */
void convert_skip_delay(struct convert *convert);

/* Takes up to *@count samples, and leaves there how many. Returns how many of @room it filled. */
size_t convert_some(struct convert *convert, const int16_t *in, size_t *count, int16_t *out,
		    size_t room);
/* Takes all @count samples, which must make a whole number in @out. */
void convert_process(struct convert *convert, const int16_t *in, size_t count, int16_t *out);

/* Overwrites the sound that it holds, and starts afresh. */
void convert_forget(struct convert *convert);

#endif
