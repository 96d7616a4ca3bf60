/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a helper knows, for helper.c and orders.c alone, and how its report follows from that. */
#ifndef DOV_HELPER_STATE_H
#define DOV_HELPER_STATE_H

#include <pthread.h>

#include "call/call.h"
#include "control/control.h"
#include "helper/handover.h"
#include "store/peers.h"

enum occasion {
	IF_NEWS,
	ANYWAY,
	PULSE, /* unless there is news, for displays alone */
};

struct queued_report {
	bool pulse;
	struct control_report report;
};

_Static_assert(sizeof(struct queued_report) <= PIPE_BUF, "a report enters the queue whole");

struct helper {
	struct announcer *announcer;
	struct control *control;
	int queue[2]; /* a pipe of struct queued_report */
	struct handover handover;
	struct secrets_cache *secrets;
	int (*allow)(void *owner, const char *names);
	void *allow_owner;

	pthread_mutex_t lock; /* guards the rest */
	struct call *call;
	bool running;
	bool has_caller, sees_hang_up;
	bool rechosen; /* a device, since the last step */
	int64_t idle_since; /* on CLOCK_BOOTTIME */
	int echo_delay_ms;
	bool news; /* other than the call's events, that has not yet entered the queue */
	struct peers peers;
	struct control_report report; /* its events are those that have not yet entered the queue */
};

/* With the lock held. If the queue is full, the news waits until it has been read. */
void state_update_report(struct helper *helper, enum occasion occasion);

/* Without the lock. A list that cannot be read trusts nobody. */
bool state_load_peers(struct helper *helper);

#endif
