// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/line/dropout.h"
#include "base/ticks.h"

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
#define LONG BLOCKS(200) /* a jitter buffer fades out sooner, or comes back sooner */
#define LEAST_CLAMP BLOCKS(400)
#define LEAST_FADE BLOCKS(100) /* longer than a few lost packets */
#define LEAST_DEPTH BLOCKS(30) /* which a classic suppressor does not reach */
#define LONGEST_GAP BLOCKS(3000) /* shorter than the pause of an end that has no answer */
/* A line that is quiet for longer has gone dead, or was turned down. */
#define LONGEST BLOCKS(8000)

static bool is_clamp(const struct dropout *dropout)
{
	return dropout->falling <= ABRUPT && dropout->faint >= LEAST_CLAMP &&
	       8 * dropout->faint > 7 * dropout->length;
}

static enum dropout_kind ended(const struct dropout *dropout)
{
	if (is_clamp(dropout) || dropout->length > LONGEST_GAP)
		return DROPOUT_NONE;
	if (dropout->fading <= ABRUPT && dropout->length >= LEAST_GATE &&
	    2 * dropout->faint < dropout->length)
		return DROPOUT_GATE;
	return dropout->fading >= LEAST_FADE && dropout->faint >= LEAST_DEPTH ? DROPOUT_FADE :
										DROPOUT_NONE;
}

enum dropout_kind dropout_listen(struct dropout *dropout, int64_t power)
{
	const bool deep = power * DEEP < dropout->peak;
	const bool silent = power * SILENT < dropout->peak || power < SILENCE;
	enum dropout_kind kind;

	if (power * LOW >= dropout->peak || dropout->peak < LEAST_PEAK) {
		const int sinking = power * SINKING < dropout->peak ? dropout->sinking + 1 : 0;

		kind = ended(dropout);
		*dropout = (struct dropout){ .sinking = MIN(sinking, LEAST_SLOW),
					     .peak = dropout->peak +
						     (power - dropout->peak) /
							     (power > dropout->peak ? 4 : 64) };
		return kind;
	}
	dropout->falling += !deep && dropout->falling == dropout->length;
	dropout->going += power * GONE >= dropout->peak && dropout->going == dropout->length;
	dropout->fading += !silent && dropout->fading == dropout->length;
	dropout->faint += deep && !silent;
	if (++dropout->length == LONGEST)
		*dropout = (struct dropout){ 0 };
	return is_clamp(dropout) ? DROPOUT_CLAMP : DROPOUT_NONE;
}

bool dropout_is_gradual(const struct dropout *dropout)
{
	return dropout->going >= ABRUPT;
}

bool dropout_is_slow(const struct dropout *dropout)
{
	return dropout_is_gradual(dropout) && dropout->sinking >= LEAST_SLOW &&
	       dropout->falling >= LEAST_SLOW;
}

bool dropout_is_long(const struct dropout *dropout)
{
	return dropout->going > ABRUPT && dropout->length >= LONG && dropout->faint >= LEAST_DEPTH;
}
