/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Names the likeliest cause when a call is slow to start, loses frames, or is held to a low mode.
 */
#ifndef DOV_CALL_LINE_DIAGNOSIS_H
#define DOV_CALL_LINE_DIAGNOSIS_H

#include "call/line/monitor.h"

/* What holds in this block, beside what the monitor has seen. */
struct symptoms {
	bool keyed;
	bool far_muted; /* what the line holds is not the far end's signal */
	bool mismatched; /* the two ends' settings keep them apart */
	bool unheard; /* the far end's dov shows that it does not hear us */
	bool rx_voiced, tx_voiced; /* by the choice of `auto` */
	bool rx_narrow; /* the line bears only the slowest plain mode */
};

/* All zeros is the start of a call. */
struct diagnosis {
	struct finding {
		enum line_trouble shown;
		/* The rest is private. */
		enum line_trouble suspected;
		int suspected_for;
	} rx, tx;
	bool near_muted;
	/* The rest is private. */
	bool keyed;
	int signal_for, unheard_for;
};

/* Call once a block. */
void diagnosis_update(struct diagnosis *diagnosis, const struct monitor *monitor,
		      const struct call_line *line, const struct symptoms *symptoms);

#endif
