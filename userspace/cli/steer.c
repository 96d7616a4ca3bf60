// SPDX-License-Identifier: GPL-2.0-or-later
/* mute, unmute, clear and secure: one request each, answered by the state that it led to. */
#include <errno.h>

#include "cli/client.h"
#include "control/words.h"

enum {
	OPTION_DIGITS = CLIENT_OPTION_COUNT
};

static enum cli_status steer(const struct cli_args *args, enum control_request request)
{
	struct control_order order = { .request = request };
	struct control_report report;
	enum cli_status status;

	if (!client_take_digits(&order, args->option[OPTION_DIGITS]))
		return CLI_FAILED;
	status = client_find(args, &report);
	if (!status)
		status = client_send(report.pid, &order, &report);
	if (!status && report.refusal == -ENOTUNIQ) {
		status = client_confirm(&order, &report.status,
					"the peer has changed more than once", "secure");
		if (!status)
			status = client_send(report.pid, &order, &report);
	}
	if (status)
		return status;
	if (report.refusal)
		return cli_fail("%s", words_refusal(&order, &report).text);
	log_note("%s", words_state(&report).text);
	for (int warning = 0; warning < WARNINGS; warning++)
		if (report.warnings.raised & WARNINGS_PROPER & WARNING_BIT(warning))
			log_warn("%s", words_warning(&report.warnings, warning).text);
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
		   "It lasts until 'dov unmute', also into later calls and through a crash.",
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
		"Erases the call's keys. It lasts until 'dov secure', the end of the call, or a\n"
		"new dov that calls, and a repeating tone reminds you of it. On a cable or a\n"
		"pipe it also ends after ten minutes, or 30 s of silence both ways.",
	.options = { CLIENT_OPTIONS },
	.run = clear,
};

const struct cli_command cli_secure = {
	.name = "secure",
	.summary = "Encrypt again after 'dov clear', or accept a changed peer",
	.details = "It also dismisses the warning that handshakes keep coming to nothing. If the\n"
		   "peer has changed more than once, it asks for the digits. With --digits and\n"
		   "no change to accept, it opens the microphone to a peer that --trusted-only\n"
		   "shuts out, for this call.",
	.options = { CLIENT_OPTIONS, [OPTION_DIGITS] = CLIENT_DIGITS_OPTION },
	.run = secure,
};
