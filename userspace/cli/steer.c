// SPDX-License-Identifier: GPL-2.0-or-later
/* mute, unmute, clear and secure: one request each, answered by the state that it led to. */
#include "cli/client.h"
#include "control/words.h"

static enum cli_status steer(const struct cli_args *args, enum control_request request)
{
	struct control_report report;
	enum cli_status status = client_ask(args, request, &report, NULL);

	if (status)
		return status;
	if (report.refusal)
		return cli_fail("there is no call on %s; start one first",
				words_line(&report).text);
	log_note("%s", words_state(&report.status).text);
	return CLI_DONE;
}

static enum cli_status mute(const struct cli_args *args)
{
	return steer(args, CONTROL_MUTE);
}

static enum cli_status unmute(const struct cli_args *args)
{
	return steer(args, CONTROL_UNMUTE);
}

static enum cli_status clear(const struct cli_args *args)
{
	return steer(args, CONTROL_CLEAR);
}

static enum cli_status secure(const struct cli_args *args)
{
	return steer(args, CONTROL_SECURE);
}

const struct cli_command cli_mute = {
	.name = "mute",
	.summary = "Send encrypted silence in place of the microphone",
	.details = "Use this and not the calling program's own mute, which cuts dov's signal.\n"
		   "It lasts until 'dov unmute', also into later calls.",
	.options = { CLIENT_OPTIONS },
	.run = mute,
};

const struct cli_command cli_unmute = {
	.name = "unmute",
	.summary = "Send the microphone again",
	.options = { CLIENT_OPTIONS },
	.run = unmute,
};

const struct cli_command cli_clear = {
	.name = "clear",
	.summary = "Talk without encryption, to someone who has no dov",
	.details =
		"Erases the call's keys. It lasts until 'dov secure', the end of the call, or ten\n"
		"minutes, and a repeating tone reminds you of it.",
	.options = { CLIENT_OPTIONS },
	.run = clear,
};

const struct cli_command cli_secure = {
	.name = "secure",
	.summary = "Encrypt again after 'dov clear', or accept a changed peer",
	.options = { CLIENT_OPTIONS },
	.run = secure,
};
