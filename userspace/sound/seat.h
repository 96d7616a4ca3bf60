/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Whose turn it is with a card, when several people are logged in. logind names the user at the
 * screen in the ACL of /dev/dovN, so each change of user is a change of that file's attributes.
 */
#ifndef DOV_SOUND_SEAT_H
#define DOV_SOUND_SEAT_H

enum seat {
	SEAT_EMPTY,
	SEAT_OURS,
	SEAT_ANOTHERS,
};

enum seat seat_of_card(int card);

/* A descriptor that can be read after a change of the card's attributes, or -1. */
int seat_watch(int card);
/* Wakes the helper that has the card through its seat_watch(), so that it looks at the seat. */
void seat_knock(int card);

#endif
