// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * call/pq/keeper.c and retained.c at two ends, over any run of handshakes that are cut anywhere,
 * with anything that can befall an end between them. A secret is its number, and so is its hint.
 */
#include <string.h>

#include "call/pq/keeper.h"
#include "proofs/proof.h"

#define HANDSHAKES 5

static const struct key peer = { { 1 } };

static struct end {
	struct keeper keeper;
	struct retained file, backup;
	bool named;
	bool crashes; /* before what is saved now has reached the disk */
} a, b;

static uint8_t secrets_made;
/* Both ends have stored a secret, and neither has lost its file or the other's name since. */
static bool acquainted;

void secret_wipe(void *secret, size_t size)
{
	memset(secret, 0, size);
}

/* Keys and hints differ in their first byte or not at all. */
bool secret_equal(const void *one, const void *other, size_t size)
{
	(void)size;
	return *(const uint8_t *)one == *(const uint8_t *)other;
}

static void load(void *owner, const struct key *key, struct retained *retained)
{
	(void)key;
	*retained = ((struct end *)owner)->file;
}

static void save(void *owner, const struct key *key, const struct retained *retained)
{
	struct end *end = owner;

	(void)key;
	if (!end->crashes)
		end->file = *retained;
}

static uint8_t number(const struct retained *retained, int place)
{
	return retained->secrets[place].bytes[0];
}

static struct retained_hints hints_of(const struct retained *retained)
{
	return (struct retained_hints){ { { number(retained, 0) }, { number(retained, 1) } } };
}

static int place_of(const struct retained *retained, uint8_t secret)
{
	if (secret && number(retained, 0) == secret)
		return 0;
	return secret && number(retained, 1) == secret ? 1 : RETAINED_NO_MATCH;
}

static bool have_one_in_common(const struct retained *one, const struct retained *other)
{
	return place_of(one, number(other, 0)) != RETAINED_NO_MATCH ||
	       place_of(one, number(other, 1)) != RETAINED_NO_MATCH;
}

static void renew(struct end *end, const struct key *secret)
{
	keeper_renew(&end->keeper, secret);
	keeper_save(&end->keeper, end->named);
}

/* Returns whether the exchange ended at both. */
static bool shake_hands(struct end *initiator, struct end *responder, bool must_match)
{
	const struct key fresh = { { ++secrets_made } };
	const int steps = any_below(5);
	struct retained theirs, ours;
	struct retained_hints offered, own;
	uint8_t used;
	int matched;

	keeper_recall(&initiator->keeper, &peer, &theirs);
	keeper_recall(&responder->keeper, &peer, &ours);
	offered = hints_of(&theirs);
	own = hints_of(&ours);
	matched = retained_match(&ours, &own, &offered);
	used = matched == RETAINED_NO_MATCH ? 0 : number(&ours, matched);
	rule(matched == RETAINED_NO_MATCH || place_of(&theirs, used) != RETAINED_NO_MATCH,
	     "the secret that is used is one that both ends hold");
	rule(used || !have_one_in_common(&ours, &theirs),
	     "both ends go without a secret only if they have none in common");
	rule(used || !must_match, "two ends keep a secret in common");

	if (steps > 0)
		keeper_meet(&responder->keeper, &peer, &ours, matched);
	if (steps > 1)
		keeper_meet(&initiator->keeper, &peer, &theirs, place_of(&theirs, used));
	if (steps > 2)
		renew(initiator, &fresh);
	if (steps > 3)
		renew(responder, &fresh);
	return steps > 3;
}

/* Returns whether its call goes on. */
static bool befall(struct end *end)
{
	const bool ends = end->crashes || either();

	if (either()) {
		end->named = !end->named;
		keeper_save(&end->keeper, end->named);
	}
	if (!end->named)
		end->file = (struct retained){ 0 };
	rule(!end->named || end->crashes ||
		     !retained_has(&end->keeper.in_call.renewed.retained, 0) ||
		     number(&end->file, 0) == number(&end->keeper.in_call.renewed.retained, 0),
	     "a secret is stored, however late in the call its peer is named");
	if (ends)
		keeper_end_call(&end->keeper);
	if (either())
		end->backup = end->file;
	/* A backup that was never made is a lost file, and an old one another computer's. */
	if (ends && either()) {
		end->file = end->backup;
		acquainted = false;
	}
	end->crashes = either();
	return !ends;
}

int main(void)
{
	bool same_call = false;

	a.keeper.store = (struct secret_store){ &a, load, save };
	b.keeper.store = (struct secret_store){ &b, load, save };
	a.named = either();
	b.named = either();
	for (int i = 0; i < HANDSHAKES; i++) {
		const bool must = acquainted || same_call;
		const bool done = either() ? shake_hands(&a, &b, must) : shake_hands(&b, &a, must);

		acquainted |= done && !a.crashes && !b.crashes;
		same_call |= done;
		same_call &= befall(&a);
		same_call &= befall(&b);
		acquainted &= a.named && b.named;
	}
	return 0;
}
