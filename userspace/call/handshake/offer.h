/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What two ends tell each other that they can do. The initiator's offer and the
 * responder's reply are the payloads of Noise messages 1 and 2, where nobody can alter them
 * unnoticed. Each fills the padding of its message's last fragment, and so takes no time.
 */
#ifndef DOV_CALL_HANDSHAKE_OFFER_H
#define DOV_CALL_HANDSHAKE_OFFER_H

#include <stddef.h>
#include <stdint.h>

#define OFFER_MAX_BYTES 8

/* The size of the payload of Noise message @number, from 1 to 3. */
size_t offer_size(int number);

/* For message 1 or 2. */
void offer_pack(int number, uint8_t *payload);
/* Takes any bytes. Returns those of the sender's modes that we know, the basic ones included. */
unsigned int offer_unpack(const uint8_t *payload);

#endif
