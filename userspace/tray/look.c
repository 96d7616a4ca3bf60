// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "control/caller_words.h"
#include "tray/look.h"

static bool lacks_a_device(const struct control_report *report)
{
	for (int role = 0; role < STREAM_ROLES; role++)
		if (report->errors[role])
			return true;
	return false;
}

static bool is_unauthenticated(const struct call_status *status)
{
	return status->sas[0] && status->tx_mode != CALL_NO_MODE &&
	       mode_get(status->tx_mode)->paper;
}

static bool warns(const struct sight *sight)
{
	const struct control_report *report = &sight->report;

	return sight->err || report->warnings.raised & WARNINGS_PROPER || lacks_a_device(report) ||
	       report->status.peer_changed || report->status.mic == CALL_MIC_PEER_CHANGED ||
	       is_unauthenticated(&report->status);
}

enum look look_of(const struct sight *sight)
{
	const struct call_status *status = &sight->report.status;

	if (!sight->pid)
		return LOOK_NO_HELPER;
	if (status->state == CALL_CLEAR)
		return LOOK_CLEAR;
	if (warns(sight))
		return LOOK_WARNING;
	if (status->state == CALL_LOST)
		return LOOK_LOST;
	/* Muted or not, the person must see that what they hear is not the secure call. */
	if (status->state == CALL_CALLING)
		return LOOK_CALLING;
	if (status->muted)
		return LOOK_MUTED;
	if (status->state == CALL_IDLE)
		return LOOK_IDLE;
	return status->checked ? LOOK_SECURE : LOOK_UNCHECKED;
}

const char *look_icon(enum look look)
{
	static const char *const icons[LOOKS] = {
		[LOOK_NO_HELPER] = "dov-no-helper", [LOOK_IDLE] = "dov-idle",
		[LOOK_SECURE] = "dov-secure",	    [LOOK_UNCHECKED] = "dov-unchecked",
		[LOOK_MUTED] = "dov-muted",	    [LOOK_CALLING] = "dov-calling",
		[LOOK_LOST] = "dov-lost",	    [LOOK_WARNING] = "dov-warning",
		[LOOK_CLEAR] = "dov-clear",
	};

	return icons[look];
}

static const char *name_state(const struct sight *sight)
{
	const struct call_status *status = &sight->report.status;

	if (!sight->pid)
		return sight->starting ? "dov is starting" : "dov is not running";
	if (sight->err)
		return "Warning: the state is not known";
	if (status->state == CALL_CLEAR)
		return caller_state(status);
	if (status->peer_changed)
		return "Warning: the peer has changed";
	return warns(sight) ? "Warning" : caller_state(status);
}

struct words look_title(const struct sight *sight)
{
	return say("%s%s", name_state(sight), sight->report.status.muted ? " (muted)" : "");
}

struct words look_line(const struct sight *sight)
{
	if (!sight->one_of_several || sight->err)
		return say("%s", "");
	return say("On %s", words_line(&sight->report).text);
}

struct words look_peer(const struct sight *sight)
{
	const struct call_status *status = &sight->report.status;

	if (!status->sas[0])
		return say("%s", "");
	return status->peer[0] ? say("Peer: %s", status->peer) : say("The peer has no name");
}

struct words look_digits(const struct sight *sight)
{
	const char *digits = sight->report.status.sas;

	return say("%s%s", *digits ? "Digits: " : "", digits);
}

struct words look_keys(const struct sight *sight)
{
	const char *standing = words_post_quantum(sight->report.status.post_quantum);

	return say("%s%s", *standing ? "Keys: " : "", standing);
}

struct words look_quality(const struct sight *sight)
{
	const struct call_status *status = &sight->report.status;

	if (status->state != CALL_SECURE || status->rx_mode == CALL_NO_MODE)
		return say("%s", "");
	return say("Quality: %s", words_quality(status));
}

static struct words explain_ignorance(const struct sight *sight)
{
	if (!sight->pid && sight->err)
		return say("dov cannot be reached. Check the set-up to see why.");
	if (!sight->pid)
		return say("Calls cannot be encrypted until it runs.");
	if (sight->err == -EPROTONOSUPPORT)
		return say("dov has been updated. Log out and in again to finish that.");
	return say("dov does not answer, or its sound has stopped. Do not rely on this call.");
}

struct words look_advice(const struct sight *sight)
{
	const struct control_report *report = &sight->report;
	const struct call_status *status = &report->status;

	if (!sight->pid || sight->err)
		return explain_ignorance(sight);
	if (status->state == CALL_SECURE && status->peer_changed)
		return caller_advice(report);
	for (int warning = 0; warning < WARNINGS; warning++)
		if (report->warnings.raised & WARNINGS_PROPER & WARNING_BIT(warning))
			return caller_warning(&report->warnings, warning);
	for (int role = 0; role < STREAM_ROLES; role++)
		if (report->errors[role] && status->state != CALL_CLEAR)
			return caller_missing(report, role);
	return caller_advice(report);
}
