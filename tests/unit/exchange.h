/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Two handshakes that exchange frames as bytes, in steps of one frame's time. */
#ifndef DOV_TESTS_EXCHANGE_H
#define DOV_TESTS_EXCHANGE_H

#include "call/handshake/handshake.h"

#define EXCHANGE_STEP_MS 160
#define EXCHANGE_STEPS(seconds) ((seconds)*1000 / EXCHANGE_STEP_MS)
#define EXCHANGE_MAX_DELAY 8

struct exchange_frame {
	bool sent;
	uint8_t bytes[FRAGMENT_FRAME_BYTES];
};

struct exchange_side {
	struct handshake *hs;
	struct key identity;
	struct exchange_frame history[EXCHANGE_MAX_DELAY + 1]; /* the latest step's first */
	bool cut; /* what it sends goes nowhere */
	int draws; /* of an ephemeral key */
	uint8_t ephemeral; /* if not 0, every byte of the next ephemeral key */
};

struct exchange {
	struct exchange_side side[2];
	int delay; /* in steps, after the one in which a frame is sent */
	unsigned int loss_percent;
	bool echo; /* each side also hears itself */
	/* Optional: may change a frame on its way, or clear its @sent. */
	void (*meddle)(struct exchange *exchange, int from, struct exchange_frame *frame);
	int meddled; /* for that function's use */
};

/* Gives the side a new handshake, not yet begun. It keeps its identity, if it has one. */
void exchange_equip(struct exchange_side *side, const struct key *shared_key, bool paper);

/* Two sides that have begun, on a perfect line with a delay of 1. */
void exchange_init(struct exchange *exchange, const struct key *shared_key);
void exchange_release(struct exchange *exchange);

void exchange_run(struct exchange *exchange, int steps);

/* Whether both are done, with the same digits and each other's keys. */
bool exchange_agreed(const struct exchange *exchange);
/* Runs until they have agreed, which must take at most @limit steps, and returns the steps. */
int exchange_await(struct exchange *exchange, int limit);
/* Runs until a side sends a fragment of that kind, and returns that side. */
int exchange_await_kind(struct exchange *exchange, enum fragment_kind kind);

/* The frame's enum fragment_kind, or 0 if none was sent. */
int exchange_kind(const struct exchange_frame *frame);

#endif
