// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"
#include "control/runtime.h"
#include "control/words.h"

static const struct {
	const char *name, *advice;
} faults[] = {
	[CALL_FAULT_NONE] = { "", "Nothing that you say is sent yet." },
	[CALL_FAULT_NO_ANSWER] = { "no-answer",
				   "The far end does not answer: it may have no dov. To talk in the clear, without encryption, run 'dov clear'." },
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
	switch (status->state) {
	case CALL_IDLE:
		return say("idle: no call");
	case CALL_CALLING:
		return say("calling: not secure yet");
	case CALL_SECURE:
		return say("secure%s with %s, digits %s",
			   is_paper(status->tx_mode) ? " (unauthenticated paper mode)" : "",
			   status->peer[0] ? status->peer : "an unknown peer", status->sas);
	case CALL_LOST:
		return say("lost: no signal from the far end");
	default:
		return say("clear: NOT ENCRYPTED");
	}
}

static const char *advise_secure(const struct call_status *status)
{
	if (status->mic == CALL_MIC_PEER_CHANGED)
		return "THE PEER HAS CHANGED, and your microphone is shut. Have them read their digits; if you accept this peer, run 'dov secure'.";
	if (status->mic == CALL_MIC_UNTRUSTED)
		return "Your microphone is shut to unknown peers. Have them read their digits; if those match, run 'dov trust NAME'.";
	if (!status->peer[0])
		return "Read the digits to each other. If they match, run 'dov trust NAME'; if not, someone is listening: hang up.";
	return "";
}

struct words words_advice(const struct call_status *status)
{
	const char *advice = "";

	if (status->state == CALL_CALLING)
		advice = faults[status->fault].advice;
	else if (status->state == CALL_SECURE)
		advice = advise_secure(status);
	else if (status->state == CALL_LOST)
		advice = "What you say is still encrypted.";
	else if (status->state == CALL_CLEAR)
		advice = "Anyone on the line can listen. Run 'dov secure' to encrypt again.";
	return say("%s%s%s", advice, status->muted && *advice ? " " : "",
		   status->muted ? "You are muted until 'dov unmute'." : "");
}

struct words words_state(const struct call_status *status)
{
	struct words advice = words_advice(status);

	return say("%s%s%s", words_headline(status).text, advice.text[0] ? ". " : "", advice.text);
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

/* The empty string is null. No string here holds a control character. */
static struct words quote(const char *string)
{
	struct words words = { "\"" };
	size_t used = 1;

	if (!*string)
		return say("null");
	for (; *string && used + 3 < sizeof(words.text); string++) {
		if (*string == '"' || *string == '\\')
			words.text[used++] = '\\';
		words.text[used++] = *string;
	}
	words.text[used] = '"';
	return words;
}

static struct words quote_mode(int mode)
{
	return quote(mode == CALL_NO_MODE ? "" : mode_get(mode)->name);
}

void words_print_json(FILE *to, const struct control_report *report)
{
	static const char *const mics[] = {
		[CALL_MIC_OPEN] = "open",
		[CALL_MIC_PEER_CHANGED] = "peer-changed",
		[CALL_MIC_UNTRUSTED] = "untrusted",
		[CALL_MIC_MUTED] = "muted",
	};
	const struct call_status *status = &report->status;
	bool authenticated = status->tx_mode != CALL_NO_MODE && !is_paper(status->tx_mode);

	fprintf(to,
		"{\"time\":%.2f,\"state\":\"%s\",\"sas\":%s,\"peer\":%s,\"tx_mode\":%s,\"rx_mode\":%s,"
		"\"frames_ok\":%" PRIu64 ",\"frames_lost\":%" PRIu64 ",\"authenticated\":%s,"
		"\"mic\":\"%s\",\"snr_db\":%d,\"loss_percent\":%d,\"fault\":%s,\"message\":%s}\n",
		(double)status->samples / TICKS_PER_SECOND, call_state_name(status->state),
		quote(status->sas).text, quote(status->peer).text, quote_mode(status->tx_mode).text,
		quote_mode(status->rx_mode).text, status->frames_ok, status->frames_lost,
		authenticated ? "true" : "false", mics[status->mic], status->line.snr_db,
		status->line.loss_percent, quote(faults[status->fault].name).text,
		quote(words_advice(status).text).text);
	fflush(to);
}
