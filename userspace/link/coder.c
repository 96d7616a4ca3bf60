// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "link/coder.h"
#include "link/numbered.h"
#include "link/paper.h"

struct coder {
	struct conv_decoder *conv;
	struct codebook *small, *large;
};

/* Keeps runs of equal bytes from making a steady tone, and silence from decoding as zeros. */
static void whiten(uint8_t *bytes, int size)
{
	uint8_t mask = 0;

	for (int i = 0; i < size; i++) {
		mask = mask * 109 + 57;
		bytes[i] ^= mask;
	}
}

void coder_encode(const struct format *format, const uint8_t *bytes, uint8_t *digits)
{
	uint8_t white[MODE_MAX_FRAME_BYTES];

	memcpy(white, bytes, format->mode->frame_bytes);
	whiten(white, format->mode->frame_bytes);
	memcpy(digits, format->header.digits, format->header.slots);
	if (format->mode->paper)
		paper_encode(format, white, digits + format->header.slots);
	else
		numbered_encode(format, white, digits + format->header.slots);
}

struct coder *coder_create(void)
{
	struct coder *coder = calloc(1, sizeof(*coder));

	if (!coder)
		return NULL;
	coder->conv = conv_create();
	coder->small = codebook_create(CODEBOOK_64);
	coder->large = codebook_create(CODEBOOK_4096);
	if (coder->conv && coder->small && coder->large)
		return coder;
	coder_destroy(coder);
	return NULL;
}

void coder_destroy(struct coder *coder)
{
	if (!coder)
		return;
	conv_destroy(coder->conv);
	codebook_destroy(coder->small);
	codebook_destroy(coder->large);
	free(coder);
}

/* As conv_decode(), or -1. */
static int decode_paper(const struct coder *coder, const struct format *format, const int8_t *soft,
			uint8_t *bytes)
{
	const struct codebook *book =
		format->spec->codebook == CODEBOOK_64 ? coder->small : coder->large;
	uint8_t digits[WAVEFORM_MAX_SLOTS];
	int cost = 0;

	if (!paper_decode(format, book, soft, bytes))
		return -1;
	paper_encode(format, bytes, digits);
	for (int i = 0; i < format_data_slots(format); i++, soft += 2)
		cost += abs(soft[0]) - soft[0] * digit_x(digits[i]) + abs(soft[1]) -
			soft[1] * digit_y(digits[i]);
	return cost / 2;
}

int coder_decode(struct coder *coder, const struct format *format, const struct soft *soft,
		 uint8_t *bytes)
{
	const int8_t *values = soft->value + 2 * format->header.slots;
	const int count = 2 * format_data_slots(format);
	int weight = 0, cost;

	for (int i = 0; i < count; i++)
		weight += abs(values[i]);
	if (!weight)
		return CODER_NO_GUESS;

	cost = format->mode->paper ? decode_paper(coder, format, values, bytes) :
				     numbered_decode(format, coder->conv, values, bytes);
	if (cost < 0)
		return CODER_NO_GUESS;
	whiten(bytes, format->mode->frame_bytes);
	return cost * 4096 / weight;
}

bool coder_next(struct coder *coder, const struct format *format, uint8_t *bytes)
{
	int cost;

	if (format->mode->paper || !conv_next(coder->conv, bytes, &cost))
		return false;
	whiten(bytes, format->mode->frame_bytes);
	return true;
}
