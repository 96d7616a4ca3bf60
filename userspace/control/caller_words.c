// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "control/caller_words.h"

#define BRIEF_SENTENCES 2

const char *caller_state(const struct call_status *status)
{
	switch (status->state) {
	case CALL_IDLE:
		return "No call";
	case CALL_CALLING:
		return "Calling, not secure yet";
	case CALL_LOST:
		return status->far_muted ? "The other person seems muted or on hold" :
					   "No signal from the far end";
	case CALL_CLEAR:
		return "NOT ENCRYPTED";
	default:
		return status->checked ? "Secure" : "Encrypted, digits not checked";
	}
}

struct words caller_headline(const struct call_status *status)
{
	if (status->state != CALL_SECURE)
		return say("%s", caller_state(status));
	if (status->peer[0])
		return say("Secure with %s, digits %s", status->peer, status->sas);
	return say("%s: %s", status->checked ? "Secure, with the digits" : caller_state(status),
		   status->sas);
}

/* Returns NULL where the terminal's advice names no command. */
static const char *advise_secure(const struct call_status *status)
{
	if (status->peer_changed || status->mic == CALL_MIC_PEER_CHANGED)
		return "This is not the key that you last talked to, so your microphone is shut. Compare the digits again.";
	if (status->mic == CALL_MIC_UNTRUSTED)
		return "Your microphone is shut to peers that have no name. Let this one hear you, and read the digits to each other.";
	if (status->mic == CALL_MIC_NOT_POST_QUANTUM || status->checked)
		return NULL;
	return "Read the digits to each other. If they differ, someone is listening: hang up.";
}

/* The same. */
static const char *advise_calling(const struct call_status *status)
{
	switch (status->fault) {
	case CALL_FAULT_FAMILY:
		return "The two ends have settings that do not fit together. Give both the same mode.";
	case CALL_FAULT_KEY_ONLY_HERE:
		return "You use a shared key and the far end has none. Use it at both ends, or at neither.";
	case CALL_FAULT_KEY_ONLY_THERE:
		return "The far end uses a shared key and you have none. Use it at both ends, or at neither.";
	default:
		return NULL;
	}
}

struct words caller_advice(const struct control_report *report)
{
	const struct call_status *status = &report->status;
	struct control_report plain = *report;
	const char *own = NULL;

	if (status->state == CALL_CLEAR)
		return say("Anyone on the line can listen.%s",
			   status->clear_ends_soon ? " That ends within 10 s." : "");
	if (status->sas[0] && !status->peer_changed && status->tx_mode != CALL_NO_MODE &&
	    mode_get(status->tx_mode)->paper)
		return say("With your settings, anyone on the line can alter what you hear.");
	if (status->state == CALL_SECURE)
		own = advise_secure(status);
	if (status->state == CALL_CALLING)
		own = advise_calling(status);
	plain.status.muted = plain.status.may_advise_clear = false;
	return own ? say("%s", own) : words_advice(&plain);
}

/* It is offered exactly where the terminal's advice has the sentence that this flag allows. */
bool caller_is_offered_clear(const struct control_report *report)
{
	struct control_report without = *report;

	without.status.may_advise_clear = false;
	return strcmp(words_advice(report).text, words_advice(&without).text) != 0;
}

/* No advice holds a name, in which a full stop would end no sentence. */
struct words caller_brief(const struct control_report *report)
{
	struct words advice = caller_advice(report);
	char *end = advice.text;

	for (int i = 0; end && *end && i < BRIEF_SENTENCES; i++)
		end = strstr(end + 1, ". ");
	if (end && *end)
		end[1] = '\0';
	if (!advice.text[0] && report->status.muted)
		return say("You are muted.");
	return advice;
}

struct words caller_warning(const struct warnings *warnings, enum warning warning)
{
	const char *subject = warnings->subjects[warning];
	const struct words program = *subject ? say("\"%s\"", subject) : say("A program");

	switch (warning) {
	case WARNING_CALLER_SILENCED:
		return say(
			"%s is no longer on Secure, so dov has silenced its microphone. Put it on Secure again, or talk in the clear, from dov's menu.",
			program.text);
	case WARNING_RECORDER_SILENCED:
		return say(
			"%s tried to record the call, and gets silence until the call ends. You can let it record from dov's menu.",
			program.text);
	case WARNING_CARD_MUTED:
		return say("%s is muted or at volume 0%s, which cuts dov's signal. Turn it up.",
			   *subject ? program.text : "Secure",
			   *subject ? " on Secure" : " in the system");
	case WARNING_GRINDING:
		return say(
			"The line is very bad, or someone is trying for digits that match. Compare all six with care, or hang up.");
	case WARNING_NEEDLESSLY_CLEAR:
		return say("The far end can encrypt. Choose \"Secure the call\" in dov's menu.");
	default:
		return words_warning(warnings, warning);
	}
}

struct words caller_missing(const struct control_report *report, enum stream_role role)
{
	if (stream_is_line(role))
		return say("%s is missing. \"Check the set-up\" in dov's menu says what to do.",
			   report->card >= 0 ? "Secure" : "The line's sound device");
	return say("dov cannot use your %s. Plug it in, or choose another in dov's menu.",
		   role == STREAM_MIC ? "microphone" : "speaker");
}
