// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/pq/keeper.h"

static bool has_renewed(const struct keeper *keeper, const struct key *peer)
{
	return retained_has(&keeper->in_call.renewed.retained, 0) &&
	       secret_equal(&keeper->in_call.renewed.peer, peer, KEY_BYTES);
}

void keeper_recall(const struct keeper *keeper, const struct key *peer, struct retained *retained)
{
	secret_wipe(retained, sizeof(*retained));
	if (has_renewed(keeper, peer))
		*retained = keeper->in_call.renewed.retained;
	else if (keeper->store.load)
		keeper->store.load(keeper->store.owner, peer, retained);
}

void keeper_meet(struct keeper *keeper, const struct key *peer, const struct retained *retained,
		 int matched)
{
	keeper->in_call.present.peer = *peer;
	keeper->in_call.present.retained = *retained;
	keeper->in_call.matched = matched;
}

void keeper_renew(struct keeper *keeper, const struct key *secret)
{
	retained_renew(&keeper->in_call.present.retained, keeper->in_call.matched, secret);
	keeper->in_call.renewed = keeper->in_call.present;
	keeper->in_call.saved = false;
}

void keeper_save(struct keeper *keeper, bool named)
{
	const struct kept *renewed = &keeper->in_call.renewed;

	if (!has_renewed(keeper, &keeper->in_call.present.peer))
		return;
	if (named && !keeper->in_call.saved && keeper->store.save)
		keeper->store.save(keeper->store.owner, &renewed->peer, &renewed->retained);
	keeper->in_call.saved = named;
}

void keeper_end_call(struct keeper *keeper)
{
	secret_wipe(&keeper->in_call, sizeof(keeper->in_call));
}
