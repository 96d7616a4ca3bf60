// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "fec/spread.h"
#include "link/voiced/code.h"
#include "modem/voiced/phase.h"

/* Near the golden section of every syllable's bits, and prime to their number. */
#define STRIDE 125

static enum conv_rate rate_of(enum mode_id mode)
{
	return mode == MODE_700_VOICED ? CONV_THIRD : CONV_HALF;
}

static int find_places(enum mode_id mode, const struct syllable *syllable, int16_t *places)
{
	const int coded = mode_get(mode)->frame_bytes * 8 * (int)rate_of(mode);
	const int sent = 2 * (syllable_slots(syllable) - SYLLABLE_PILOTS);

	spread_places(coded, sent, STRIDE, places);
	/* They step over the pilots. */
	for (int i = 0; i < coded; i++)
		if (places[i] >= 0)
			places[i] += 2 * (1 + places[i] / 2 / (SYLLABLE_PILOT_SPACING - 1));
	return coded;
}

void voiced_encode(enum mode_id mode, const struct syllable *syllable, const uint8_t *bytes,
		   uint8_t *digits)
{
	uint8_t white[CONV_MAX_BYTES], coded[CONV_MAX_CODED_BITS],
		bits[2 * SYLLABLE_MAX_SLOTS] = { 0 };
	int16_t places[CONV_MAX_CODED_BITS];
	const int count = find_places(mode, syllable, places), size = mode_get(mode)->frame_bytes;

	memcpy(white, bytes, size);
	spread_whiten(white, size);
	conv_encode(rate_of(mode), white, size, coded);
	for (int i = 0; i < count; i++)
		if (places[i] >= 0)
			bits[places[i]] = coded[i];
	for (int i = 0; i < syllable_slots(syllable); i++)
		digits[i] = syllable_is_pilot(i) ?
				    phase_pilots[VOICED_KIND(mode)][i / SYLLABLE_PILOT_SPACING] :
				    bits[2 * i] ^ (3 * bits[2 * i + 1]);
}

/* In bits, how much likelier than a tossed coin a soft value makes the bit that it favours. */
static int favour_q8(int value)
{
	const int doubt = MAX(4 * VOICED_SOFT_NAT - abs(value), 0);

	/* log2(1 + e^-x) is near (1 - x / 4)^3. */
	return 256 -
	       doubt * doubt * doubt * 4 / (VOICED_SOFT_NAT * VOICED_SOFT_NAT * VOICED_SOFT_NAT);
}

int voiced_decode(struct conv_decoder *decoder, enum mode_id mode, const struct syllable *syllable,
		  const struct voiced_soft *soft, uint8_t *bytes)
{
	const int size = mode_get(mode)->frame_bytes, bits_per_nat_q8 = 369;
	int8_t coded[CONV_MAX_CODED_BITS];
	int16_t places[CONV_MAX_CODED_BITS];
	const int count = find_places(mode, syllable, places);
	int evidence_q8 = 0;

	for (int i = 0; i < count; i++) {
		coded[i] = places[i] < 0 ? 0 : soft->value[places[i]];
		evidence_q8 += favour_q8(coded[i]);
	}
	evidence_q8 -= conv_decode(decoder, rate_of(mode), coded, size, bytes) * bits_per_nat_q8 /
		       VOICED_SOFT_NAT;
	spread_whiten(bytes, size);
	/* The decoder was free to choose the frame's own bits, so they prove nothing. */
	return evidence_q8 / 256 - 8 * size;
}

bool voiced_decode_next(struct conv_decoder *decoder, enum mode_id mode, uint8_t *bytes)
{
	int cost;

	if (!conv_next(decoder, bytes, &cost))
		return false;
	spread_whiten(bytes, mode_get(mode)->frame_bytes);
	return true;
}
