/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A real helper with a home of its own, whose clock and random numbers the test makes. The linker
 * wraps a few functions (see build.mk), so that the product needs no hooks for this.
 */
#ifndef DOV_TESTS_PROPERTY_PARTY_H
#define DOV_TESTS_PROPERTY_PARTY_H

#include "helper/helper.h"

struct party;

/* What is seen inside a party. Each may be NULL. */
struct party_taps {
	void (*frame)(struct party *party, const struct call_frame *frame);
	/* @stream depends on the key and the index, and on nothing else. */
	void (*sealed)(struct party *party, uint64_t stream);
	/* A handshake has begun to send its ephemeral key. */
	void (*revealed)(struct party *party);
};

struct party {
	/* Set before party_start(). */
	struct config config;
	struct party_taps taps;
	uint64_t random; /* the state for next_random() */
	const struct mlkem *mlkem; /* or NULL */

	char home[32]; /* in the working folder */
	struct key public;
	struct helper *helper;
	bool key_is_secret; /* that of the present handshake */
	uint64_t frames_without_ml_kem; /* sent or accepted, under keys that do not descend from it
					 */
	struct helper_blocks blocks;
	struct control_report report; /* after the latest step or order */
};

/* In ticks. It is the parties' time since boot. */
extern int64_t party_clock;

uint64_t next_random(uint64_t *state);

/* Ends any helper that it had, as a crash would. The same @identity gives the same key. */
void party_start(struct party *party, const char *home, uint64_t identity);
void party_stop(struct party *party);

void party_step(struct party *party, bool running);
void party_hang_up(struct party *party);
/* Returns the refusal. */
int party_order(struct party *party, const struct control_order *order);
/* As `dov forget`. */
void party_forget(struct party *party, const char *name);

#endif
