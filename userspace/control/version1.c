// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "control/version1.h"

/* The fields that are the same in both versions. */
#define COPY_REPORT(to, from)                                                  \
	do {                                                                   \
		(to)->version = 1;                                             \
		(to)->refusal = (from)->refusal;                               \
		(to)->events = (from)->events;                                 \
		(to)->pid = (from)->pid;                                       \
		(to)->card = (from)->card;                                     \
		(to)->realtime = (from)->realtime;                             \
		(to)->late_steps = (from)->late_steps;                         \
		memcpy((to)->errors, (from)->errors, sizeof((to)->errors));    \
		memcpy((to)->devices, (from)->devices, sizeof((to)->devices)); \
	} while (0)

#define COPY_STATUS(to, from)                                                       \
	do {                                                                        \
		(to)->samples = (from)->samples;                                    \
		(to)->state = (from)->state;                                        \
		(to)->fault = (from)->fault;                                        \
		(to)->mic = (from)->mic;                                            \
		(to)->muted = (from)->muted;                                        \
		memcpy((to)->sas, (from)->sas, sizeof((to)->sas));                  \
		memcpy((to)->peer, (from)->peer, sizeof((to)->peer));               \
		memcpy(&(to)->peer_key, &(from)->peer_key, sizeof((to)->peer_key)); \
		(to)->tx_mode = (from)->tx_mode;                                    \
		(to)->rx_mode = (from)->rx_mode;                                    \
		(to)->frames_ok = (from)->frames_ok;                                \
		(to)->frames_lost = (from)->frames_lost;                            \
	} while (0)

#define COPY_LINE(to, from)                                \
	do {                                               \
		(to)->carrier = (from)->carrier;           \
		(to)->clipped = (from)->clipped;           \
		(to)->gated = (from)->gated;               \
		(to)->echoed = (from)->echoed;             \
		(to)->loss_percent = (from)->loss_percent; \
		(to)->snr_db = (from)->snr_db;             \
		(to)->level_dbfs = (from)->level_dbfs;     \
		(to)->drift_ppm = (from)->drift_ppm;       \
	} while (0)

/* Its commands refuse a report with a mode that they do not know, and then could not even mute. */
static int old_mode(int mode)
{
	int old = MODE_3200;

	if (mode < NARROW_MODE_COUNT)
		return mode;
	while (old > MODE_700 && mode_get(old)->speech_rate > mode_get(mode)->speech_rate)
		old--;
	return old;
}

void version1_from_report(struct version1_report *old, const struct control_report *report)
{
	const struct call_status *status = &report->status;

	memset(old, 0, sizeof(*old));
	COPY_REPORT(old, report);
	COPY_STATUS(&old->status, status);
	COPY_LINE(&old->status, &status->line);
	old->status.tx_mode = old_mode(status->tx_mode);
	old->status.rx_mode = old_mode(status->rx_mode);
	/* Its words for this fault advise talking in the clear. */
	if (status->fault == CALL_FAULT_NO_ANSWER && !status->may_advise_clear)
		old->status.fault = CALL_FAULT_NONE;
}

void version1_to_report(struct control_report *report, const struct version1_report *old)
{
	struct call_status *status = &report->status;

	memset(report, 0, sizeof(*report));
	COPY_REPORT(report, old);
	COPY_STATUS(status, &old->status);
	COPY_LINE(&status->line, &old->status);
	status->peer_changed = status->mic == CALL_MIC_PEER_CHANGED;
}
