/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that the rate controller knows of each numbered mode. */
#ifndef DOV_CALL_RATE_TABLE_H
#define DOV_CALL_RATE_TABLE_H

#include "link/mode.h"

struct rate_row {
	/* With no frame lost: about its ESTOI, and from 9600 up as PESQ ranks them. */
	float speech;
	float need; /* how many dB better a line must be for it than for the sturdiest mode */
	float cliff; /* the margin at which half of its frames fail */
	float band; /* its upper edge, in kHz */
	float exposure; /* the share of a wide mode's loss that lost packets cost it */
	/* The dB that a probe from a narrower band takes off that band. Opus spreads its bits. */
	float harm;
	/*
	 * The dB that it gains on the sturdiest mode behind a classic suppressor. That distorts all
	 * harmonics alike, so more of them help; but its gain follows a swell.
	 */
	float suppressed;
	int trial_ms; /* both ends must agree on this */
};

const struct rate_row *rate_row(enum mode_id mode);

/* How long a trial of a mode lasts, in place of the @present one. */
int trial_ticks(enum mode_id present, enum mode_id tried);

/* The mode of a set that needs the least. */
enum mode_id sturdiest_mode(unsigned int set);

static inline bool is_wide(enum mode_id mode)
{
	return MODES_WIDE & MODE_BIT(mode);
}

static inline bool is_voiced(enum mode_id mode)
{
	return MODES_VOICED & MODE_BIT(mode);
}

#endif
