/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * How spoilt each symbol of a wide frame is, judged before its bits are known. What a jitter buffer
 * makes up for a lost packet is as loud as the signal, and would mislead the decoder. But its
 * values lie no nearer to the constellation's points than those of noise.
 */
#ifndef DOV_MODEM_WIDE_FIT_H
#define DOV_MODEM_WIDE_FIT_H

#include "modem/wide/channel.h"

/* A symbol is whole, or noisier than usual. If it is neither, it is erased. */
#define WIDE_GRADES 2

/* For each grade, by how many bits it explains the symbol's values better than noise does. */
struct wide_fit {
	int bits_q8[WIDE_GRADES];
};

/*
 * Brings each band and each symbol of @values to the level that @channel expects, and writes the
 * symbols' fits. Each harmonic has its @bits, and in the first symbol its point in @pilots unless
 * that is zero.
 */
void wide_fit_measure(const struct wide_channel *channel, const uint8_t *bits,
		      const struct iq *pilots, struct wide_slots *values, struct wide_fit *fits);

/* That of the symbol's best grade, and zero if it is erased. */
int wide_fit_best_q8(const struct wide_fit *fit);

/* Writes each symbol's trust. Damage comes in runs, so a symbol's neighbours have a say. */
void wide_fit_trust(const struct wide_fit *fits, int *trust_q8);

#endif
