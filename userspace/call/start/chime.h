/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The chime: a low tone and a high one, and telling it from the rest of the line. */
#ifndef DOV_CALL_START_CHIME_H
#define DOV_CALL_START_CHIME_H

#include "call/line/activity.h"

/* The fields are private. All zeros has sent none. */
struct chime {
	int pitch; /* of the high tone */
	unsigned int blocks;
};

/* Until the first chime, the frames that we send pick its pitch, so that the far end's differs. */
void chime_stir(struct chime *chime, const uint8_t *bytes, int count);

/*
 * Each takes one block of the line. Only a @masked chime has the high tone: a classic suppressor
 * takes that for speech, and then goes on muffling the band that the hello filled.
 */
void chime_send(struct chime *chime, int16_t *line, int rate, bool masked);
enum line_sound chime_classify(const int16_t *line, int rate);

#endif
