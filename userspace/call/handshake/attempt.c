// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "call/handshake/attempt.h"
#include "call/handshake/offer.h"

#define CONFIRMATION_LABEL "dov 1 confirmation"

static const enum fragment_kind awaited[] = {
	[STAGE_UNPAIRED] = FRAGMENT_NOISE_1, /* which can overtake its sender's hello */
	[STAGE_AWAIT_1] = FRAGMENT_NOISE_1,  [STAGE_AWAIT_2] = FRAGMENT_NOISE_2,
	[STAGE_AWAIT_3] = FRAGMENT_NOISE_3,  [STAGE_AWAIT_CONFIRM] = FRAGMENT_CONFIRM,
};

void attempt_begin(struct attempt *attempt, const struct attempt_kit *kit)
{
	x25519_public(&attempt->ephemeral.public, &attempt->ephemeral.private);
	hello_make(&attempt->ours, kit->flags, &attempt->ephemeral.public);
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

static size_t payload_size(const struct attempt_kit *kit, enum fragment_kind kind)
{
	return kit->flags & HELLO_OFFER ? offer_size(noise_number(kind)) : 0;
}

static int send_noise(struct attempt *attempt, const struct attempt_kit *kit,
		      enum fragment_kind kind)
{
	const size_t extra = payload_size(kit, kind);
	const size_t size = noise_overhead(kit->noise) + extra;
	uint8_t payload[OFFER_MAX_BYTES];
	int err;

	if (extra)
		offer_pack(noise_number(kind), payload);
	err = noise_write(kit->noise, payload, extra, attempt->out.bytes);
	if (err)
		return err;
	send_message(attempt, kind, size);
	attempt->stage = STAGE_AWAIT_1 + noise_number(kind);
	return 0;
}

static void make_keys(struct attempt *attempt, const struct attempt_kit *kit, bool initiator)
{
	struct noise_result *keys = &attempt->result.keys;
	const struct hkdf_input input = {
		.salt = CONFIRMATION_LABEL,
		.salt_size = strlen(CONFIRMATION_LABEL),
		.secret = initiator ? &keys->receive : &keys->send,
		.secret_size = KEY_BYTES,
	};

	noise_finish(kit->noise, keys);
	hkdf(kit->hmac, &input, attempt->confirmation, sizeof(attempt->confirmation));
}

static int read_noise(struct attempt *attempt, const struct attempt_kit *kit, size_t extra)
{
	const struct key *ours = &attempt->ephemeral.public;
	uint8_t payload[OFFER_MAX_BYTES];
	struct key theirs;
	int err;

	if (attempt->stage == STAGE_AWAIT_3)
		return noise_read(kit->noise, attempt->in.bytes, 0, NULL);

	memcpy(&theirs, attempt->in.bytes, KEY_BYTES);
	if (!hello_commits_to(&attempt->theirs, &theirs))
		return -EBADMSG;
	err = noise_read(kit->noise, attempt->in.bytes, extra, payload);
	if (err)
		return err;
	if (extra)
		attempt->result.modes = offer_unpack(payload);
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
	const size_t extra = payload_size(kit, kind);
	int err;

	if (!fragments_complete(&attempt->in, noise_overhead(kit->noise) + extra))
		return STEP_NONE;
	attempt->in.present = 0;
	err = read_noise(attempt, kit, extra);
	if (err == -EKEYREJECTED) {
		memset(attempt->out.bytes, 0, FRAGMENT_DATA_BYTES);
		send_message(attempt, FRAGMENT_REFUSE, FRAGMENT_DATA_BYTES);
		return STEP_WRONG_KEY;
	}
	if (err)
		return STEP_NONE;

	attempt->seen = 0;
	attempt->hello_known = true;
	if (kind == FRAGMENT_NOISE_3) {
		make_keys(attempt, kit, false);
		memcpy(attempt->out.bytes, attempt->confirmation, sizeof(attempt->confirmation));
		send_message(attempt, FRAGMENT_CONFIRM, sizeof(attempt->confirmation));
		attempt->stage = STAGE_DONE;
	} else if (send_noise(attempt, kit, kind + 1)) {
		return STEP_RUINED;
	} else if (kind == FRAGMENT_NOISE_2) {
		make_keys(attempt, kit, true);
	}
	return STEP_ANSWERED;
}

enum attempt_step attempt_pair(struct attempt *attempt, const struct attempt_kit *kit,
			       const struct hello *theirs)
{
	const bool initiator = memcmp(attempt->ours.commitment, theirs->commitment,
				      sizeof(theirs->commitment)) < 0;
	const struct hello prologue[] = {
		initiator ? attempt->ours : *theirs,
		initiator ? *theirs : attempt->ours,
	};
	const struct noise_setup setup = {
		.initiator = initiator,
		.identity = &kit->identity,
		.ephemeral = &attempt->ephemeral,
		.psk = kit->flags & HELLO_SHARED_KEY ? &kit->shared_key : NULL,
		.prologue = prologue,
		.prologue_size = sizeof(prologue),
	};

	attempt->theirs = *theirs;
	attempt->initiator = initiator;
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
	if (!secret_equal(fragment->data, attempt->confirmation, FRAGMENT_DATA_BYTES))
		return STEP_NONE;
	attempt->out_count = 0;
	attempt->stage = STAGE_DONE;
	return STEP_ANSWERED;
}
