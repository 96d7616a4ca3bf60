/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A record of every key stream used in a world, and of the far ends' latest frames. */
#ifndef DOV_TESTS_PROPERTY_FRAMES_H
#define DOV_TESTS_PROPERTY_FRAMES_H

#include "call/call.h"

void frames_reset(void);

/* Returns whether it is new. */
bool frames_note_stream(uint64_t stream);

/* @sender is the far end's own key, and @digits are those that it shows. */
void frames_note_sent(const struct call_frame *frame, const struct key *sender, const char *digits);
bool frames_was_sent(const struct call_frame *frame, const struct key *sender, const char *digits);

#endif
