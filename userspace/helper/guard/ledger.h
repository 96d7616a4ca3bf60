/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The programs that a helper has muted, on disk. A sound server remembers a mute beyond the stream,
 * the session and a reboot, so one that a dead helper made must be found again.
 *
 * Each helper has its own file among the settings, locked while it lives. Its first line gives the
 * version, and each other an identity: the key in hexadecimal, a space, and the properties.
 */
#ifndef DOV_HELPER_GUARD_LEDGER_H
#define DOV_HELPER_GUARD_LEDGER_H

#include "sound/server/graph.h"

/* It starts as all zeros. */
struct ledger {
	struct graph_identity *entries;
	size_t count;
	int fd; /* while it has entries */
	bool unsynced;
};

/* Takes over what dead helpers have left. With a @pid, it waits for that one to let go. */
void ledger_adopt(struct ledger *ledger, int pid);

bool ledger_has(const struct ledger *ledger, uint64_t key);
/* Once this has returned 0, the entry outlasts the process. Or it returns a negative errno. */
int ledger_add(struct ledger *ledger, const struct graph_identity *identity);
/* And after this, the machine. It can take long. A server is slower still to save a mute. */
void ledger_sync(struct ledger *ledger);

/* All has been undone: removes the file. */
void ledger_clear(struct ledger *ledger);
/* Leaves the file for another to adopt. */
void ledger_close(struct ledger *ledger);

#endif
