// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/hollow.h"
#include "call/call.h"

#define BLOCKS(ms) ((ms) / CALL_BLOCK_MS)

/* Ratios of power to the peak's. A signal's own envelope dips by 18 dB at most. */
#define SINKING 10 /* 10 dB */
#define LOW 100 /* 20 dB */
#define DEEP 400 /* 26 dB */
#define GONE 10000 /* 40 dB */
#define SILENT 300000 /* 55 dB */
#define SILENCE 4 /* however weak the signal */
#define LEAST_PEAK 1000 /* -60 dBFS: anything less is the line's own noise */

#define ABRUPT BLOCKS(50) /* a codec rings for this long */
#define LEAST_SLOW BLOCKS(20) /* from SINKING to LOW, and again to DEEP */
#define LEAST_GATE BLOCKS(120) /* longer than a silence that the paper's method inserts */
#define LEAST_CLAMP BLOCKS(400)
#define LEAST_FADE BLOCKS(100) /* longer than a few lost packets */
#define LEAST_DEPTH BLOCKS(30) /* which a classic suppressor does not reach */
#define LONGEST_GAP BLOCKS(3000) /* shorter than the pause of an end that has no answer */
/* A line that is quiet for longer has gone dead, or was turned down. */
#define LONGEST BLOCKS(8000)

static bool is_clamp(const struct hollow *hollow)
{
	return hollow->falling <= ABRUPT && hollow->faint >= LEAST_CLAMP &&
	       8 * hollow->faint > 7 * hollow->length;
}

static enum hollow_kind ended(const struct hollow *hollow)
{
	if (is_clamp(hollow) || hollow->length > LONGEST_GAP)
		return HOLLOW_NONE;
	if (hollow->fading <= ABRUPT && hollow->length >= LEAST_GATE &&
	    2 * hollow->faint < hollow->length)
		return HOLLOW_GATE;
	return hollow->fading >= LEAST_FADE && hollow->faint >= LEAST_DEPTH ? HOLLOW_FADE :
									      HOLLOW_NONE;
}

enum hollow_kind hollow_listen(struct hollow *hollow, int64_t power)
{
	const bool deep = power * DEEP < hollow->peak;
	const bool silent = power * SILENT < hollow->peak || power < SILENCE;
	enum hollow_kind kind;

	if (power * LOW >= hollow->peak || hollow->peak < LEAST_PEAK) {
		const int sinking = power * SINKING < hollow->peak ? hollow->sinking + 1 : 0;

		kind = ended(hollow);
		*hollow = (struct hollow){ .sinking = MIN(sinking, LEAST_SLOW),
					   .peak = hollow->peak +
						   (power - hollow->peak) /
							   (power > hollow->peak ? 4 : 64) };
		return kind;
	}
	hollow->falling += !deep && hollow->falling == hollow->length;
	hollow->going += power * GONE >= hollow->peak && hollow->going == hollow->length;
	hollow->fading += !silent && hollow->fading == hollow->length;
	hollow->faint += deep && !silent;
	if (++hollow->length == LONGEST)
		*hollow = (struct hollow){ 0 };
	return is_clamp(hollow) ? HOLLOW_CLAMP : HOLLOW_NONE;
}

bool hollow_is_gradual(const struct hollow *hollow)
{
	return hollow->going >= ABRUPT;
}

bool hollow_is_slow(const struct hollow *hollow)
{
	return hollow_is_gradual(hollow) && hollow->sinking >= LEAST_SLOW &&
	       hollow->falling >= LEAST_SLOW;
}
