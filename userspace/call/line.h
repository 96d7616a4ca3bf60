/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a call tells of its incoming line, over the last few seconds. */
#ifndef DOV_CALL_LINE_H
#define DOV_CALL_LINE_H

#include "base/util.h"

struct call_line {
	bool carrier; /* it holds something like a dov signal */
	bool clipped; /* it reaches full scale */
	bool gated; /* the signal keeps giving way to silence, as behind a voice detector */
	bool echoed; /* our own frames come back */
	int loss_percent;
	/* Of the latest frames that were accepted; zero before the first. */
	int snr_db;
	int level_dbfs;
	int drift_ppm;
};

/* Whether every bool and enum of one that came from another process is safe to use. */
static inline bool call_line_is_valid(const struct call_line *line)
{
	return is_bool(&line->carrier) && is_bool(&line->clipped) && is_bool(&line->gated) &&
	       is_bool(&line->echoed);
}

#endif
