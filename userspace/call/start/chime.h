/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The chime: a low tone and a high one, and telling it from the rest of the line. */
#ifndef DOV_CALL_START_CHIME_H
#define DOV_CALL_START_CHIME_H

#include "call/line/activity.h"

/* The fields are private. All zeros has sent none. */
struct chime {
	int pitch; /* of the high tone */
	unsigned int blocks;
	bool low, high; /* sounded in the latest block */
};

enum chime_form {
	CHIME_NONE,
	/* A classic suppressor takes the high tone for speech, and goes on muffling the hello. */
	CHIME_BARE,
	CHIME_MASKED, /* with the high tone */
};

/* Until the first chime, the frames that we send pick its pitch, so that the far end's differs. */
void chime_stir(struct chime *chime, const uint8_t *bytes, int count);

/* Takes every outgoing block, and fades from what it holds to the chime, or back. */
void chime_send(struct chime *chime, int16_t *line, int rate, enum chime_form form);
/* Takes an incoming block. */
enum line_sound chime_classify(const int16_t *line, int rate);

#endif
