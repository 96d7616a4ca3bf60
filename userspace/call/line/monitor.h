/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All the evidence of what the incoming line does to the signal. */
#ifndef DOV_CALL_LINE_MONITOR_H
#define DOV_CALL_LINE_MONITOR_H

#include "call/line/activity.h"
#include "call/line/report.h"
#include "call/line/suppressor.h"
#include "link/reception.h"

/* All zeros is a line on which nothing has been seen. */
struct monitor {
	struct activity activity;
	struct suppressor suppressor;

	/* The rest is private. Each of these rises as the fault is seen, and falls by 1 a block. */
	int clipping, echo, dropouts[DROPOUT_KINDS];
	struct dropout dropout;
	int64_t power, drone_power; /* lately, and when it last moved */
	int drone_blocks;
	uint64_t frames_ok, frames_lost; /* as last told */
	int recent_ok_q16, recent_lost_q16;
};

/* Takes a block of the line. @steady says that the far end should be sending without a pause. */
void monitor_listen(struct monitor *monitor, const int16_t *block, int count, bool steady);
/* Takes the call's totals, once a block. */
void monitor_count(struct monitor *monitor, uint64_t frames_ok, uint64_t frames_lost);
/* Their cause is known to be over. */
void monitor_forget_dropouts(struct monitor *monitor);
/* Takes the kind of sound in each block, and whether we are @chiming ourselves. */
void monitor_note_sound(struct monitor *monitor, enum line_sound sound, bool chiming);
/* Our own signal came back. */
void monitor_note_echo(struct monitor *monitor);

/* Whether the line has lately had dropouts of that kind. */
bool monitor_has_seen(const struct monitor *monitor, enum dropout_kind kind);
/* Whether the line is loud and steady, as the noise that a voice detector makes of a signal. */
bool monitor_hears_drone(const struct monitor *monitor);
/* All but the two troubles. */
struct call_line monitor_report(const struct monitor *monitor, const struct link_quality *quality);

#endif
