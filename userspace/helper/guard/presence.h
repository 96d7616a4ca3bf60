/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Whether a program uses each of the card's two streams, through the sound server or directly, and
 * whether the card has vanished under one. No I/O. Times are in nanoseconds.
 */
#ifndef DOV_HELPER_GUARD_PRESENCE_H
#define DOV_HELPER_GUARD_PRESENCE_H

#include "helper/guard/scene.h"

/* What the audio thread knows of the card. */
struct presence_card {
	bool playing, recording; /* that stream runs */
	bool gone; /* from the kernel */
};

/* It starts as all zeros. */
struct presence {
	bool playing, recording; /* a program does */
	bool direct; /* one does so without the server */
	bool vanished;

	int64_t plays_from, records_from; /* when a program on the card itself counts, or 0 */
	int64_t used_at; /* when the card was last in use, or 0 */
	bool had_playback, had_capture; /* the server listed it for a caller */
};

void presence_update(struct presence *presence, struct scene *scene,
		     const struct presence_card *card);

#endif
