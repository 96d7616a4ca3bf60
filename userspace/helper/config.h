/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How a helper is set up. */
#ifndef DOV_HELPER_CONFIG_H
#define DOV_HELPER_CONFIG_H

#include <limits.h>

#include "control/control.h"

struct config {
	int mode; /* an enum mode_id, or CALL_MODE_AUTO */
	char key[PATH_MAX]; /* empty for none */
	bool trusted_only, echo_cancel, denoise, gain_control;
	int silence_every;

	int card; /* its number, or CONTROL_LINE_* */
	char devices[STREAM_ROLES][CONTROL_NAME_SIZE];
	bool device_by_flag[STREAM_ROLES];
	int margin_ms;
	bool notify;
};

#endif
