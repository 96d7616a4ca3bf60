/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The exchange of ML-KEM inside a call, and the change of keys that ends it. Nothing is
 * acknowledged but by the next step:
 *
 *   initiator  pieces of its public key  ->
 *                                        <-  pieces of the ciphertext  responder
 *              frames under the next keys ->
 *                                        <-  frames under the next keys
 */
#ifndef DOV_CALL_PQ_REKEY_H
#define DOV_CALL_PQ_REKEY_H

#include "call/pq/derive.h"
#include "call/pq/keeper.h"
#include "call/pq/layout.h"
#include "call/pq/outcome.h"
#include "call/pq/pieces.h"
#include "call/session/opener.h"
#include "call/session/sealer.h"
#include "crypto/mlkem.h"

/* Speech gives way for this many pieces at most. Then they wait for pauses. */
#define REKEY_MOST_HURRIED (2 * PIECE_NUMBERS)

/* What the handshake has settled. */
struct rekey_terms {
	bool initiator;
	bool agreed; /* both ends have offered ML-KEM */
	bool paper;
	bool safe; /* the first keys descend from a shared key or a retained secret */
};

enum rekey_stage {
	REKEY_OFF,
	REKEY_BEGUN, /* the initiator has yet to make its key */
	REKEY_COLLECTING, /* the peer's pieces */
	REKEY_CHANGING, /* we have the next keys, and no frame has come under them */
	REKEY_DONE,
};

/* Keep it in locked memory. */
struct rekey {
	const struct mlkem *mlkem;
	struct hmac *scratch;
	struct sealer *sealer;
	struct opener *opener;
	struct keeper *keeper;

	struct {
		struct rekey_terms terms;
		enum rekey_stage stage;
		bool sending;
		int next_piece, hurried;
		struct pieces in, out;
		uint8_t private[MLKEM_PRIVATE_BYTES];
		struct pq_seed seed;
		struct pq_keys keys;
	} run;
};

/* @mlkem may be NULL. Returns 0 or -ENOMEM. Either way, release it afterwards. */
int rekey_init(struct rekey *rekey, const struct mlkem *mlkem, struct sealer *sealer,
	       struct opener *opener, struct keeper *keeper);
void rekey_release(struct rekey *rekey);

/* After the sealer and the opener have started, with these roots. */
void rekey_start(struct rekey *rekey, const struct rekey_terms *terms, const struct key *send,
		 const struct key *receive);
void rekey_forget(struct rekey *rekey);

/* Call in each block. All that is slow happens here, one thing at a time. */
void rekey_work(struct rekey *rekey);

/* The rate at which to code the next frame's speech. */
int rekey_speech_rate(const struct rekey *rekey, const struct mode *mode);
/* Adds pieces to that speech, or puts them in its place if it is a @pause. */
struct layout rekey_send(struct rekey *rekey, const struct mode *mode, bool pause,
			 uint8_t *payload);
/* Call for each frame that the opener has accepted. */
struct layout rekey_receive(struct rekey *rekey, const struct mode *mode,
			    const struct opened_frame *opened);

/* For a call that has keys. */
enum call_pq rekey_outcome(const struct rekey *rekey);

#endif
