/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Frames to samples: error correction, modulation and the envelope. */
#ifndef DOV_LINK_TX_H
#define DOV_LINK_TX_H

#include <stdint.h>

#include "link/mode.h"

/* Above NARROW_RATE the signal comes this many ticks late, for the sake of its filters. */
#define LINK_TX_DELAY 16

struct link_tx;

/* Returns NULL when out of memory. Nothing is allocated afterwards. */
struct link_tx *link_tx_create(void);
/* Takes NULL. */
void link_tx_destroy(struct link_tx *tx);

/* NARROW_RATE, as at first, LINE_MID_RATE or LINE_MAX_RATE. It must hold the modes sent. */
void link_tx_set_rate(struct link_tx *tx, int rate);

/*
 * The envelope keeps a line's voice detector open, and is on by default. The paper's method is to
 * turn it off and pause in place of every Nth frame.
 */
void link_tx_set_envelope(struct link_tx *tx, bool on);

/* Whether mode 700 goes in the form of link/narrow/raised.h. At first it does not. */
void link_tx_set_raised(struct link_tx *tx, bool on);

/* While this is on, the amplitude glides down to half. At first it is off. */
void link_tx_set_soft(struct link_tx *tx, bool on);

/*
 * Turns the mode's frame_bytes into frame_ticks of samples. The bytes may be anything: the link
 * whitens them. Any mode may follow any other at once, and so may a pause of any length.
 */
void link_tx_frame(struct link_tx *tx, enum mode_id mode, const uint8_t *bytes, int16_t *samples);

/* Writes the last frame's very end, and then silence: @ticks in all, no more than a frame has. */
void link_tx_pause(struct link_tx *tx, int ticks, int16_t *samples);

#endif
