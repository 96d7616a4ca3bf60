/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The control bits of a frame. Each frame makes one request, and a value
 * that is not listed here asks for nothing. Documentation/modes.md has the rules.
 */
#ifndef DOV_CALL_RATE_REQUEST_H
#define DOV_CALL_RATE_REQUEST_H

#include "link/mode.h"

/* A numbered mode's id asks for that mode, and with this bit for one trial of it. */
#define REQUEST_TRIAL 16

/* The paper modes cannot be asked for, so their values say other things. */
enum {
	REQUEST_DEAF = MODE_PAPER_LOW, /* nothing arrives: send the most robust modes */
	/* These answer a request that the sender will not meet. */
	REQUEST_FIXED = MODE_PAPER_HIGH, /* it keeps to one mode */
	REQUEST_ONLY_NARROW_RATE = REQUEST_TRIAL | MODE_PAPER_LOW,
	REQUEST_ONLY_MID_RATE = REQUEST_TRIAL | MODE_PAPER_HIGH,
};

/* The mode that @request asks for or asks to try, as a set: empty if there is none. */
static inline unsigned int request_modes(unsigned int request)
{
	return MODE_BIT(request % REQUEST_TRIAL) & MODES_NUMBERED;
}

#endif
