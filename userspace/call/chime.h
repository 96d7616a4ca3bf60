/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The chime: a plain tone, and telling it from the rest of the line. */
#ifndef DOV_CALL_CHIME_H
#define DOV_CALL_CHIME_H

#include <stdint.h>

enum line_sound {
	SOUND_NONE,
	SOUND_FADED, /* none, but only by degrees; which one block cannot show */
	SOUND_TONE,
	SOUND_SIGNAL, /* or anything else */
};

/* Each takes one block of the line, which holds whole periods of the tone. */
void chime_send(int16_t *line, int rate);
enum line_sound chime_classify(const int16_t *line, int rate);

#endif
