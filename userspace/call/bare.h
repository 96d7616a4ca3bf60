/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Carries sound as it is between the person's rate and the line's, whichever that is. */
#ifndef DOV_CALL_BARE_H
#define DOV_CALL_BARE_H

#include <stdbool.h>

#include "base/convert.h"

#define BARE_RATES 3

/* The fields are private. */
struct bare {
	int voice_rate;
	struct convert *from_line[BARE_RATES], *to_line[BARE_RATES];
};

/* Returns 0 or -ENOMEM. Either way, release it afterwards. */
int bare_init(struct bare *bare, int voice_rate);
void bare_release(struct bare *bare);

/* Each converts a block. */
void bare_from_line(struct bare *bare, const int16_t *line, int line_rate, int16_t *speaker);
void bare_to_line(struct bare *bare, const int16_t *mic, int line_rate, int16_t *line);

/* Whether a block at that rate holds more than a quiet line does. */
bool bare_has_sound(const int16_t *block, int rate);

/* Overwrites the sound that is on its way. */
void bare_forget(struct bare *bare);

#endif
