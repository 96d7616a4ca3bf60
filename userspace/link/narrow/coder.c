// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "fec/spread.h"
#include "link/narrow/coder.h"
#include "link/narrow/numbered.h"
#include "link/narrow/paper.h"

struct coder {
	struct conv_decoder *conv;
	struct codebook *small, *large;
};

void coder_encode(const struct format *format, const uint8_t *bytes, uint8_t *digits)
{
	uint8_t white[MODE_MAX_FRAME_BYTES];

	memcpy(white, bytes, format->mode->frame_bytes);
	spread_whiten(white, format->mode->frame_bytes);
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

bool coder_decode(struct coder *coder, const struct format *format, const struct soft *soft,
		  uint8_t *bytes)
{
	const int8_t *values = soft->value + 2 * format->header.slots;

	if (!soft->per_nat_q8)
		return false;
	if (!format->mode->paper)
		numbered_decode(format, coder->conv, values, bytes);
	else if (!paper_decode(format,
			       format->spec->codebook == CODEBOOK_64 ? coder->small : coder->large,
			       values, bytes))
		return false;
	spread_whiten(bytes, format->mode->frame_bytes);
	return true;
}

bool coder_next(struct coder *coder, const struct format *format, uint8_t *bytes)
{
	int cost;

	if (format->mode->paper || !conv_next(coder->conv, bytes, &cost))
		return false;
	spread_whiten(bytes, format->mode->frame_bytes);
	return true;
}

int coder_weigh(struct coder *coder, const struct format *format, const struct soft *soft,
		uint8_t *bytes)
{
	uint8_t digits[WAVEFORM_MAX_SLOTS];

	if (!coder_decode(coder, format, soft, bytes))
		return INT_MIN;
	coder_encode(format, bytes, digits);
	/* The decoder was free to choose the frame's own bits, so they prove nothing. */
	return soft_agreement(soft, digits, format->header.slots, waveform_slots(&format->wave)) -
	       8 * format->mode->frame_bytes;
}
