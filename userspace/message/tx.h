/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Speech or data to the signal of a one-way message. */
#ifndef DOV_MESSAGE_TX_H
#define DOV_MESSAGE_TX_H

#include "crypto/secret.h"
#include "message/message.h"

struct message_source {
	struct message_info info; /* within the limits */
	/*
	 * Unless 0, the paper's way past a voice detector replaces the envelope: every Nth frame is
	 * silent. Speech loses that frame; data waits for the next. At least 2.
	 */
	unsigned int silence_every;
	const uint8_t *data; /* info.length bytes */
	/* Gives @count samples of speech at message_speech_rate(), or fewer at its end. */
	size_t (*read_speech)(void *owner, int16_t *samples, size_t count);
	/* Takes more of the signal, at @rate. Returns 0 or a negative errno. */
	int (*write_signal)(void *owner, const int16_t *samples, size_t count);
	random_fn random; /* for the salt, and the keys of a message to a contact */
	void *owner;
	int rate; /* as for link_tx_set_rate() */
	const struct key *recipients; /* info.recipients public keys */
};

/* How long the signal lasts. @speech is the number of samples of speech, if that is its kind. */
uint64_t message_ticks(const struct message_source *source, uint64_t speech);

/*
 * @key is the shared key, or if there are recipients, the sender's identity. Returns 0, -ENOMEM,
 * -E2BIG once speech exceeds MESSAGE_MAX_HOURS, -EKEYREJECTED before any signal if a recipient's is
 * no usable key, or the error of write_signal().
 */
int message_send(const struct key *key, const struct message_source *source);

#endif
