// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "fec/crc.h"
#include "fec/rs.h"
#include "link/narrow/paper.h"

#define RS_BITS 6
#define MAX_LENGTH (2 * WAVEFORM_MAX_SYMBOLS)

/*
 * Each erasure guess is another chance for the CRC to pass a wrong frame, and a likelier one the
 * less parity it leaves. With this much left, a guess turns noise into a codeword one time in ten.
 */
#define KEPT_PARITY 4

struct layout {
	int symbols; /* behind the header */
	int per_symbol; /* Reed-Solomon's symbols in each */
	int length, data;
	struct rs rs;
};

static void lay_out(struct layout *layout, const struct format *format)
{
	layout->symbols = format->wave.symbols - format->header.symbols;
	layout->per_symbol = (int)format->spec->codebook / RS_BITS;
	layout->length = layout->symbols * layout->per_symbol;
	layout->data = (format->mode->frame_bytes + 1) * 8 / RS_BITS;
	rs_init(&layout->rs, RS_GF64, layout->length - layout->data);
}

/* Rewrites @count groups of @from bits as groups of @to bits, the most significant first. */
static void regroup(const uint8_t *in, int count, int from, uint8_t *out, int to)
{
	unsigned int held = 0;

	for (int i = 0, bits = 0; i < count; i++) {
		held = held << from | in[i];
		for (bits += from; bits >= to; bits -= to)
			*out++ = held >> (bits - to) & ((1 << to) - 1);
	}
}

void paper_encode(const struct format *format, const uint8_t *bytes, uint8_t *digits)
{
	const int size = format->mode->frame_bytes;
	uint8_t checked[MODE_MAX_FRAME_BYTES + 1], word[MAX_LENGTH] = { 0 };
	struct layout layout;

	lay_out(&layout, format);
	memcpy(checked, bytes, size);
	checked[size] = crc_8(bytes, size);
	regroup(checked, size + 1, 8, word, RS_BITS);
	rs_encode(&layout.rs, word, layout.length);

	for (int s = 0; s < layout.symbols; s++) {
		int index = 0;

		for (int i = 0; i < layout.per_symbol; i++)
			index = index << RS_BITS | word[s * layout.per_symbol + i];
		for (int k = 0; k < CODEBOOK_HARMONICS; k++)
			*digits++ = codebook_digit(format->spec->codebook, index, k);
	}
}

static struct codebook_match match_symbol(const struct codebook *book, const int8_t *soft)
{
	int16_t values[2 * CODEBOOK_HARMONICS];

	/* From the diagonals back to the axes, where the codebook has its digits. */
	for (int i = 0; i < 2 * CODEBOOK_HARMONICS; i += 2) {
		values[i] = soft[i] + soft[i + 1];
		values[i + 1] = soft[i + 1] - soft[i];
	}
	return codebook_search(book, values);
}

/* Returns the least certain symbol, and takes it out of the running. */
static int take_weakest(int32_t *margins, int symbols)
{
	int weakest = 0;

	for (int s = 1; s < symbols; s++)
		if (margins[s] < margins[weakest])
			weakest = s;
	margins[weakest] = INT32_MAX;
	return weakest;
}

bool paper_decode(const struct format *format, const struct codebook *book, const int8_t *soft,
		  uint8_t *bytes)
{
	const int size = format->mode->frame_bytes;
	uint8_t received[MAX_LENGTH] = { 0 }, erasures[MAX_LENGTH];
	int32_t margins[WAVEFORM_MAX_SYMBOLS] = { 0 };
	struct layout layout;

	lay_out(&layout, format);
	for (int s = 0; s < layout.symbols; s++) {
		struct codebook_match match = match_symbol(book, soft + 2 * CODEBOOK_HARMONICS * s);

		margins[s] = match.margin;
		for (int i = layout.per_symbol - 1; i >= 0; i--, match.index >>= RS_BITS)
			received[s * layout.per_symbol + i] = match.index % RS_GF64;
	}

	/* Two erasures cost as much parity as one error, so each guess adds two. */
	for (int wanted = 0, erased = 0; wanted <= layout.length - layout.data - KEPT_PARITY;
	     wanted += 2) {
		uint8_t word[MAX_LENGTH], checked[MODE_MAX_FRAME_BYTES + 1] = { 0 };

		while (erased < wanted) {
			int first = take_weakest(margins, layout.symbols) * layout.per_symbol;

			for (int i = 0; i < layout.per_symbol; i++)
				erasures[erased++] = first + i;
		}
		memcpy(word, received, sizeof(word));
		if (rs_decode(&layout.rs, word, layout.length, erasures, erased) < 0)
			continue;
		regroup(word, layout.data, RS_BITS, checked, 8);
		if (crc_8(checked, size) == checked[size]) {
			memcpy(bytes, checked, size);
			return true;
		}
	}
	return false;
}
