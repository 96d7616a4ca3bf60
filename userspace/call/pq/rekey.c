// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "call/pq/rekey.h"

int rekey_init(struct rekey *rekey, const struct mlkem *mlkem, struct sealer *sealer,
	       struct opener *opener, struct keeper *keeper)
{
	rekey->mlkem = mlkem;
	rekey->sealer = sealer;
	rekey->opener = opener;
	rekey->keeper = keeper;
	rekey->scratch = hmac_create();
	return rekey->scratch ? 0 : -ENOMEM;
}

void rekey_release(struct rekey *rekey)
{
	hmac_destroy(rekey->scratch);
}

void rekey_forget(struct rekey *rekey)
{
	secret_wipe(&rekey->run, sizeof(rekey->run));
}

static struct key *root_to_send(struct rekey *rekey)
{
	return rekey->run.terms.initiator ? &rekey->run.keys.initiator : &rekey->run.keys.responder;
}

static struct key *root_to_receive(struct rekey *rekey)
{
	return rekey->run.terms.initiator ? &rekey->run.keys.responder : &rekey->run.keys.initiator;
}

static void collect(struct rekey *rekey)
{
	pieces_await(&rekey->run.in,
		     rekey->run.terms.initiator ? MLKEM_CIPHERTEXT_BYTES : MLKEM_PUBLIC_BYTES);
}

void rekey_start(struct rekey *rekey, const struct rekey_terms *terms, const struct key *send,
		 const struct key *receive)
{
	rekey_forget(rekey);
	rekey->run.terms = *terms;
	if (!terms->agreed)
		return;
	*root_to_send(rekey) = *send;
	*root_to_receive(rekey) = *receive;
	derive_chain(rekey->scratch, &rekey->run.keys, &rekey->run.seed.chain);
	secret_wipe(&rekey->run.keys, sizeof(rekey->run.keys));
	opener_allow_marks(rekey->opener);
	collect(rekey);
	rekey->run.stage = terms->initiator ? REKEY_BEGUN : REKEY_COLLECTING;
}

static void send_public_key(struct rekey *rekey)
{
	uint8_t public[MLKEM_PUBLIC_BYTES];

	rekey->mlkem->generate(public, rekey->run.private);
	pieces_encode(&rekey->run.out, public, sizeof(public));
	rekey->run.sending = true;
	rekey->run.stage = REKEY_COLLECTING;
}

static void make_next_keys(struct rekey *rekey, const uint8_t *public, const uint8_t *ciphertext)
{
	derive_next_keys(rekey->scratch, &rekey->run.seed, public, ciphertext, &rekey->run.keys);
	secret_wipe(&rekey->run.seed, sizeof(rekey->run.seed));
	opener_await_root(rekey->opener, root_to_receive(rekey));
	secret_wipe(root_to_receive(rekey), KEY_BYTES);
	rekey->run.stage = REKEY_CHANGING;
}

/* For when the peer is known to have the next keys. */
static void send_under_next_keys(struct rekey *rekey)
{
	sealer_change_root(rekey->sealer, root_to_send(rekey));
	keeper_renew(rekey->keeper, &rekey->run.keys.secret);
	secret_wipe(&rekey->run.keys, sizeof(rekey->run.keys));
	rekey->run.sending = false;
}

static void answer_public_key(struct rekey *rekey)
{
	const uint8_t *public = rekey->run.in.bytes;
	uint8_t ciphertext[MLKEM_CIPHERTEXT_BYTES];

	/* One frame in billions is a forgery that passed, and the pieces are still coming. */
	if (!rekey->mlkem->encapsulate(public, ciphertext, &rekey->run.seed.shared)) {
		collect(rekey);
		return;
	}
	make_next_keys(rekey, public, ciphertext);
	pieces_encode(&rekey->run.out, ciphertext, sizeof(ciphertext));
	rekey->run.sending = true;
}

static void open_ciphertext(struct rekey *rekey)
{
	const uint8_t *ciphertext = rekey->run.in.bytes;

	rekey->mlkem->decapsulate(rekey->run.private, ciphertext, &rekey->run.seed.shared);
	secret_wipe(rekey->run.private, sizeof(rekey->run.private));
	make_next_keys(rekey, rekey->run.out.bytes, ciphertext);
	send_under_next_keys(rekey);
}

void rekey_work(struct rekey *rekey)
{
	if (rekey->run.stage == REKEY_BEGUN)
		send_public_key(rekey);
	else if (rekey->run.stage != REKEY_COLLECTING || !pieces_restore(&rekey->run.in))
		return;
	else if (rekey->run.terms.initiator)
		open_ciphertext(rekey);
	else
		answer_public_key(rekey);
}

/* A call that is safe already renews its keys in pauses alone. */
static bool hurries(const struct rekey *rekey, const struct mode *mode)
{
	return rekey->run.sending && !rekey->run.terms.safe &&
	       rekey->run.hurried < REKEY_MOST_HURRIED && layout_lower_rate(mode);
}

int rekey_speech_rate(const struct rekey *rekey, const struct mode *mode)
{
	return hurries(rekey, mode) ? layout_lower_rate(mode) : mode->speech_rate;
}

struct layout rekey_send(struct rekey *rekey, const struct mode *mode, bool pause, uint8_t *payload)
{
	const bool hurried = hurries(rekey, mode);
	struct layout layout;

	if (!hurried && !(rekey->run.sending && pause))
		return layout_plain(mode);
	layout = layout_write(mode, !hurried, rekey->run.next_piece, payload);
	pieces_get(&rekey->run.out, layout.first, layout.count, payload + layout.at);
	rekey->run.next_piece = (layout.first + layout.count) % PIECE_NUMBERS;
	rekey->run.hurried += hurried ? layout.count : 0;
	return layout;
}

struct layout rekey_receive(struct rekey *rekey, const struct mode *mode,
			    const struct opened_frame *opened)
{
	const struct layout layout =
		opened->marked ? layout_read(mode, opened->payload) : layout_plain(mode);

	if (opened->marked && rekey->run.stage == REKEY_COLLECTING) {
		pieces_put(&rekey->run.in, layout.first, layout.count, opened->payload + layout.at);
		/* A piece of the ciphertext shows that the public key has arrived. */
		rekey->run.sending = false;
	}
	if (opened->changed_root) {
		if (!rekey->run.terms.initiator)
			send_under_next_keys(rekey);
		rekey->run.stage = REKEY_DONE;
	}
	return layout;
}

enum call_pq rekey_outcome(const struct rekey *rekey)
{
	if (rekey->run.terms.safe || rekey->run.stage == REKEY_DONE)
		return CALL_PQ_YES;
	if (rekey->run.terms.agreed)
		return CALL_PQ_NOT_YET;
	if (rekey->run.terms.paper)
		return CALL_PQ_NOT_IN_PAPER;
	return rekey->mlkem ? CALL_PQ_NOT_THERE : CALL_PQ_NOT_HERE;
}
