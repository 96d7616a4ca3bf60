/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A cmocka fixture round lab/rig.h, and the assertions that unit tests make of a call. */
#ifndef DOV_TESTS_ENDS_H
#define DOV_TESTS_ENDS_H

#include "lab/rig.h"

/* Its lines are clean. For others, call rig_set_line(). */
extern struct rig scene;

/* The mean powers of each party during the latest ends_run(), in dB above one step. */
double speaker_db(const struct party *end);
double line_db(const struct party *end);

/*
 * All three parties have mode 3200, speech and no engine yet. The teardown fails if any of them has
 * accepted a frame that was not sent so.
 */
int ends_setup(void **state);
int ends_teardown(void **state);
#define ENDS_TEST(name) cmocka_unit_test_setup_teardown(name, ends_setup, ends_teardown)

/* Gives the end a new engine, and starts its streams. */
void end_start(struct party *end);
/* Has each hear the other directly, with no line between them. */
void ends_connect(struct party *a, struct party *b);

void ends_run(int ms);
/* Runs until @end is in that state, which must take at most @limit_ms. Returns the time taken. */
int ends_await(const struct party *end, enum call_state state, int limit_ms);
/* Runs until @a and @b are secure with the same digits, and their tones have died away. */
void ends_await_secure(const struct party *a, const struct party *b);
/* Starts the first two ends, and awaits that. */
void ends_call(void);

/* Runs for a while, and returns whether @listener's speaker had speech. */
bool end_hears_speech(const struct party *listener);

#endif
