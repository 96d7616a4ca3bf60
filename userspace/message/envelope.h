/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The envelopes of a message to a contact. Each gives the message's key to one computer, and shows
 * it who the sender is. It is one message of Noise_X, bound to the opening, and goes as frames.
 */
#ifndef DOV_MESSAGE_ENVELOPE_H
#define DOV_MESSAGE_ENVELOPE_H

#include "crypto/x25519.h"
#include "message/opening.h"

/* Of its MESSAGE_ENVELOPE_FRAMES shares, any so many give an envelope. */
#define ENVELOPE_NEEDED_SHARES 10

struct envelope {
	uint8_t shares[MESSAGE_ENVELOPE_FRAMES * OPENING_SHARE_BYTES];
};

struct envelope_parties {
	const struct key_pair *sender;
	const struct key *recipient;
	const struct key *ephemeral; /* random, private, and for this envelope alone */
};

/* Returns 0, -ENOMEM, or -EBADMSG if the recipient's is no usable key. */
int envelope_seal(struct envelope *envelope, const struct envelope_parties *parties,
		  const struct opening *opening, const struct key *message_key);

/* Frame @number of all those of @count envelopes, which take turns. */
void envelope_frame(const struct envelope *envelopes, unsigned int count, unsigned int number,
		    uint8_t frame[OPENING_FRAME_BYTES]);

/* Gathers the envelopes that follow an opening. It lives in locked memory. */
struct envelope_reader {
	struct opening opening;
	unsigned int count; /* 0 until there is an opening */
	unsigned int refused; /* a bit for each envelope that has come, and is for someone else */
	bool opened; /* then the next two are known */
	struct key message_key, sender;

	struct key_pair identity;
	struct noise *noise; /* NULL if there is no identity */
	struct envelope envelopes[MESSAGE_MAX_RECIPIENTS];
	bool present[MESSAGE_MAX_RECIPIENTS][MESSAGE_ENVELOPE_FRAMES];
};

/* With no @identity, every envelope is for someone else. Returns NULL when out of memory. */
struct envelope_reader *envelope_reader_create(const struct key *identity);
/* Wipes and frees. Takes NULL. */
void envelope_reader_destroy(struct envelope_reader *reader);

/* Starts afresh, for the @count envelopes after @opening. */
void envelope_reader_expect(struct envelope_reader *reader, const struct opening *opening,
			    unsigned int count);
/* Returns the frame's number as for envelope_frame(), or -EBADMSG if it is not one of these. */
int envelope_reader_take(struct envelope_reader *reader, const uint8_t frame[OPENING_FRAME_BYTES]);

#endif
