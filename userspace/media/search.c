// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "media/container.h"
#include "media/search.h"

/* So many bytes at each place are looked up in a table, before any closer look. */
#define SIEVE_BYTES 5
/* Two frames are compared in so many bytes, which lie as far from their starts. */
#define COMPARED_BYTES 32
#define MOST_PROOF 48

/* The formats that have too short a mark, or none. */
static const struct row {
	unit_fn *unit;
	uint16_t sync, sync_mask; /* of the first two bytes */
	uint32_t steady; /* the bits of the first four that all frames share */
	int proof; /* frames; over a third will do if the input ends with the last */
} rows[] = {
	{ unit_mp3, 0xffe0, 0xffe0, 0xffff0c00, 12 },
	{ unit_aac, 0xfff0, 0xfff6, 0xfffffdc0, 12 },
	{ unit_ac3, 0x0b77, 0xffff, 0xffff0000, 6 },
	{ unit_ts, 0x4700, 0xff00, 0xff000000, 24 },
	{ unit_gsm, 0xd000, 0xf000, 0xf0000000, MOST_PROOF },
	{ unit_mpeg, 0x0000, 0xffff, 0xffffff00, 6 },
	{ unit_wavpack, 0x7776, 0xffff, 0xffffffff, 1 },
};

/* In a sieve, the bits below this are those of the rows. */
#define FIRST_MARK ARRAY_SIZE(rows)

struct search {
	struct spool *spool;
	/* For each byte at each distance from a place, a bit for all that may start there. */
	uint64_t sieve[SIEVE_BYTES][256];
	int64_t walked[ARRAY_SIZE(rows)]; /* no such row starts before this */
};

/* Where the frame after that at @at starts, or 0 if the row ends. */
static int64_t next_frame(struct spool *spool, const struct row *row, int64_t at)
{
	const int64_t next = at + row->unit(spool, at);
	const int64_t changed = spool_be(spool, at, 4) ^ spool_be(spool, next, 4);

	return !(changed & row->steady) && row->unit(spool, next) ? next : 0;
}

static bool are_alike(const uint8_t *one, const uint8_t *other)
{
	int alike = 0;

	for (int i = 0; i < COMPARED_BYTES; i++)
		alike += one[i] >> 4 == other[i] >> 4;
	return alike >= COMPARED_BYTES / 4;
}

/*
 * A steady tone that once looks like a frame does so for ever, so only those count that are unlike
 * all before them. Moves @at to the last frame that was looked at.
 */
static bool proves(struct spool *spool, const struct row *row, int64_t *at)
{
	uint8_t seen[MOST_PROOF][COMPARED_BYTES];
	int count = 0;

	if (!row->unit(spool, *at))
		return false;
	for (int64_t next; count < row->proof; *at = next) {
		const uint8_t *bytes = spool_at(spool, *at + COMPARED_BYTES);
		int i = 0;

		while (i < count && !are_alike(seen[i], bytes))
			i++;
		if (i == count)
			memcpy(seen[count++], bytes, COMPARED_BYTES);
		next = next_frame(spool, row, *at);
		if (!next)
			break;
	}
	explicit_bzero(seen, count * sizeof(*seen));
	return count == row->proof ||
	       (count > row->proof / 3 && *at + row->unit(spool, *at) == spool->size);
}

bool search_is_row(struct spool *spool, int64_t at, unit_fn *except)
{
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		int64_t last = at;

		if (rows[i].unit != except && proves(spool, &rows[i], &last))
			return true;
	}
	return false;
}

static void allow(struct search *search, size_t bit, int distance, uint8_t value, uint8_t mask)
{
	for (int byte = 0; byte < 256; byte++)
		if ((byte & mask) == (value & mask))
			search->sieve[distance][byte] |= UINT64_C(1) << bit;
}

static void allow_mark(struct search *search, size_t bit, const char *mark, int size)
{
	for (int i = 0; i < SIEVE_BYTES; i++)
		allow(search, bit, i, mark[MIN(i, size)], i < size && mark[i] != '?' ? 0xff : 0);
}

static void make_sieve(struct search *search)
{
	const struct container *container;

	for (size_t bit = 0; bit < ARRAY_SIZE(rows); bit++) {
		const struct row *row = &rows[bit];

		allow(search, bit, 0, row->sync >> 8, row->sync_mask >> 8);
		allow(search, bit, 1, row->sync, row->sync_mask);
		/* Or every byte of silence would pass for the start of an MPEG stream. */
		allow(search, bit, 2, 1, row->sync ? 0 : 0xff);
		for (int i = 3; i < SIEVE_BYTES; i++)
			allow(search, bit, i, 0, 0);
	}
	allow_mark(search, FIRST_MARK, "ID3", 3);
	for (size_t i = 0; (container = container_marked(i)); i++)
		allow_mark(search, MIN(FIRST_MARK + 1 + i, 63), container->mark,
			   container->mark_size);
}

/* Returns what may start at @at, after moving that to the next place where anything may. */
static uint64_t sift(struct search *search, int64_t *at)
{
	for (; *at < search->spool->size; *at += SPOOL_VIEW - SIEVE_BYTES) {
		const uint8_t *bytes = spool_at(search->spool, *at);

		for (int i = 0; i < SPOOL_VIEW - SIEVE_BYTES; i++) {
			uint64_t bits = UINT64_MAX;

			for (int distance = 0; distance < SIEVE_BYTES; distance++)
				bits &= search->sieve[distance][bytes[i + distance]];
			if (bits) {
				*at += i;
				return bits;
			}
		}
	}
	return 0;
}

static bool is_marked(struct spool *spool, int64_t at)
{
	const int64_t tag = unit_tag(spool, at);
	const struct container *container = container_at(spool, at + tag, true);

	return container && (tag || container->mark);
}

/* Whether @at is the start of the sound in a WAV, a CAF, a Wave64 or an AIFF. */
static bool is_first_sample(struct spool *spool, int64_t at)
{
	for (int header = 8; header <= MIN(24, at); header += 8)
		if (spool_has(spool, at - header, "data") || spool_has(spool, at - header, "SSND"))
			return true;
	return false;
}

static bool starts_row(struct search *search, size_t index, int64_t at)
{
	int64_t last = at;

	if (at < search->walked[index])
		return false;
	if (proves(search->spool, &rows[index], &last)) {
		if (!is_first_sample(search->spool, at))
			return true;
		/* These frames are the file's own sound. */
		for (int64_t next; (next = next_frame(search->spool, &rows[index], last));)
			last = next;
	}
	search->walked[index] = last + 1;
	return false;
}

int64_t search_file(struct spool *spool, int64_t from)
{
	struct search search = { .spool = spool };
	uint64_t bits;

	make_sieve(&search);
	for (int64_t at = from; (bits = sift(&search, &at)) && at < spool->size; at++) {
		if (bits >> FIRST_MARK && is_marked(spool, at))
			return at;
		for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
			if (bits >> i & 1 && starts_row(&search, i, at))
				return at;
	}
	return spool->size;
}
