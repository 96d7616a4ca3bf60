/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Samples to frames. The receiver is told only which modes to listen for: every frame starts with a
 * header, from which it finds the mode, the timing, the level and each harmonic's phase.
 *
 * The link cannot tell whether a numbered frame is right. It offers its guesses, the likeliest
 * first, and its owner checks the tag or CRC in each. An accepted frame trains the receiver.
 */
#ifndef DOV_LINK_RX_H
#define DOV_LINK_RX_H

#include <stddef.h>

#include "link/reception.h"

struct link_rx;

/* Returns NULL when out of memory. Nothing is allocated afterwards. It listens for no mode yet. */
struct link_rx *link_rx_create(link_offer_fn offer, void *owner);
/* Takes NULL. */
void link_rx_destroy(struct link_rx *rx);

/* @modes is a set of MODE_BIT()s. A change between those modes needs no warning. */
void link_rx_listen(struct link_rx *rx, unsigned int modes);

/* Whether mode 700, if it is listened for, may also come raised. At first it may not. */
void link_rx_listen_raised(struct link_rx *rx, bool on);

/*
 * For good, and to save time: of the narrow modes only 700 is looked for. Otherwise all of them
 * are, whether they are listened for or not, so that any signal shows as a carrier.
 */
void link_rx_only_openings(struct link_rx *rx);

/* NARROW_RATE, as at first, LINE_MID_RATE or LINE_MAX_RATE. The count of ticks goes on. */
void link_rx_set_rate(struct link_rx *rx, int rate);

/* Takes any number of samples. How they are divided over calls does not change the result. */
void link_rx_push(struct link_rx *rx, const int16_t *samples, size_t count);

struct link_quality link_rx_quality(const struct link_rx *rx);

/*
 * By how many dB, in Q8, the line is better than @mode needs to lose about 1 % of its frames, lost
 * packets apart. It is measured if the latest accepted frames were of @mode, from those alone since
 * the mode last changed; it is predicted if they were of its family and allow a prediction; and
 * otherwise it is LINK_NO_MARGIN.
 */
int link_rx_margin(const struct link_rx *rx, enum mode_id mode);

#endif
