// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"
#include "control/runtime.h"
#include "control/trouble_words.h"
#include "control/words.h"

static const struct {
	const char *name, *advice;
} faults[] = {
	[CALL_FAULT_NONE] = { "", "" },
	[CALL_FAULT_NO_ANSWER] = { "no-answer",
				   "The far end does not answer: it may have no dov." },
	[CALL_FAULT_VERSION] = { "version",
				 "The far end has another version of the protocol. Both ends need to update dov." },
	[CALL_FAULT_FAMILY] = { "family",
				"Only one end uses a paper mode. Give both ends the same --mode." },
	[CALL_FAULT_KEY_ONLY_HERE] = { "key-only-here",
				       "You use a shared key and the far end has none. Give --key at both ends, or at neither." },
	[CALL_FAULT_KEY_ONLY_THERE] = { "key-only-there",
					"The far end uses a shared key and you have none. Give --key at both ends, or at neither." },
	[CALL_FAULT_KEY_DIFFERS] = { "key-differs",
				     "Wrong key: the far end has a different shared key. Give both ends a copy of the same file." },
	[CALL_FAULT_ABANDONED] = { "abandoned",
				   "Handshakes keep breaking off: the line is very bad, or someone is interfering. Hang up and call again." },
	[CALL_FAULT_ECHO] = { "echo",
			      "The line is an echo: your own signal is echoed back, and no other dov answers. A test service does that, and so does a cable with no dov running at its far end." },
};

static const struct {
	const char *name, *words;
} standings[] = {
	[CALL_PQ_NO_KEYS] = { "", "" },
	[CALL_PQ_NOT_YET] = { "not-yet", "not yet post-quantum" },
	[CALL_PQ_YES] = { "yes", "post-quantum" },
	[CALL_PQ_NOT_HERE] = { "unavailable-here", "not post-quantum: not available at this end" },
	[CALL_PQ_NOT_THERE] = { "unavailable-there",
				"not post-quantum: not available at the far end" },
	[CALL_PQ_NOT_IN_PAPER] = { "paper", "not post-quantum: not available in a paper mode" },
};

struct words say(const char *format, ...)
{
	struct words words;
	va_list values;

	va_start(values, format);
	vsnprintf(words.text, sizeof(words.text), format, values);
	va_end(values);
	return words;
}

static bool is_paper(int mode)
{
	return mode != CALL_NO_MODE && mode_get(mode)->paper;
}

struct words words_headline(const struct call_status *status)
{
	const char *paper = is_paper(status->tx_mode) ? " (unauthenticated paper mode)" : "";

	switch (status->state) {
	case CALL_IDLE:
		return say("idle: no call");
	case CALL_CALLING:
		return say("calling: not secure yet");
	case CALL_SECURE:
		if (!status->checked)
			return say(WORDS_UNCHECKED "%s: compare the digits %s", paper, status->sas);
		return say("secure%s with %s, digits %s", paper,
			   status->peer[0] ? status->peer : "a peer that has your shared key",
			   status->sas);
	case CALL_LOST:
		if (status->far_muted)
			return say("waiting: the far end seems muted or on hold");
		return say("lost: no signal from the far end");
	default:
		return say("clear: NOT ENCRYPTED");
	}
}

/* Puts @more, which may be empty, after @words. */
static struct words add(struct words words, const char *more)
{
	return say("%s%s%s", words.text, words.text[0] && *more ? " " : "", more);
}

static struct words advise_secure(const struct call_status *status)
{
	if (status->mic == CALL_MIC_PEER_CHANGED)
		return say(
			"THE PEER HAS CHANGED, and your microphone is shut. Have them read their digits; if you accept this peer, run 'dov secure'.");
	if (status->mic == CALL_MIC_UNTRUSTED)
		return say(
			"Your microphone is shut to unknown peers, and theirs may be too. To open it to this peer and read the digits to each other, run 'dov secure --digits %s'. If they match, run 'dov trust NAME'.",
			status->sas);
	if (status->mic == CALL_MIC_NOT_POST_QUANTUM)
		return say("%s", words_post_quantum_wait(status->post_quantum));
	if (!status->checked)
		return say(
			"Read the digits to each other. If they match, run 'dov trust NAME'; if not, someone is listening: hang up.");
	return say("%s", "");
}

static bool hears_a_dov(const struct call_line *line)
{
	return line->tx_trouble || (line->rx_trouble && line->rx_trouble != TROUBLE_ECHO);
}

static struct words advise_calling(const struct call_status *status, uint32_t warnings)
{
	struct words advice = say("%s", faults[status->fault].advice);

	if (status->fault == CALL_FAULT_NO_ANSWER && warnings & WARNING_BIT(WARNING_MIC_OFF_CARD))
		advice = say("The calling program does not record from Secure yet.");
	else if (status->fault == CALL_FAULT_NO_ANSWER && warnings & WARNINGS_OF_NO_SIGNAL)
		advice = say(
			"No answer can get through, for the cause at this end that the warning names.");
	else if (status->fault == CALL_FAULT_NO_ANSWER && hears_a_dov(&status->line))
		advice = say("No answer gets through.");
	else if (status->fault == CALL_FAULT_NO_ANSWER && status->dov_heard)
		advice = say("The far end's dov is no longer heard. If this lasts, call again.");
	else if (status->fault == CALL_FAULT_NO_ANSWER && status->may_advise_clear)
		advice = add(advice, "To talk in the clear, without encryption, run 'dov clear'.");
	if (status->speaker_shut)
		advice = add(
			advice,
			"The secure call was cut off, so your speaker is shut to the bare line, on which anyone could speak.");
	return advice;
}

/* A program that has left Secure is as silent on it as a muted one, but its microphone is live. */
static const char *explain_silence(const struct control_report *report)
{
	const struct call_status *status = &report->status;

	if (!status->far_muted && !status->line.near_muted)
		return "";
	if (report->warnings.raised & (WARNINGS_OF_NO_SIGNAL | WARNING_BIT(WARNING_CARD_GONE)))
		return "The signal may be cut at this end, for the cause that the warning names.";
	if (status->far_muted)
		return "The call goes on with the same digits when their signal is back. Music or speech on the bare line is not played.";
	return "Your calling program seems muted: they hear you again when you unmute it.";
}

struct words words_advice(const struct control_report *report)
{
	const struct call_status *status = &report->status;
	const bool bypassed = report->warnings.raised & WARNINGS_OF_BYPASS;
	struct words advice = { "" };

	if (status->state == CALL_CALLING)
		advice = advise_calling(status, report->warnings.raised);
	else if (status->state == CALL_SECURE)
		advice = advise_secure(status);
	else if (status->clear_ends_soon)
		advice = say(
			"Anyone on the line can listen. That ends within 10 s, in case the call is over; to go on, run 'dov clear' again.");
	else if (status->state == CALL_CLEAR)
		advice = say("Anyone on the line can listen. Run 'dov secure' to encrypt again.");
	if (status->fault != CALL_FAULT_ECHO)
		advice = add(advice, words_rx_trouble(status->line.rx_trouble));
	advice = add(advice, explain_silence(report));
	advice = add(advice, words_tx_trouble(status->line.tx_trouble));
	if (status->state == CALL_CALLING && !status->fault && !bypassed)
		advice = add(advice, "dov passes on nothing that you say yet.");
	if (status->state == CALL_LOST && !bypassed)
		advice = add(advice, "What dov sends is still encrypted.");
	if (status->peer_changed && status->state != CALL_SECURE)
		advice = add(advice, "The peer has changed.");
	if (status->muted)
		advice = add(advice,
			     bypassed ? "'dov mute' holds, but only for what goes through Secure." :
					"You are muted until 'dov unmute'.");
	return advice;
}

struct words words_state(const struct control_report *report)
{
	struct words advice = words_advice(report);

	return say("%s%s%s", words_headline(&report->status).text, advice.text[0] ? ". " : "",
		   advice.text);
}

const char *words_fault_name(enum call_fault fault)
{
	return faults[fault].name;
}

const char *words_post_quantum_name(enum call_pq standing)
{
	return standings[standing].name;
}

const char *words_post_quantum(enum call_pq standing)
{
	return standings[standing].words;
}

const char *words_post_quantum_wait(enum call_pq standing)
{
	if (standing == CALL_PQ_NOT_YET)
		return "Your microphone is shut until the call is post-quantum, which takes up to a minute on a slow line.";
	return "Your microphone stays shut, since this call cannot become post-quantum. Use a shared key, or turn post-quantum-only off.";
}

struct words words_refusal(const struct control_order *order, const struct control_report *report)
{
	struct words words = say("the helper refuses: %s", strerror(-report->refusal));

	switch (report->refusal) {
	case -ENOTCONN:
		if (order->request == CONTROL_CLEAR || order->request == CONTROL_ALLOW)
			return say("there is no call on %s; start one first",
				   words_line(report).text);
		return say(
			"there is no secure call, and so no peer; wait until 'dov status' shows digits");
	case -ESTALE:
		return say(
			"those are not the digits of the present peer, so nothing was changed; the peer may have changed: compare the digits again");
	case -ENOTUNIQ:
		return say(
			"the peer has changed more than once; compare the digits, and give those that the far end read: dov secure --digits DIGITS");
	case -EIO:
		return say(
			"the list of peers cannot be changed; 'dov trust NAME' in a terminal says why");
	default:
		if (order->request == CONTROL_TRUST)
			words_contact_refusal(words.text, sizeof(words.text), report->refusal,
					      order->name, report->other_name);
		return words;
	}
}

const char *words_quality(const struct call_status *status)
{
	if (status->state == CALL_LOST)
		return status->far_muted ? "muted or on hold" : "no signal";
	if (status->line.loss_percent < 2)
		return "good";
	return status->line.loss_percent < 10 ? "fair" : "poor";
}

struct words words_mode(int mode)
{
	if (mode == CALL_NO_MODE)
		return say("nothing");
	return say("%s%s", mode_get(mode)->name, is_paper(mode) ? " (unauthenticated)" : "");
}

struct words words_line(const struct control_report *report)
{
	if (report->card == CONTROL_LINE_PIPE)
		return say("a pipe");
	if (report->card == CONTROL_LINE_PCM)
		return say("line %s", report->devices[STREAM_LINE_IN]);
	return say("card %d", report->card);
}

struct words words_control_error(int err)
{
	char path[PATH_MAX];
	int folder = runtime_open(path);

	if (folder >= 0)
		close(folder);
	return say(
		"cannot use %s for the control socket: %s; set XDG_RUNTIME_DIR to a folder of your own",
		path, err == -EPERM ? "it is not yours alone" : strerror(-err));
}
