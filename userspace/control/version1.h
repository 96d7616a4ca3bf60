/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Version 1 of the control socket, which dov 0.1 speaks. After an upgrade its helper may still be
 * running, so both ends fall back to it. A request is two bytes: 1 and an enum control_request.
 */
#ifndef DOV_CONTROL_VERSION1_H
#define DOV_CONTROL_VERSION1_H

#include "control/control.h"

#define VERSION1_REQUEST_BYTES 2
#define VERSION1_REQUESTS (CONTROL_PEERS_CHANGED + 1)

/* Frozen, to the last byte of padding. */
struct version1_report {
	uint32_t version;
	int32_t refusal;
	uint32_t events;
	int32_t pid, card, realtime;
	uint32_t late_steps;
	int32_t errors[4];
	char devices[4][256];
	struct version1_status {
		uint64_t samples;
		uint32_t state, fault, mic;
		uint8_t muted;
		char sas[7], peer[65];
		uint8_t peer_key[32];
		int32_t tx_mode, rx_mode;
		uint64_t frames_ok, frames_lost;
		uint8_t carrier, clipped, gated, echoed;
		int32_t loss_percent, snr_db, level_dbfs, drift_ppm;
	} status;
};

/* A mode that version 1 lacks becomes the best that it has and that is no faster. */
void version1_from_report(struct version1_report *old, const struct control_report *report);
/* Checks nothing. */
void version1_to_report(struct control_report *report, const struct version1_report *old);

#endif
