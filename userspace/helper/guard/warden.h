/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The guard's hands: it reads the sound server, carries out what the guard wants, writes each mute
 * in the ledger first, and has the server forget them all when the call ends. For one thread.
 */
#ifndef DOV_HELPER_GUARD_WARDEN_H
#define DOV_HELPER_GUARD_WARDEN_H

#include "helper/guard/guard.h"
#include "helper/guard/ledger.h"
#include "sound/server/stand_in.h"

/* It starts as all zeros, but for its first field and the guard's. */
struct warden {
	struct usage_config config;
	struct guard guard;
	struct ledger ledger;
	bool blind; /* a server seems to run, or did, and does not answer */
	uint64_t routing; /* changes when the helper's own streams may belong elsewhere */

	struct pulse *pulse;
	bool had_server;
	struct graph graph;
	struct stand_ins stand_ins;
	bool settling; /* the stand-ins are clearing all of the ledger */
	int64_t asked_at, settled_at;
};

/* Returns when to call it again if nothing happens before, or SCENE_NEVER. */
int64_t warden_look(struct warden *warden, const struct guard_call *call);
/* Sleeps until then, until the server has news, or until @fd can be read. */
void warden_sleep(struct warden *warden, int fd, int64_t until);
/* What is still in the ledger stays on disk. */
void warden_close(struct warden *warden);

#endif
