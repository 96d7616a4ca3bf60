// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "call/status.h"

unsigned int call_events_between(const struct call_status *before, const struct call_status *now)
{
	unsigned int events = 0;

	if (now->tx_mode != before->tx_mode || now->rx_mode != before->rx_mode)
		events |= CALL_EVENT_MODE;
	if (now->fault && now->fault != before->fault)
		events |= CALL_EVENT_FAULT;
	if (now->post_quantum != before->post_quantum)
		events |= CALL_EVENT_POST_QUANTUM;
	if (now->mic != before->mic)
		events |= CALL_EVENT_MIC;
	if (now->peer_changed != before->peer_changed ||
	    (now->state == before->state && now->far_muted != before->far_muted) ||
	    now->speaker_shut != before->speaker_shut ||
	    now->clear_ends_soon != before->clear_ends_soon ||
	    (now->fault == CALL_FAULT_NO_ANSWER &&
	     now->may_advise_clear != before->may_advise_clear))
		events |= CALL_EVENT_ADVICE;
	if (now->line.rx_trouble != before->line.rx_trouble ||
	    now->line.tx_trouble != before->line.tx_trouble ||
	    now->line.near_muted != before->line.near_muted)
		events |= CALL_EVENT_TROUBLE;
	return events;
}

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
