/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A filter that undoes what a gain for each harmonic cannot: a line's filters smear each symbol
 * into its neighbours, and so does reading it a little early or late. It learns from known frames,
 * by least mean squares, and starts out changing nothing.
 */
#ifndef DOV_MODEM_NARROW_EQUALISER_H
#define DOV_MODEM_NARROW_EQUALISER_H

#include "modem/narrow/channel.h"

#define EQUALISER_TAPS 32
/* Its input starts this many samples before a frame, and is EQUALISER_TAPS longer. */
#define EQUALISER_LEAD (EQUALISER_TAPS / 2)

struct equaliser {
	int32_t change_q22[EQUALISER_TAPS]; /* from the filter that changes nothing */
	int learnt; /* on how many samples, as long as that matters */
};

/* Filters a frame and takes it apart, as waveform_analyse() does. */
int equaliser_analyse(const struct equaliser *eq, const struct waveform *wave, const int16_t *in,
		      struct iq *slots);

/*
 * Learns from the set @symbols of the frame in @in, for which equaliser_analyse() gave @slots and
 * @level, and channel_measure() gave @measured.
 */
void equaliser_learn(struct equaliser *eq, const struct waveform *wave, const int16_t *in,
		     const struct iq *slots, int level, const struct channel *measured,
		     const uint8_t *digits, uint32_t symbols);

#endif
