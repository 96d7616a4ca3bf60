// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "call/trust/limits.h"
#include "control/runtime.h"
#include "crypto/x25519.h"
#include "helper/handover.h"
#include "helper/log.h"

/* Changes with struct peer_record, which goes into its file as it is. */
#define RECORD_VERSION 1
/* A helper that crashed may have lived this long after its last record. */
#define SAVED_WITHIN SECONDS(1)

struct peer_record {
	uint64_t version;
	int64_t at;
	struct peer_memory memory;
};

static void open_marks(struct handover *handover)
{
	char path[PATH_MAX];

	mark_open(&handover->mute, runtime_open(path), "muted", handover->kind);
	mark_open(&handover->peer, runtime_open(path), "peer", handover->kind);
}

void handover_open(struct handover *handover, const struct key *identity, int card)
{
	struct key public;
	char who[9];

	x25519_public(&public, identity);
	text_to_hex(who, public.bytes, sizeof(who) / 2);
	snprintf(handover->kind, sizeof(handover->kind), "%s-card%d", who, card);
	open_marks(handover);
}

void handover_reopen(struct handover *handover)
{
	handover_close(handover);
	open_marks(handover);
}

void handover_close(struct handover *handover)
{
	mark_close(&handover->mute);
	mark_close(&handover->peer);
}

static bool note_found(void *found, int file)
{
	(void)file;
	*(bool *)found = true;
	return true;
}

static bool keep_none(void *unused, int file)
{
	(void)unused;
	(void)file;
	return false;
}

void handover_save_mute(struct handover *handover, bool muted)
{
	int err = muted ? mark_set(&handover->mute, NULL, 0) : 0;

	if (err)
		log_warn("cannot record the mute (%s), so a restart would undo it", strerror(-err));
	if (!muted) {
		mark_unset(&handover->mute);
		mark_visit_left(&handover->mute, keep_none, NULL);
	}
}

void handover_drop_mute(struct handover *handover)
{
	mark_unset(&handover->mute);
}

static int64_t age_of(const struct peer_record *record)
{
	return MAX(ns_to_frames(clock_since_boot() - record->at, TICKS_PER_SECOND) - SAVED_WITHIN,
		   0);
}

/* A time that has not come yet is of an earlier boot. */
static bool keep_newest(void *owner, int file)
{
	struct peer_record record, *newest = owner;

	if (read(file, &record, sizeof(record)) != sizeof(record) ||
	    record.version != RECORD_VERSION || !peer_memory_is_valid(&record.memory) ||
	    record.at < 0 || record.at > clock_since_boot() ||
	    age_of(&record) > PEER_REMEMBERED_FOR)
		return false;
	if (record.at >= newest->at)
		*newest = record;
	return true;
}

void handover_restore(struct handover *handover, struct call *call)
{
	struct peer_record newest = { 0 };
	bool muted = false;

	mark_visit_left(&handover->peer, keep_newest, &newest);
	if (newest.version) {
		call_restore_peer(call, &newest.memory);
		call_rest(call, age_of(&newest));
	}
	mark_visit_left(&handover->mute, note_found, &muted);
	if (muted) {
		call_mute(call, true);
		handover_save_mute(handover, true);
	}
}

void handover_save_peer(struct handover *handover, const struct peer_memory *memory, int64_t at)
{
	const struct peer_record record = { RECORD_VERSION, at, *memory };
	int err = 0;

	if (memory->recent_for)
		err = mark_set(&handover->peer, &record, sizeof(record));
	else
		mark_unset(&handover->peer);
	if (err && !handover->peer_failed)
		log_warn("cannot record the peer (%s), so after a restart a change would go unseen",
			 strerror(-err));
	handover->peer_failed = err;
}
