/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What two ends tell each other that they can do. The initiator's offer and the responder's reply
 * are the payloads of Noise messages 1 and 2, where nobody can alter them unnoticed. Each fills the
 * padding of its message's last fragment, and so takes no time.
 */
#ifndef DOV_CALL_HANDSHAKE_OFFER_H
#define DOV_CALL_HANDSHAKE_OFFER_H

#include <stddef.h>
#include <stdint.h>

#define OFFER_MAX_BYTES 8

enum offer_version {
	OFFER_NONE, /* in a paper call */
	OFFER_MODES,
	OFFER_ML_KEM, /* message 3 holds the hints at retained secrets, and an exchange follows */
};

/* The size of the payload of Noise message @number, from 1 to 3. */
size_t offer_size(enum offer_version version, int number);

/* For message 1 or 2. */
void offer_pack(enum offer_version version, int number, uint8_t *payload);

/* These take any bytes. Those of the sender's modes that we know, the basic ones included. */
unsigned int offer_modes(const uint8_t *payload);
/* The version that the two ends use, if @ours is the highest that we know. */
enum offer_version offer_agree(enum offer_version ours, int number, const uint8_t *payload);

#endif
