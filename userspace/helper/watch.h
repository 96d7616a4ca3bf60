/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A thread that raises the warnings about who uses the card and the real devices. It follows the
 * sound server during a call and until the call's programs are done, and otherwise never wakes.
 */
#ifndef DOV_HELPER_WATCH_H
#define DOV_HELPER_WATCH_H

#include "helper/helper.h"
#include "sound/card.h"

struct watch;

/* @card is as in struct config. Returns NULL when out of resources. */
struct watch *watch_start(struct helper *helper, int card);
/* Takes NULL. */
void watch_stop(struct watch *watch);

/* These are for the audio thread, and never wait or allocate. */

/* @card is NULL for another line. To say the same again costs nothing. */
void watch_note(struct watch *watch, enum call_state state, const struct card_state *card);
/* That holds until the next watch_note(). */
void watch_note_card_gone(struct watch *watch);

#endif
