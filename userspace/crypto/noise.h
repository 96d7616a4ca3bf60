/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The handshakes Noise_XX_25519_AESGCM_SHA256 and Noise_XXpsk3_25519_AESGCM_SHA256, as in revision
 * 34 of the Noise Protocol Framework. The initiator writes messages 1 and 3, the responder 2.
 * Also the one-way Noise_X_25519_AESGCM_SHA256, which has message 1 alone.
 */
#ifndef DOV_CRYPTO_NOISE_H
#define DOV_CRYPTO_NOISE_H

#include "crypto/x25519.h"

/* With an empty payload. Messages 1 and 2 start with their sender's ephemeral public key. */
#define NOISE_MAX_MESSAGE_BYTES 96

/* Everything is copied. */
struct noise_setup {
	bool initiator;
	const struct key_pair *identity;
	const struct key_pair *ephemeral; /* NULL for the responder of X */
	const struct key *recipient; /* makes it X: the responder's public key, at both ends */
	const struct key *psk; /* NULL for XX */
	const void *prologue;
	size_t prologue_size;
};

struct noise_result {
	struct key send;
	struct key receive;
	struct key peer; /* its static public key */
};

struct noise;

/* Returns NULL when out of memory. The state is in locked memory. */
struct noise *noise_create(void);
/* Wipes and frees. Takes NULL. */
void noise_destroy(struct noise *noise);

void noise_start(struct noise *noise, const struct noise_setup *setup);
void noise_forget(struct noise *noise);

/* The size of the next message, less its payload. */
size_t noise_overhead(const struct noise *noise);

/*
 * The caller keeps the turns. A message is noise_overhead() + @payload_size bytes long. Both return
 * 0, or leave the state as it was and return -EBADMSG for a message that is not authentic or a key
 * of low order. Reading gives -EKEYREJECTED if only what depends on the pre-shared key is wrong.
 */
int noise_write(struct noise *noise, const uint8_t *payload, size_t payload_size, uint8_t *message);
int noise_read(struct noise *noise, const uint8_t *message, size_t payload_size, uint8_t *payload);

/* The peer's static public key, once the message that holds it has been read. */
const struct key *noise_peer(const struct noise *noise);

/* After the last message, gives the keys and forgets all else. */
void noise_finish(struct noise *noise, struct noise_result *result);

#endif
