// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "call/status.h"

const char *call_state_name(enum call_state state)
{
	static const char *const names[] = {
		[CALL_IDLE] = "idle", [CALL_CALLING] = "calling", [CALL_SECURE] = "secure",
		[CALL_LOST] = "lost", [CALL_CLEAR] = "clear",
	};

	return names[state];
}

int call_check_digits(const struct call_status *status, const char *digits)
{
	if (!status->sas[0])
		return -ENOTCONN;
	return strcmp(status->sas, digits) ? -ESTALE : 0;
}
