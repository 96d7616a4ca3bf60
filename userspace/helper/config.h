/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How a helper is set up. */
#ifndef DOV_HELPER_CONFIG_H
#define DOV_HELPER_CONFIG_H

#include <limits.h>
#include <sys/types.h>

#include "call/call.h"
#include "control/control.h"
#include "sound/route.h"

#define CONFIG_MAX_USERS 16

struct config {
	int mode; /* an enum mode_id, or CALL_MODE_AUTO */
	char key[PATH_MAX]; /* empty for none */
	bool trusted_only, post_quantum_only, echo_cancel, denoise, gain_control;
	int silence_every;
	int voice_rate; /* as in struct call_config */

	int card; /* its number, or CONTROL_LINE_* */
	char devices[STREAM_ROLES][CONTROL_NAME_SIZE];
	bool device_by_flag[STREAM_ROLES];
	int margin_ms;
	bool notify;
	/* Those whose streams are served, besides the helper's own user and root. */
	uid_t allowed_users[CONFIG_MAX_USERS];
	int allowed_user_count;
	char allowed_recorders[1024]; /* programs that may record in a call, with commas between */
};

/* It points into @config. */
static inline struct route_request config_route(const struct config *config, enum stream_role role)
{
	return (struct route_request){ role, config->devices[role],
				       config->devices[STREAM_LINE_IN] };
}

#endif
