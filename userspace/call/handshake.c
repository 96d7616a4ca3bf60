// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "call/handshake.h"
#include "call/hello.h"
#include "call/limits.h"
#include "call/offer.h"
#include "crypto/hash.h"

#define CONFIRMATION_LABEL "dov 1 confirmation"

/* From AWAIT_2 to AWAIT_CONFIRM, our ephemeral key has been revealed. */
enum stage {
	OFF,
	UNPAIRED,
	AWAIT_1, /* the responder */
	AWAIT_2, /* the initiator */
	AWAIT_3, /* the responder */
	AWAIT_CONFIRM, /* the initiator */
	DONE,
};

static const enum fragment_kind awaited[] = {
	/* Message 1 can overtake its sender's hello. */
	[UNPAIRED] = FRAGMENT_NOISE_1,	    [AWAIT_1] = FRAGMENT_NOISE_1,
	[AWAIT_2] = FRAGMENT_NOISE_2,	    [AWAIT_3] = FRAGMENT_NOISE_3,
	[AWAIT_CONFIRM] = FRAGMENT_CONFIRM,
};

/* All that belongs to one ephemeral key. */
struct attempt {
	enum stage stage;
	struct key_pair ephemeral;
	struct hello ours, theirs;
	bool hello_known; /* the peer has shown that it has ours */
	int halves_due; /* to send before anything else */
	int next_half;

	struct fragments in;
	struct fragments out;
	enum fragment_kind out_kind;
	int out_count; /* 0 with no message to send */
	int out_next;

	uint8_t confirmation[FRAGMENT_DATA_BYTES];
	struct handshake_result result;
};

struct handshake {
	struct key_pair identity;
	struct key shared_key;
	unsigned int flags;
	unsigned int modes;
	random_fn random;
	void *owner;
	struct noise *noise;
	struct hmac *hmac;

	struct attempt attempt;
	struct hello heard; /* the latest halves from the far end */
	struct hello recent[RECENT_HELLOS];
	unsigned int hellos_made;

	int64_t waited; /* since the far end last answered */
	int64_t back_off; /* what is left of it */
	int abandoned;
	unsigned int spent;
	enum call_fault fault;
};

struct handshake *handshake_create(const struct handshake_config *config)
{
	struct handshake *hs = secret_alloc(sizeof(*hs));

	if (!hs)
		return NULL;
	hs->noise = noise_create();
	hs->hmac = hmac_create();
	if (!hs->noise || !hs->hmac) {
		handshake_destroy(hs);
		return NULL;
	}
	hs->identity.private = *config->identity;
	x25519_public(&hs->identity.public, &hs->identity.private);
	if (config->shared_key)
		hs->shared_key = *config->shared_key;
	hs->flags = (config->paper ? HELLO_PAPER : 0) | (config->shared_key ? HELLO_SHARED_KEY : 0);
	if (config->modes && !config->paper)
		hs->flags |= HELLO_EXTENDED;
	hs->modes = config->modes;
	hs->random = config->random;
	hs->owner = config->owner;
	return hs;
}

void handshake_destroy(struct handshake *hs)
{
	if (!hs)
		return;
	noise_destroy(hs->noise);
	hmac_destroy(hs->hmac);
	secret_free(hs);
}

static void wipe_attempt(struct handshake *hs)
{
	hs->spent += hs->attempt.stage >= AWAIT_2;
	secret_wipe(&hs->attempt, sizeof(hs->attempt));
	noise_forget(hs->noise);
}

/* Whoever breaks off after our reveal has seen the digits, and may be trying for better ones. */
static void count_abandoned(struct handshake *hs)
{
	if (++hs->abandoned < ABANDONED_LIMIT)
		return;
	hs->back_off = BACK_OFF_FIRST;
	for (int i = ABANDONED_LIMIT; i < hs->abandoned && hs->back_off < BACK_OFF_MAX; i++)
		hs->back_off *= 2;
	hs->waited = ANSWER_WITHIN;
	hs->fault = CALL_FAULT_ABANDONED;
}

static void new_attempt(struct handshake *hs)
{
	struct attempt *attempt = &hs->attempt;

	if (attempt->stage >= AWAIT_2 && attempt->stage <= AWAIT_CONFIRM)
		count_abandoned(hs);
	wipe_attempt(hs);
	hs->random(hs->owner, &attempt->ephemeral.private, KEY_BYTES);
	x25519_public(&attempt->ephemeral.public, &attempt->ephemeral.private);
	hello_make(&attempt->ours, hs->flags, &attempt->ephemeral.public);
	hs->recent[hs->hellos_made++ % RECENT_HELLOS] = attempt->ours;
	attempt->halves_due = HELLO_HALVES;
	attempt->stage = UNPAIRED;
}

void handshake_begin(struct handshake *hs)
{
	hs->waited = 0;
	new_attempt(hs);
}

void handshake_forget(struct handshake *hs)
{
	wipe_attempt(hs);
	memset(&hs->heard, 0, sizeof(hs->heard));
	hs->back_off = 0;
	hs->abandoned = 0;
	hs->fault = CALL_FAULT_NONE;
}

void handshake_tick(struct handshake *hs, int samples)
{
	if (hs->attempt.stage == OFF || hs->attempt.stage == DONE)
		return;
	hs->back_off -= MIN(hs->back_off, samples);
	hs->waited += samples;
	if (hs->waited < ANSWER_WITHIN)
		return;
	if (hs->attempt.stage != UNPAIRED)
		new_attempt(hs);
	if (!hs->fault)
		hs->fault = CALL_FAULT_NO_ANSWER;
}

static bool is_quiet(const struct handshake *hs)
{
	return hs->waited >= ANSWER_WITHIN &&
	       (hs->waited - ANSWER_WITHIN) % QUIET_PERIOD < QUIET_PERIOD - QUIET_HELLO_FOR;
}

static void next_half(struct attempt *attempt, uint8_t *frame)
{
	uint16_t answers = attempt->stage == UNPAIRED ? HELLO_NOBODY : hello_name(&attempt->theirs);

	hello_pack(&attempt->ours, attempt->next_half, answers, frame);
	attempt->next_half = (attempt->next_half + 1) % HELLO_HALVES;
	if (attempt->halves_due)
		attempt->halves_due--;
}

static void next_fragment(struct attempt *attempt, uint8_t *frame)
{
	struct fragment fragment = { .kind = attempt->out_kind };

	fragments_get(&attempt->out, attempt->out_next, &fragment);
	fragment_pack(&fragment, attempt->theirs.commitment, frame);
	attempt->out_next = (attempt->out_next + 1) % attempt->out_count;
	if (!attempt->out_next)
		attempt->halves_due = HELLO_HALVES;
}

bool handshake_next_frame(struct handshake *hs, uint8_t *frame)
{
	struct attempt *attempt = &hs->attempt;

	if (attempt->out_count && (attempt->hello_known || !attempt->halves_due))
		next_fragment(attempt, frame);
	else if (attempt->stage != OFF && attempt->stage != DONE && !is_quiet(hs))
		next_half(attempt, frame);
	else
		return false;
	return true;
}

/* The message is in attempt->out. It is built once, and only ever repeated. */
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

static size_t payload_size(const struct attempt *attempt, enum fragment_kind kind)
{
	return attempt->result.extended ? offer_size(noise_number(kind)) : 0;
}

static int send_noise(struct handshake *hs, enum fragment_kind kind, enum stage next)
{
	const size_t extra = payload_size(&hs->attempt, kind);
	const size_t size = noise_overhead(hs->noise) + extra;
	uint8_t payload[OFFER_MAX_BYTES];
	int err;

	if (extra)
		offer_pack(noise_number(kind), hs->modes, payload);
	err = noise_write(hs->noise, payload, extra, hs->attempt.out.bytes);
	/* The peer has committed to a key of low order. */
	if (err) {
		new_attempt(hs);
		return err;
	}
	send_message(&hs->attempt, kind, size);
	hs->attempt.stage = next;
	return 0;
}

static void make_keys(struct handshake *hs, bool initiator)
{
	struct attempt *attempt = &hs->attempt;
	struct noise_result *keys = &attempt->result.keys;
	const struct hkdf_input input = {
		.salt = CONFIRMATION_LABEL,
		.salt_size = strlen(CONFIRMATION_LABEL),
		.secret = initiator ? &keys->receive : &keys->send,
		.secret_size = KEY_BYTES,
	};

	noise_finish(hs->noise, keys);
	hkdf(hs->hmac, &input, attempt->confirmation, sizeof(attempt->confirmation));
}

static void finish(struct handshake *hs)
{
	hs->attempt.stage = DONE;
	memset(&hs->heard, 0, sizeof(hs->heard));
	hs->abandoned = 0;
	hs->fault = CALL_FAULT_NONE;
}

static int read_noise(struct handshake *hs)
{
	struct attempt *attempt = &hs->attempt;
	const struct key *ours = &attempt->ephemeral.public;
	const size_t extra = payload_size(attempt, awaited[attempt->stage]);
	uint8_t payload[OFFER_MAX_BYTES];
	struct key theirs;
	int err;

	if (attempt->stage == AWAIT_3)
		return noise_read(hs->noise, attempt->in.bytes, 0, NULL);

	memcpy(&theirs, attempt->in.bytes, KEY_BYTES);
	if (!hello_commits_to(&attempt->theirs, &theirs))
		return -EBADMSG;
	err = noise_read(hs->noise, attempt->in.bytes, extra, payload);
	if (err)
		return err;
	if (extra)
		attempt->result.modes = offer_unpack(payload) & (hs->modes | MODES_BASIC);
	if (attempt->stage == AWAIT_1)
		hello_digits(attempt->result.digits, &theirs, ours);
	else
		hello_digits(attempt->result.digits, ours, &theirs);
	return 0;
}

/* Both ends stay as they are, so that a wrong key is not taken for a run of abandoned attempts. */
static void note_wrong_key(struct handshake *hs)
{
	hs->fault = CALL_FAULT_KEY_DIFFERS;
	hs->waited = 0;
}

/* Answers the Noise message that we wait for, if all of it has arrived and it is sound. */
static void answer(struct handshake *hs)
{
	struct attempt *attempt = &hs->attempt;
	const size_t extra = payload_size(attempt, awaited[attempt->stage]);
	int err;

	if (!fragments_complete(&attempt->in, noise_overhead(hs->noise) + extra))
		return;
	attempt->in.present = 0;
	err = read_noise(hs);
	if (err == -EKEYREJECTED) {
		note_wrong_key(hs);
		memset(attempt->out.bytes, 0, FRAGMENT_DATA_BYTES);
		send_message(attempt, FRAGMENT_REFUSE, FRAGMENT_DATA_BYTES);
	}
	if (err)
		return;

	hs->waited = 0;
	attempt->hello_known = true;
	if (attempt->stage == AWAIT_1) {
		send_noise(hs, FRAGMENT_NOISE_2, AWAIT_3);
	} else if (attempt->stage == AWAIT_2) {
		if (!send_noise(hs, FRAGMENT_NOISE_3, AWAIT_CONFIRM))
			make_keys(hs, true);
	} else {
		make_keys(hs, false);
		memcpy(attempt->out.bytes, attempt->confirmation, sizeof(attempt->confirmation));
		send_message(attempt, FRAGMENT_CONFIRM, sizeof(attempt->confirmation));
		finish(hs);
	}
}

static void pair(struct handshake *hs)
{
	struct attempt *attempt = &hs->attempt;
	bool initiator = memcmp(attempt->ours.commitment, hs->heard.commitment,
				sizeof(hs->heard.commitment)) < 0;
	const struct hello prologue[] = {
		initiator ? attempt->ours : hs->heard,
		initiator ? hs->heard : attempt->ours,
	};
	const struct noise_setup setup = {
		.initiator = initiator,
		.identity = &hs->identity,
		.ephemeral = &attempt->ephemeral,
		.psk = hs->flags & HELLO_SHARED_KEY ? &hs->shared_key : NULL,
		.prologue = prologue,
		.prologue_size = sizeof(prologue),
	};

	attempt->theirs = hs->heard;
	attempt->result.extended = hs->flags & hs->heard.flags & HELLO_EXTENDED;
	noise_start(hs->noise, &setup);
	secret_wipe(&attempt->ephemeral.private, KEY_BYTES);
	if (hs->fault != CALL_FAULT_ABANDONED)
		hs->fault = CALL_FAULT_NONE;
	if (initiator) {
		attempt->in.present = 0;
		send_noise(hs, FRAGMENT_NOISE_1, AWAIT_2);
	} else {
		attempt->stage = AWAIT_1;
		answer(hs);
	}
}

static enum call_fault find_mismatch(const struct handshake *hs, const struct hello_half *half)
{
	if (half->version != PROTOCOL_VERSION)
		return CALL_FAULT_VERSION;
	if ((half->flags ^ hs->flags) & HELLO_PAPER)
		return CALL_FAULT_FAMILY;
	if ((half->flags ^ hs->flags) & HELLO_SHARED_KEY)
		return hs->flags & HELLO_SHARED_KEY ? CALL_FAULT_KEY_ONLY_HERE :
						      CALL_FAULT_KEY_ONLY_THERE;
	return CALL_FAULT_NONE;
}

static void take_half(struct handshake *hs, const struct hello_half *half)
{
	struct attempt *attempt = &hs->attempt;
	enum call_fault mismatch = find_mismatch(hs, half);

	if (mismatch) {
		if (attempt->stage == DONE)
			handshake_begin(hs);
		if (!hs->back_off)
			hs->fault = mismatch;
		return;
	}
	if (hs->back_off)
		return;
	if (hs->waited >= ANSWER_WITHIN)
		attempt->halves_due = HELLO_HALVES;
	hs->waited = 0;
	if (!hello_join(&hs->heard, half))
		return;

	/* Our key answers one hello only. */
	if (attempt->stage == DONE ||
	    (attempt->stage != UNPAIRED &&
	     memcmp(&hs->heard, &attempt->theirs, sizeof(hs->heard)) != 0))
		new_attempt(hs);
	/*
	 * So does theirs. One that is paired with an older hello of ours will be replaced as soon
	 * as they hear the new one; to pair with it would have the two ends restart each other.
	 */
	if (half->answers == hello_name(&attempt->ours))
		attempt->hello_known = true;
	else if (half->answers != HELLO_NOBODY)
		return;
	if (attempt->stage == UNPAIRED && !hs->back_off)
		pair(hs);
}

static void take_fragment(struct handshake *hs, const struct fragment *fragment)
{
	struct attempt *attempt = &hs->attempt;

	if (attempt->stage == AWAIT_CONFIRM && fragment->kind == FRAGMENT_REFUSE &&
	    hs->flags & HELLO_SHARED_KEY)
		note_wrong_key(hs);
	if (attempt->stage == DONE || fragment->kind != awaited[attempt->stage])
		return;

	if (attempt->stage != AWAIT_CONFIRM) {
		fragments_put(&attempt->in, fragment);
		if (attempt->stage != UNPAIRED)
			answer(hs);
	} else if (secret_equal(fragment->data, attempt->confirmation, FRAGMENT_DATA_BYTES)) {
		attempt->out_count = 0;
		finish(hs);
	}
}

enum handshake_frame handshake_classify(const struct handshake *hs, const uint8_t *frame)
{
	struct fragment fragment;
	struct hello_half half;

	if (hello_unpack(&half, frame)) {
		for (int i = 0; i < RECENT_HELLOS; i++)
			if (hs->recent[i].version && hello_has_half(&hs->recent[i], &half))
				return HANDSHAKE_ECHO;
		return HANDSHAKE_HELLO;
	}
	if (hs->attempt.stage == OFF)
		return HANDSHAKE_FOREIGN;
	if (fragment_unpack(&fragment, hs->attempt.ours.commitment, frame))
		return HANDSHAKE_MESSAGE;
	if (hs->attempt.stage != UNPAIRED &&
	    fragment_unpack(&fragment, hs->attempt.theirs.commitment, frame))
		return HANDSHAKE_ECHO;
	return HANDSHAKE_FOREIGN;
}

void handshake_take(struct handshake *hs, const uint8_t *frame)
{
	enum handshake_frame what = handshake_classify(hs, frame);
	struct fragment fragment;
	struct hello_half half;

	if (hs->attempt.stage == OFF)
		return;
	if (what == HANDSHAKE_HELLO && hello_unpack(&half, frame))
		take_half(hs, &half);
	else if (what == HANDSHAKE_MESSAGE &&
		 fragment_unpack(&fragment, hs->attempt.ours.commitment, frame))
		take_fragment(hs, &fragment);
}

enum call_fault handshake_fault(const struct handshake *hs)
{
	return hs->fault;
}

unsigned int handshake_keys_spent(const struct handshake *hs)
{
	return hs->spent;
}

bool handshake_paired(const struct handshake *hs)
{
	return hs->attempt.stage > UNPAIRED;
}

const struct handshake_result *handshake_result(const struct handshake *hs)
{
	return hs->attempt.stage == DONE ? &hs->attempt.result : NULL;
}

void handshake_wipe_keys(struct handshake *hs)
{
	secret_wipe(&hs->attempt.result.keys.send, KEY_BYTES);
	secret_wipe(&hs->attempt.result.keys.receive, KEY_BYTES);
}

void handshake_settle(struct handshake *hs)
{
	hs->attempt.out_count = 0;
}
