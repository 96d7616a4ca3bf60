/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The hello, with which each end commits to its ephemeral key before it sees the other's, and the
 * digits that follow from the two keys. A hello travels as two halves, each in a frame of its own.
 */
#ifndef DOV_CALL_HANDSHAKE_HELLO_H
#define DOV_CALL_HANDSHAKE_HELLO_H

#include "call/handshake/fragment.h"
#include "call/handshake/outcome.h"

#define HELLO_PAPER (1 << 0)
#define HELLO_SHARED_KEY (1 << 1)
#define HELLO_OFFER (1 << 2) /* set unless the first is */

#define HELLO_HALVES 2
#define HELLO_HALF_BYTES (FRAGMENT_ADDRESS_BYTES / HELLO_HALVES)
/* In place of a hello's name. */
#define HELLO_NOBODY 0

/* These bytes, in this order, go into the prologue. */
struct hello {
	uint8_t version;
	uint8_t flags;
	uint8_t commitment[FRAGMENT_ADDRESS_BYTES]; /* also the address of its sender */
};

struct hello_half {
	int number;
	uint8_t version; /* if it is not ours, the fields below mean nothing */
	uint8_t flags;
	uint8_t commitment[HELLO_HALF_BYTES];
	uint16_t name; /* of the whole hello */
	uint16_t answers; /* the name of the hello with which its sender is paired */
};

void hello_make(struct hello *hello, unsigned int flags, const struct key *ephemeral);
bool hello_commits_to(const struct hello *hello, const void *ephemeral);
/* A short check of the hello, never HELLO_NOBODY. It guards against accidents only. */
uint16_t hello_name(const struct hello *hello);

void hello_pack(const struct hello *hello, int number, uint16_t answers, uint8_t *frame);
/* Returns whether @frame is half a hello. */
bool hello_unpack(struct hello_half *half, const uint8_t *frame);

bool hello_has_half(const struct hello *hello, const struct hello_half *half);
/* Writes @half into @hello, and returns whether the other half that it holds belongs with it. */
bool hello_join(struct hello *hello, const struct hello_half *half);

/* From the two ephemeral public keys. */
void hello_digits(char digits[CALL_DIGITS + 1], const struct key *initiator,
		  const struct key *responder);

#endif
