// SPDX-License-Identifier: GPL-2.0-or-later
/* Carries out the orders that come over the control socket. */
#include <errno.h>
#include <string.h>

#include "control/caller_words.h"
#include "helper/helper.h"
#include "helper/peers_file.h"
#include "helper/state.h"

/* The digits and the key come from one report, so no change of peer can part them. */
static int trust_peer(struct helper *helper, const struct control_order *order,
		      struct contact_change *change)
{
	struct control_report report;
	int err;

	helper_get_report(helper, &report);
	err = call_check_digits(&report.status, order->digits);
	change->key = report.status.peer_key;
	return err ? err : peers_file_change(change);
}

/* The part of an order that waits for files, and so is done without the lock. */
static void obey_on_disk(struct helper *helper, const struct control_order *order)
{
	if (order->request == CONTROL_TRUST || order->request == CONTROL_PEERS_CHANGED)
		state_load_peers(helper);
	if (order->request == CONTROL_MUTE || order->request == CONTROL_UNMUTE)
		handover_save_mute(&helper->handover, order->request == CONTROL_MUTE);
}

static int allow_recorders(struct helper *helper, const char *names)
{
	if (!helper->allow)
		return -EOPNOTSUPP;
	if (helper->report.status.state == CALL_IDLE &&
	    !(helper->report.warnings.raised & WARNINGS_OF_SILENCING))
		return -ENOTCONN;
	return helper->allow(helper->allow_owner, names);
}

/* A program that has wholly left the card is in a call that the engine knows nothing of. */
static int talk_in_clear(struct helper *helper)
{
	struct warnings *warnings = &helper->report.warnings;
	int err = call_clear(helper->call);

	if (!(warnings->raised & WARNING_BIT(WARNING_CALLER_SILENCED)) || !helper->allow)
		return err;
	if (err == -ENOTCONN)
		err = helper->allow(helper->allow_owner,
				    warnings->subjects[WARNING_CALLER_SILENCED]);
	if (!err)
		warnings_set(warnings, WARNING_CALLER_SILENCED, false, NULL);
	return err;
}

static int use_device(struct helper *helper, enum stream_role role, const char *name)
{
	if (helper->report.card == CONTROL_LINE_PIPE)
		return -EOPNOTSUPP;
	if (!*name)
		return -EINVAL;
	snprintf(helper->report.devices[role], CONTROL_NAME_SIZE, "%s", name);
	helper->rechosen = true;
	return 0;
}

static int obey_in_call(struct helper *helper, const struct control_order *order)
{
	struct call *call = helper->call;

	switch (order->request) {
	case CONTROL_MUTE:
	case CONTROL_UNMUTE:
		call_mute(call, order->request == CONTROL_MUTE);
		return 0;
	case CONTROL_CLEAR:
		return talk_in_clear(helper);
	case CONTROL_CLEAR_IF_ADVISED:
		return caller_is_offered_clear(&helper->report) ? talk_in_clear(helper) :
								  -ECANCELED;
	case CONTROL_USE_MIC:
		return use_device(helper, STREAM_MIC, order->device);
	case CONTROL_USE_SPEAKER:
		return use_device(helper, STREAM_SPEAKER, order->device);
	case CONTROL_ALLOW:
		return allow_recorders(helper, order->name);
	case CONTROL_SECURE:
		return order->digits[0] ? call_accept(call, order->digits) : call_secure(call);
	case CONTROL_LEAVE_CLEAR:
		return helper->report.status.state == CALL_CLEAR ? call_secure(call) : 0;
	default:
		return 0;
	}
}

void helper_obey(void *owner, const struct control_order *order, struct control_report *report)
{
	const bool looks = order->request == CONTROL_STATUS || order->request == CONTROL_WATCH ||
			   order->request == CONTROL_DISPLAY;
	struct helper *helper = owner;
	struct contact_change change = { .action = CONTACT_CREATE, .name = order->name };
	int refusal = order->request == CONTROL_TRUST ? trust_peer(helper, order, &change) : 0;

	obey_on_disk(helper, order);
	pthread_mutex_lock(&helper->lock);
	if (!refusal)
		refusal = obey_in_call(helper, order);
	state_update_report(helper, looks ? IF_NEWS : ANYWAY);
	*report = helper->report;
	pthread_mutex_unlock(&helper->lock);
	report->refusal = refusal;
	memcpy(report->other_name, change.other, sizeof(change.other));
}

void helper_set_allow(struct helper *helper, helper_allow_fn allow, void *owner)
{
	helper->allow = allow;
	helper->allow_owner = owner;
}
