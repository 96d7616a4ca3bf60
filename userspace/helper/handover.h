/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What a helper leaves for the one that takes its place, however it ends: its mute, and its latest
 * peer. That is a helper with the same identity and the same sort of line.
 */
#ifndef DOV_HELPER_HANDOVER_H
#define DOV_HELPER_HANDOVER_H

#include "call/call.h"
#include "store/mark.h"

/* The fields are private. */
struct handover {
	char kind[32];
	struct mark mute, peer;
	bool peer_failed;
};

#define HANDOVER_CLOSED ((struct handover){ .mute = MARK_CLOSED, .peer = MARK_CLOSED })

/* @card is as in struct config. */
void handover_open(struct handover *handover, const struct key *identity, int card);
/* After the runtime folder was removed. What it held must be saved again. */
void handover_reopen(struct handover *handover);
void handover_close(struct handover *handover);

/* Gives a new call the mute and the newest peer that ended helpers have left. */
void handover_restore(struct handover *handover, struct call *call);

/* To unmute also takes back what ended helpers have left. */
void handover_save_mute(struct handover *handover, bool muted);
/* Takes back only what this helper has saved. */
void handover_drop_mute(struct handover *handover);

/* @memory was true @at, on clock_since_boot(). In a call, save it each second. */
void handover_save_peer(struct handover *handover, const struct peer_memory *memory, int64_t at);

#endif
