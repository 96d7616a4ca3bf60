/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Watches the incoming line for signs of faults that a person can mend. */
#ifndef DOV_CALL_LINE_MONITOR_H
#define DOV_CALL_LINE_MONITOR_H

#include "call/line/dropout.h"
#include "call/line/report.h"
#include "link/rx.h"

/* The fields are private. All zeros is a line on which nothing has been seen. */
struct monitor {
	/* Each rises as the fault is seen, and falls by 1 a block. */
	int clipping, echo, dropouts[DROPOUT_KINDS], faded, chimed;
	struct dropout dropout;
	uint64_t frames_ok, frames_lost; /* as last told */
	int recent_ok_q16, recent_lost_q16;
};

/* Takes a block of the line. @steady says that the far end should be sending without a pause. */
void monitor_listen(struct monitor *monitor, const int16_t *block, int count, bool steady);
/* Takes the call's totals, once a block. */
void monitor_count(struct monitor *monitor, uint64_t frames_ok, uint64_t frames_lost);
/* Their cause is known to be over. */
void monitor_forget_dropouts(struct monitor *monitor);
/* Ours or the far end's. A canceller mutes that by degrees, as a suppressor would. */
void monitor_note_chime(struct monitor *monitor);
/* Our own signal came back. */
void monitor_note_echo(struct monitor *monitor);

/* Whether the line has lately had dropouts of that kind. */
bool monitor_has_seen(const struct monitor *monitor, enum dropout_kind kind);
/* Whether it has faded slowly even once, steady or not. No echo canceller does that. */
bool monitor_has_faded(const struct monitor *monitor);
/* The same, or it is doing so now. */
bool monitor_is_fading(const struct monitor *monitor);
/* All but the two troubles. */
struct call_line monitor_report(const struct monitor *monitor, const struct link_quality *quality);

#endif
