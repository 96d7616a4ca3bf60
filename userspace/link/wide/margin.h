/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How much room a line leaves a wide mode, from the frames that were accepted. */
#ifndef DOV_LINK_WIDE_MARGIN_H
#define DOV_LINK_WIDE_MARGIN_H

#include "link/wide/format.h"
#include "modem/wide/channel.h"

#define WIDE_MARGIN_FRAMES 24

/* All zeros is a start. */
struct wide_margin {
	int count; /* of the frames below, the latest first */
	int frames_db_q8[WIDE_MARGIN_FRAMES];
	int mean_snr_db_q8[WIDE_MAX_HARMONICS]; /* of their mean channel */
	int carried_db_q8; /* their own margin, less that channel's */

	/* The results. */
	int margin_db_q8; /* as link_rx_margin() */
	int snr_db_q8; /* the mean over the harmonics */
};

/* The margin that one frame of @format had, in dB and Q8, from its own @sums. */
int wide_margin_of_frame(const struct wide_format *format, const struct wide_sums *sums);

/* Takes the sums of one more frame of @format, and the @mean channel of the latest. */
void wide_margin_add(struct wide_margin *margin, const struct wide_format *format,
		     const struct wide_sums *sums, const struct wide_channel *mean);

/* The margin that @to would have, on the line that gave frames of @from their @margin. */
int wide_margin_predict(const struct wide_margin *margin, const struct wide_format *from,
			const struct wide_format *to);

#endif
