// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/handshake/attempt.h"
#include "call/handshake/handshake.h"
#include "call/handshake/limits.h"

struct handshake {
	struct attempt_kit kit;
	random_fn random;
	void *owner;

	struct attempt attempt;
	struct hello heard; /* the latest halves from the far end */
	struct hello recent[RECENT_HELLOS];
	unsigned int hellos_made;

	int64_t waited; /* since the far end last answered */
	int64_t back_off; /* what is left of it */
	/* Since the first and the latest of a run of frames which show that we are not heard. */
	int64_t ignored_first, ignored_last;
	bool ignored;
	int abandoned;
	unsigned int spent;
	enum call_fault fault;
};

struct handshake *handshake_create(const struct handshake_config *config)
{
	struct handshake *hs = secret_alloc(sizeof(*hs));

	if (!hs)
		return NULL;
	hs->kit.noise = noise_create();
	hs->kit.hmac = hmac_create();
	if (!hs->kit.noise || !hs->kit.hmac) {
		handshake_destroy(hs);
		return NULL;
	}
	hs->kit.identity.private = *config->identity;
	x25519_public(&hs->kit.identity.public, &hs->kit.identity.private);
	if (config->shared_key)
		hs->kit.shared_key = *config->shared_key;
	hs->kit.flags = (config->paper ? HELLO_PAPER : HELLO_OFFER) |
			(config->shared_key ? HELLO_SHARED_KEY : 0);
	if (!config->paper)
		hs->kit.version = config->ml_kem ? OFFER_ML_KEM : OFFER_MODES;
	hs->kit.keeper = config->keeper;
	hs->random = config->random;
	hs->owner = config->owner;
	return hs;
}

void handshake_destroy(struct handshake *hs)
{
	if (!hs)
		return;
	noise_destroy(hs->kit.noise);
	hmac_destroy(hs->kit.hmac);
	secret_free(hs);
}

static void wipe_attempt(struct handshake *hs)
{
	hs->spent += hs->attempt.stage >= STAGE_AWAIT_2;
	secret_wipe(&hs->attempt, sizeof(hs->attempt));
	noise_forget(hs->kit.noise);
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

	if (attempt->stage >= STAGE_AWAIT_2 && attempt->stage <= STAGE_AWAIT_CONFIRM)
		count_abandoned(hs);
	wipe_attempt(hs);
	hs->random(hs->owner, &attempt->ephemeral.private, KEY_BYTES);
	attempt_begin(attempt, &hs->kit);
	hs->recent[hs->hellos_made++ % RECENT_HELLOS] = attempt->ours;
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
	hs->ignored = false;
	hs->abandoned = 0;
	hs->fault = CALL_FAULT_NONE;
}

void handshake_tick(struct handshake *hs, int samples)
{
	if (hs->attempt.stage == STAGE_OFF || hs->attempt.stage == STAGE_DONE)
		return;
	hs->back_off -= MIN(hs->back_off, samples);
	hs->waited += samples;
	hs->ignored_first += samples;
	hs->ignored_last += samples;
	hs->ignored &= hs->ignored_last < UNHEARD_HOLDS;
	if (hs->waited < ANSWER_WITHIN)
		return;
	if (hs->attempt.stage != STAGE_UNPAIRED)
		new_attempt(hs);
	if (!hs->fault)
		hs->fault = CALL_FAULT_NO_ANSWER;
}

/* A far end that does not answer may be behind a suppressor, which lets only a voice through. */
static bool is_probing(const struct handshake *hs)
{
	const int64_t into = hs->waited % QUIET_PERIOD - VOICED_HELLO_AT;

	return into >= 0 && into < VOICED_HELLO_FOR &&
	       (hs->waited < ANSWER_WITHIN || hs->waited / QUIET_PERIOD % 2);
}

enum handshake_signal handshake_signal(const struct handshake *hs)
{
	if (hs->kit.flags & HELLO_PAPER)
		return HANDSHAKE_PLAIN;
	if (handshake_paired(hs) || (hs->heard.flags && hs->waited < ANSWER_WITHIN))
		return HANDSHAKE_ANY;
	return is_probing(hs) ? HANDSHAKE_VOICED : HANDSHAKE_PLAIN;
}

static bool is_quiet(const struct handshake *hs)
{
	return hs->waited >= ANSWER_WITHIN && handshake_signal(hs) != HANDSHAKE_VOICED &&
	       (hs->waited - ANSWER_WITHIN) % QUIET_PERIOD < QUIET_PERIOD - QUIET_HELLO_FOR;
}

bool handshake_next_frame(struct handshake *hs, uint8_t *frame)
{
	struct attempt *attempt = &hs->attempt;

	if (attempt_next_fragment(attempt, frame))
		return true;
	if (attempt->stage == STAGE_OFF || attempt->stage == STAGE_DONE || is_quiet(hs))
		return false;
	attempt_next_half(attempt, frame);
	return true;
}

int handshake_round(const struct handshake *hs)
{
	const struct attempt *attempt = &hs->attempt;

	return attempt->out_count +
	       (attempt->hello_known && attempt->out_count ? 1 : 2 * HELLO_HALVES);
}

static void follow(struct handshake *hs, enum attempt_step step)
{
	if (step == STEP_NONE)
		return;
	hs->waited = 0;
	if (step == STEP_RUINED) {
		new_attempt(hs);
	} else if (step == STEP_WRONG_KEY) {
		/* Both ends stay as they are, or it would pass for a run of abandoned attempts. */
		hs->fault = CALL_FAULT_KEY_DIFFERS;
	} else if (hs->attempt.stage == STAGE_DONE) {
		memset(&hs->heard, 0, sizeof(hs->heard));
		hs->abandoned = 0;
		hs->fault = CALL_FAULT_NONE;
	}
}

/* @news says that the far end's frame shows it to have heard our latest. */
static void note_frame(struct handshake *hs, bool news)
{
	if (!hs->ignored)
		hs->ignored_first = 0;
	hs->ignored_last = 0;
	hs->ignored = !news;
}

static enum call_fault find_mismatch(const struct handshake *hs, const struct hello_half *half)
{
	if (half->version != PROTOCOL_VERSION || !(half->flags & (HELLO_PAPER | HELLO_OFFER)))
		return CALL_FAULT_VERSION;
	if ((half->flags ^ hs->kit.flags) & HELLO_PAPER)
		return CALL_FAULT_FAMILY;
	if ((half->flags ^ hs->kit.flags) & HELLO_SHARED_KEY)
		return hs->kit.flags & HELLO_SHARED_KEY ? CALL_FAULT_KEY_ONLY_HERE :
							  CALL_FAULT_KEY_ONLY_THERE;
	return CALL_FAULT_NONE;
}

static void take_half(struct handshake *hs, const struct hello_half *half)
{
	struct attempt *attempt = &hs->attempt;
	enum call_fault mismatch = find_mismatch(hs, half);

	if (mismatch) {
		if (attempt->stage == STAGE_DONE)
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
	note_frame(hs, !attempt->hello_known && half->answers == hello_name(&attempt->ours));
	if (!hello_join(&hs->heard, half))
		return;

	/* Our key answers one hello only. */
	if (attempt->stage == STAGE_DONE ||
	    (attempt->stage != STAGE_UNPAIRED &&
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
	if (attempt->stage != STAGE_UNPAIRED || hs->back_off)
		return;
	if (hs->fault != CALL_FAULT_ABANDONED)
		hs->fault = CALL_FAULT_NONE;
	follow(hs, attempt_pair(attempt, &hs->kit, &hs->heard));
}

static void take_fragment(struct handshake *hs, const struct fragment *fragment)
{
	note_frame(hs, attempt_awaits(&hs->attempt, fragment->kind) ||
			       fragment->kind == FRAGMENT_REFUSE);
	follow(hs, attempt_take(&hs->attempt, &hs->kit, fragment));
}

enum handshake_frame handshake_classify(const struct handshake *hs, const uint8_t *frame)
{
	struct fragment fragment;
	struct hello_half half;

	if (hello_unpack(&half, frame)) {
		for (int i = 0; i < RECENT_HELLOS; i++)
			if (hs->recent[i].version && hello_has_half(&hs->recent[i], &half))
				return HANDSHAKE_ECHO;
		/* A far end that starts again has a new hello, so this one is a replay. */
		if (hs->attempt.stage == STAGE_DONE && hello_has_half(&hs->attempt.theirs, &half))
			return HANDSHAKE_FOREIGN;
		return HANDSHAKE_HELLO;
	}
	if (hs->attempt.stage == STAGE_OFF)
		return HANDSHAKE_FOREIGN;
	if (fragment_unpack(&fragment, hs->attempt.ours.commitment, frame))
		return HANDSHAKE_MESSAGE;
	if (hs->attempt.stage != STAGE_UNPAIRED &&
	    fragment_unpack(&fragment, hs->attempt.theirs.commitment, frame))
		return HANDSHAKE_ECHO;
	return HANDSHAKE_FOREIGN;
}

void handshake_take(struct handshake *hs, const uint8_t *frame)
{
	enum handshake_frame what = handshake_classify(hs, frame);
	struct fragment fragment;
	struct hello_half half;

	if (hs->attempt.stage == STAGE_OFF)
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
	return hs->attempt.stage > STAGE_UNPAIRED;
}

bool handshake_initiates(const struct handshake *hs)
{
	return hs->attempt.result.initiator;
}

bool handshake_unheard(const struct handshake *hs)
{
	return hs->ignored && hs->attempt.stage != STAGE_DONE &&
	       hs->ignored_first - hs->ignored_last >= UNHEARD_AFTER;
}

const struct handshake_result *handshake_result(const struct handshake *hs)
{
	return hs->attempt.stage == STAGE_DONE ? &hs->attempt.result : NULL;
}

void handshake_wipe_keys(struct handshake *hs)
{
	secret_wipe(&hs->attempt.result.keys.send, KEY_BYTES);
	secret_wipe(&hs->attempt.result.keys.receive, KEY_BYTES);
	secret_wipe(&hs->attempt.result.retained, sizeof(struct retained));
}

void handshake_settle(struct handshake *hs)
{
	hs->attempt.out_count = 0;
}
