/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the owner of a call chooses, and the callbacks that it lends. */
#ifndef DOV_CALL_CONFIG_H
#define DOV_CALL_CONFIG_H

#include "call/pq/keeper.h"
#include "crypto/mlkem.h"
#include "link/mode.h"

/* In place of an enum mode_id: the best numbered mode that the line carries. */
#define CALL_MODE_AUTO MODE_COUNT

/* A frame of coded speech, before encryption or after decryption. */
struct call_frame {
	bool sent; /* or else received */
	enum mode_id mode;
	uint64_t index; /* the same at both ends; it rises, from 0 after each handshake */
	const uint8_t *payload; /* the mode's payload_bytes, valid during the callback */
	int speech_rate; /* lower than the mode's, or 0, if the payload holds pieces of ML-KEM */
};

struct call_config {
	int mode; /* what to send: an enum mode_id or CALL_MODE_AUTO */
	int voice_rate; /* CALL_VOICE_RATE, or NARROW_RATE, for which 0 stands too */
	const struct key *identity; /* our private static key; copied */
	const struct key *shared_key; /* or NULL; copied */
	bool trusted_only; /* open the microphone only to peers that find_peer knows */
	bool post_quantum_only; /* and only while the call is post-quantum */
	const struct mlkem *mlkem; /* from mlkem_get(), or NULL for calls without it */

	/* The microphone's clean-up. */
	bool echo_cancel;
	bool denoise;
	bool gain_control;

	/* Paper modes: if 2 or more, no envelope, and silence in place of every Nth frame. */
	int silence_every;

	/* The callbacks run inside the functions below. They must not block or use the call. */
	void *owner;
	random_fn random; /* NULL for random_system() */
	/* Optional. If this public key is a trusted peer's, gives its name and returns true. */
	bool (*find_peer)(void *owner, const struct key *key, char name[PEER_NAME_SIZE]);
	struct secret_store secrets;
	/* Optional, for tests: sees each frame of speech that is sent or accepted. */
	void (*observe)(void *owner, const struct call_frame *frame);
};

static inline bool call_is_paper(const struct call_config *config)
{
	return config->mode != CALL_MODE_AUTO && mode_get(config->mode)->paper;
}

#endif
