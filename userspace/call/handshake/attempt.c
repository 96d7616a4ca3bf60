// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "call/handshake/attempt.h"

#define CONFIRMATION_LABEL "dov 1 confirmation"

union payload {
	uint8_t bytes[OFFER_MAX_BYTES];
	struct retained_hints hints;
};

static const enum fragment_kind awaited[] = {
	[STAGE_UNPAIRED] = FRAGMENT_NOISE_1, /* which can overtake its sender's hello */
	[STAGE_AWAIT_1] = FRAGMENT_NOISE_1,  [STAGE_AWAIT_2] = FRAGMENT_NOISE_2,
	[STAGE_AWAIT_3] = FRAGMENT_NOISE_3,  [STAGE_AWAIT_CONFIRM] = FRAGMENT_CONFIRM,
};

void attempt_begin(struct attempt *attempt, const struct attempt_kit *kit)
{
	x25519_public(&attempt->ephemeral.public, &attempt->ephemeral.private);
	hello_make(&attempt->ours, kit->flags, &attempt->ephemeral.public);
	attempt->version = kit->version;
	attempt->halves_due = HELLO_HALVES;
	attempt->stage = STAGE_UNPAIRED;
}

void attempt_next_half(struct attempt *attempt, uint8_t *frame)
{
	const uint16_t answers =
		attempt->stage == STAGE_UNPAIRED ? HELLO_NOBODY : hello_name(&attempt->theirs);

	hello_pack(&attempt->ours, attempt->next_half, answers, frame);
	attempt->next_half = (attempt->next_half + 1) % HELLO_HALVES;
	if (attempt->halves_due)
		attempt->halves_due--;
}

bool attempt_next_fragment(struct attempt *attempt, uint8_t *frame)
{
	struct fragment fragment = { .kind = attempt->out_kind };

	if (!attempt->out_count || (!attempt->hello_known && attempt->halves_due))
		return false;
	fragments_get(&attempt->out, attempt->out_next, &fragment);
	fragment_pack(&fragment, attempt->theirs.commitment, frame);
	attempt->out_next = (attempt->out_next + 1) % attempt->out_count;
	if (!attempt->out_next)
		attempt->halves_due = HELLO_HALVES;
	return true;
}

/* The message is in attempt->out. */
static void send_message(struct attempt *attempt, enum fragment_kind kind, size_t size)
{
	attempt->out_kind = kind;
	attempt->out_count = fragments_seal(&attempt->out, size);
	attempt->out_next = 0;
}

static int noise_number(enum fragment_kind kind)
{
	return (int)kind - FRAGMENT_NOISE_1 + 1;
}

static void get_prologue(const struct attempt *attempt, struct hello prologue[2])
{
	prologue[!attempt->result.initiator] = attempt->ours;
	prologue[attempt->result.initiator] = attempt->theirs;
}

/* For when the peer's static key is known. */
static void recall_secrets(struct attempt *attempt, const struct attempt_kit *kit,
			   struct retained_hints *hints)
{
	struct retained *retained = &attempt->result.retained;
	struct hello prologue[2];

	if (kit->version == OFFER_ML_KEM && kit->keeper)
		keeper_recall(kit->keeper, noise_peer(kit->noise), retained);
	get_prologue(attempt, prologue);
	derive_hints(kit->hmac, retained, prologue, sizeof(prologue), hints);
}

static int send_noise(struct attempt *attempt, const struct attempt_kit *kit,
		      enum fragment_kind kind)
{
	const size_t extra = offer_size(attempt->version, noise_number(kind));
	const size_t size = noise_overhead(kit->noise) + extra;
	union payload payload;
	int err;

	if (kind == FRAGMENT_NOISE_3)
		recall_secrets(attempt, kit, &payload.hints);
	else if (extra)
		offer_pack(attempt->version, noise_number(kind), payload.bytes);
	err = noise_write(kit->noise, payload.bytes, extra, attempt->out.bytes);
	if (err)
		return err;
	send_message(attempt, kind, size);
	attempt->stage = STAGE_AWAIT_1 + noise_number(kind);
	return 0;
}

/* Makes the roots that the secret at @matched gives, and the confirmation of those. */
static void try_secret(struct attempt *attempt, const struct attempt_kit *kit, int matched,
		       uint8_t confirmation[FRAGMENT_DATA_BYTES])
{
	const struct handshake_result *result = &attempt->result;
	struct pq_keys *roots = &attempt->roots;
	const struct hkdf_input input = {
		.salt = CONFIRMATION_LABEL,
		.salt_size = strlen(CONFIRMATION_LABEL),
		.secret = &roots->responder,
		.secret_size = KEY_BYTES,
	};

	roots->initiator = result->initiator ? result->keys.send : result->keys.receive;
	roots->responder = result->initiator ? result->keys.receive : result->keys.send;
	if (matched != RETAINED_NO_MATCH) {
		roots->secret = result->retained.secrets[matched];
		derive_first_keys(kit->hmac, roots);
	}
	hkdf(kit->hmac, &input, confirmation, FRAGMENT_DATA_BYTES);
}

static enum call_secret judge_secret(const struct handshake_result *result)
{
	if (result->matched != RETAINED_NO_MATCH)
		return CALL_SECRET_MATCHED;
	if (!retained_has(&result->retained, 0))
		return CALL_SECRET_NONE;
	return result->ml_kem ? CALL_SECRET_MISMATCHED : CALL_SECRET_UNOFFERED;
}

/* With the roots that were tried last. */
static void finish(struct attempt *attempt, const struct attempt_kit *kit, int matched)
{
	struct handshake_result *result = &attempt->result;
	struct pq_keys *roots = &attempt->roots;

	result->keys.send = result->initiator ? roots->initiator : roots->responder;
	result->keys.receive = result->initiator ? roots->responder : roots->initiator;
	secret_wipe(roots, sizeof(*roots));
	result->ml_kem = attempt->version == OFFER_ML_KEM;
	result->shared_key = kit->flags & HELLO_SHARED_KEY;
	result->matched = matched;
	result->secret = judge_secret(result);
	attempt->stage = STAGE_DONE;
}

static void confirm(struct attempt *attempt, const struct attempt_kit *kit,
		    const struct retained_hints *theirs)
{
	int matched = RETAINED_NO_MATCH;
	struct retained_hints ours;

	recall_secrets(attempt, kit, &ours);
	if (attempt->version == OFFER_ML_KEM)
		matched = retained_match(&attempt->result.retained, &ours, theirs);
	noise_finish(kit->noise, &attempt->result.keys);
	try_secret(attempt, kit, matched, attempt->out.bytes);
	send_message(attempt, FRAGMENT_CONFIRM, FRAGMENT_DATA_BYTES);
	finish(attempt, kit, matched);
}

/* The confirmation also tells which secret the responder has chosen. */
static enum attempt_step take_confirmation(struct attempt *attempt, const struct attempt_kit *kit,
					   const struct fragment *fragment)
{
	const int places = attempt->version == OFFER_ML_KEM ? RETAINED_SECRETS : 0;
	uint8_t expected[FRAGMENT_DATA_BYTES];

	for (int place = RETAINED_NO_MATCH; place < places; place++) {
		if (place != RETAINED_NO_MATCH && !retained_has(&attempt->result.retained, place))
			continue;
		try_secret(attempt, kit, place, expected);
		if (secret_equal(fragment->data, expected, sizeof(expected))) {
			attempt->out_count = 0;
			finish(attempt, kit, place);
			return STEP_ANSWERED;
		}
	}
	return STEP_NONE;
}

static int read_noise(struct attempt *attempt, const struct attempt_kit *kit, size_t extra,
		      uint8_t *payload)
{
	const struct key *ours = &attempt->ephemeral.public;
	struct key theirs;
	int err;

	if (attempt->stage == STAGE_AWAIT_3)
		return noise_read(kit->noise, attempt->in.bytes, extra, payload);

	memcpy(&theirs, attempt->in.bytes, KEY_BYTES);
	if (!hello_commits_to(&attempt->theirs, &theirs))
		return -EBADMSG;
	err = noise_read(kit->noise, attempt->in.bytes, extra, payload);
	if (err)
		return err;
	if (extra) {
		attempt->result.modes = offer_modes(payload);
		attempt->version =
			offer_agree(kit->version, noise_number(awaited[attempt->stage]), payload);
	}
	if (attempt->stage == STAGE_AWAIT_1)
		hello_digits(attempt->result.digits, &theirs, ours);
	else
		hello_digits(attempt->result.digits, ours, &theirs);
	return 0;
}

/* Answers the Noise message that we wait for, if all of it has arrived and it is sound. */
static enum attempt_step answer(struct attempt *attempt, const struct attempt_kit *kit)
{
	const enum fragment_kind kind = awaited[attempt->stage];
	const size_t extra = offer_size(attempt->version, noise_number(kind));
	union payload payload;
	int err;

	if (!fragments_complete(&attempt->in, noise_overhead(kit->noise) + extra))
		return STEP_NONE;
	attempt->in.present = 0;
	err = read_noise(attempt, kit, extra, payload.bytes);
	if (err == -EKEYREJECTED) {
		memset(attempt->out.bytes, 0, FRAGMENT_DATA_BYTES);
		send_message(attempt, FRAGMENT_REFUSE, FRAGMENT_DATA_BYTES);
		return STEP_WRONG_KEY;
	}
	if (err)
		return STEP_NONE;

	attempt->seen = 0;
	attempt->hello_known = true;
	if (kind == FRAGMENT_NOISE_3)
		confirm(attempt, kit, &payload.hints);
	else if (send_noise(attempt, kit, kind + 1))
		return STEP_RUINED;
	else if (kind == FRAGMENT_NOISE_2)
		noise_finish(kit->noise, &attempt->result.keys);
	return STEP_ANSWERED;
}

enum attempt_step attempt_pair(struct attempt *attempt, const struct attempt_kit *kit,
			       const struct hello *theirs)
{
	const bool initiator = memcmp(attempt->ours.commitment, theirs->commitment,
				      sizeof(theirs->commitment)) < 0;
	struct hello prologue[2];
	const struct noise_setup setup = {
		.initiator = initiator,
		.identity = &kit->identity,
		.ephemeral = &attempt->ephemeral,
		.psk = kit->flags & HELLO_SHARED_KEY ? &kit->shared_key : NULL,
		.prologue = prologue,
		.prologue_size = sizeof(prologue),
	};

	attempt->theirs = *theirs;
	attempt->result.initiator = initiator;
	get_prologue(attempt, prologue);
	noise_start(kit->noise, &setup);
	secret_wipe(&attempt->ephemeral.private, KEY_BYTES);
	if (!initiator) {
		attempt->stage = STAGE_AWAIT_1;
		return answer(attempt, kit);
	}
	attempt->in.present = 0;
	return send_noise(attempt, kit, FRAGMENT_NOISE_1) ? STEP_RUINED : STEP_NONE;
}

bool attempt_awaits(const struct attempt *attempt, enum fragment_kind kind)
{
	return attempt->stage != STAGE_OFF && attempt->stage != STAGE_DONE &&
	       kind == awaited[attempt->stage];
}

/* An echo canceller may let a message through in pieces that are seconds apart. */
static enum attempt_step take_piece(struct attempt *attempt, const struct attempt_kit *kit,
				    const struct fragment *fragment)
{
	const bool seen = attempt->seen & 1U << fragment->number;
	enum attempt_step step;

	fragments_put(&attempt->in, fragment);
	if (attempt->stage == STAGE_UNPAIRED)
		return STEP_NONE;
	attempt->seen |= 1U << fragment->number;
	step = answer(attempt, kit);
	return step == STEP_NONE && !seen ? STEP_NEARER : step;
}

enum attempt_step attempt_take(struct attempt *attempt, const struct attempt_kit *kit,
			       const struct fragment *fragment)
{
	if (attempt->stage == STAGE_AWAIT_CONFIRM && fragment->kind == FRAGMENT_REFUSE &&
	    kit->flags & HELLO_SHARED_KEY)
		return STEP_WRONG_KEY;
	if (!attempt_awaits(attempt, fragment->kind))
		return STEP_NONE;

	if (attempt->stage != STAGE_AWAIT_CONFIRM)
		return take_piece(attempt, kit, fragment);
	return take_confirmation(attempt, kit, fragment);
}
