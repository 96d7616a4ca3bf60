/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a call tells of its line, over the last few seconds. */
#ifndef DOV_CALL_LINE_REPORT_H
#define DOV_CALL_LINE_REPORT_H

#include "base/util.h"

/* What most likely holds one direction of a call back. The line can fake any of these. */
enum line_trouble {
	TROUBLE_NONE,
	/* Of either direction. */
	TROUBLE_SUPPRESSOR,
	/* Of what we send. */
	TROUBLE_UNHEARD, /* in the handshake: we hear a dov, and it does not hear us */
	/* Of what we receive. */
	TROUBLE_CANCELLER,
	TROUBLE_GATE,
	TROUBLE_CLIPPING,
	TROUBLE_ECHO,
	TROUBLE_POOR,
	LINE_TROUBLES
};

struct call_line {
	bool carrier; /* it holds something like a dov signal */
	bool clipped; /* it reaches full scale */
	bool gated; /* the signal keeps giving way to silence, as behind a voice detector */
	bool echoed; /* our own signal comes back, and is in the way */
	bool near_muted; /* with keys: the far end hears nothing of us, as when our program is muted
			  */
	int loss_percent;
	/* Of the latest frames that were accepted; zero before the first. */
	int snr_db;
	int level_dbfs;
	int drift_ppm;
	enum line_trouble rx_trouble, tx_trouble;
};

/* Whether every bool and enum of one that came from another process is safe to use. */
static inline bool call_line_is_valid(const struct call_line *line)
{
	return is_bool(&line->carrier) && is_bool(&line->clipped) && is_bool(&line->gated) &&
	       is_bool(&line->echoed) && is_bool(&line->near_muted) &&
	       (unsigned int)line->rx_trouble < LINE_TROUBLES &&
	       (unsigned int)line->tx_trouble < LINE_TROUBLES;
}

#endif
