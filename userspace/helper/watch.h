/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The thread that runs the guard, and tells the helper what it finds. It wakes on the sound
 * server's events and the card's, and with no server and no call it never does.
 */
#ifndef DOV_HELPER_WATCH_H
#define DOV_HELPER_WATCH_H

#include "helper/helper.h"
#include "sound/card.h"

struct watch;

/* @config must outlast it. Returns NULL when out of resources. */
struct watch *watch_start(struct helper *helper, const struct config *config);
/* Leaves its mutes to the restorer. Takes NULL. */
void watch_stop(struct watch *watch);

/* These are for the audio thread, and never wait or allocate. */

/* @card is NULL for another line. To say the same again costs nothing. */
void watch_note(struct watch *watch, const struct call_status *status,
		const struct card_state *card);
/* That holds until the next watch_note(). */
void watch_note_card_gone(struct watch *watch);
/* Whether the server's devices have changed since this was last asked. */
bool watch_take_change(struct watch *watch);

#endif
