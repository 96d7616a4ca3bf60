/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the evidence about the incoming line means for the choice of mode. */
#ifndef DOV_CALL_LINE_SIGNS_H
#define DOV_CALL_LINE_SIGNS_H

#include <stdbool.h>

struct line_signs {
	float neural; /* the chance that a neural suppressor removes the plain signals */
	unsigned int sightings; /* counts each time that it does */
	bool classic; /* a classic suppressor is at work */
	bool unsettled; /* our program's echo canceller has yet to settle, and so has the peer's */
	bool sounding; /* the line is not silent */
	bool droning; /* its level is high and steady */
	bool carrier; /* it holds something like a dov's signal */
};

#endif
