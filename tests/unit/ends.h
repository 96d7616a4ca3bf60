/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Call engines on perfect lines, which a test can cut, rewire and tap. */
#ifndef DOV_TESTS_ENDS_H
#define DOV_TESTS_ENDS_H

#include "call/call.h"

#define ENDS 3
#define END_FRAME_MEMORY 64
#define END_BLOCK_MS (CALL_BLOCK_TICKS * 1000 / NARROW_RATE)

struct end {
	struct call_config config; /* may be changed until end_start() */
	struct call *call;
	struct call_status status; /* after the latest block */
	unsigned int events; /* all so far; a test may clear them */
	struct key identity, public;
	const struct end *trusts; /* under the name "friend" */
	uint8_t ephemeral; /* if not 0, every byte of each ephemeral key */

	bool talking; /* the microphone has speech, or else silence */
	const int16_t *hears; /* a block: another end's line_out, the test's own, or NULL */
	int16_t mic[CALL_BLOCK_TICKS], speaker[CALL_BLOCK_TICKS], line_out[CALL_BLOCK_TICKS];
	/* The mean powers during the latest ends_run(), in dB above one step. */
	double speaker_db, line_db;

	uint8_t sent[END_FRAME_MEMORY][MODE_MAX_PAYLOAD_BYTES]; /* by index */
	int frames_sent, frames_received;
};

/* The first two hear each other. Every frame that an end accepts is held equal to the one sent. */
extern struct end ends[ENDS];

/* As cmocka's setup and teardown. The ends have mode 3200 and no engine yet. */
int ends_setup(void **state);
int ends_teardown(void **state);
#define ENDS_TEST(name) cmocka_unit_test_setup_teardown(name, ends_setup, ends_teardown)

/* Gives the end a new engine, and starts its streams. */
void end_start(struct end *end);
void ends_connect(struct end *a, struct end *b);

void ends_run(int ms);
/* Runs until @end is in that state, which must take at most @limit_ms. Returns the time taken. */
int ends_await(const struct end *end, enum call_state state, int limit_ms);
/* Runs until @a and @b are secure with the same digits, and their tones have died away. */
void ends_await_secure(const struct end *a, const struct end *b);
/* Starts the first two ends, and awaits that. */
void ends_call(void);

/* Runs for a while, and returns whether @listener's speaker had speech. */
bool end_hears_speech(const struct end *listener);

#endif
