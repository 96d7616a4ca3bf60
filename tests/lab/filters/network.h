/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the lab writes to filters/network for every 10 ms. The answer is as many samples. */
#ifndef DOV_LAB_FILTERS_NETWORK_H
#define DOV_LAB_FILTERS_NETWORK_H

#include <stdint.h>

#include "lab/stages/webrtc.h"

#define NETWORK_STALL_MS 150

struct network_settings {
	double kbps;
	double loss; /* the share of packets */
	double burst; /* the mean number of packets in one loss */
	double jitter_ms; /* the mean of an exponential delay */
	double stall_seconds; /* the mean time between stalls, or 0 for none */

	/* The first frame decides these. */
	int packet_ms;
	bool dtx;
	bool clean_up; /* a browser's high-pass filter, noise suppression and gain control */
	uint64_t seed;
};

struct network_frame {
	struct network_settings settings;
	int16_t samples[WEBRTC_FRAME];
};

#endif
