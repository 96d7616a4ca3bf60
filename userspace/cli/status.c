// SPDX-License-Identifier: GPL-2.0-or-later
/* status: a helper's report in words or as JSON, once or at each change. */
#include <inttypes.h>
#include <unistd.h>

#include "cli/client.h"
#include "control/device_name.h"
#include "control/json.h"
#include "control/words.h"
#include "helper/device_words.h"

#define CLEAR_SCREEN "\033[H\033[2J"

enum {
	OPTION_JSON = CLIENT_OPTION_COUNT,
	OPTION_WATCH
};

static void print_call(const struct call_status *status)
{
	uint64_t frames = status->frames_ok + status->frames_lost;

	printf("peer:     %s%s\n", status->peer[0] ? status->peer : PEER_UNNAMED,
	       status->peer_changed ? ", CHANGED" : "");
	printf("digits:   %s\n", status->sas);
	printf("keys:     %s\n", words_post_quantum(status->post_quantum));
	printf("modes:    sending %s, receiving %s\n", words_mode(status->tx_mode).text,
	       words_mode(status->rx_mode).text);
	if (!status->frames_ok)
		return;
	printf("quality:  %s (SNR %d dB, level %d dBFS, %d %% lost lately)\n",
	       words_quality(status), status->line.snr_db, status->line.level_dbfs,
	       status->line.loss_percent);
	printf("frames:   %" PRIu64 " received, %" PRIu64 " lost (%.1f %%)\n", status->frames_ok,
	       status->frames_lost, 100.0 * (double)status->frames_lost / (double)frames);
}

static void print_status(const struct control_report *report)
{
	const struct call_status *status = &report->status;
	const bool unchecked = status->state == CALL_SECURE && !status->checked;
	const char *muted = status->far_muted ? " (the far end seems muted or on hold)" : "";
	struct words advice = words_advice(report);

	printf("state:    %s%s\n", unchecked ? WORDS_UNCHECKED : call_state_name(status->state),
	       status->state == CALL_CLEAR ? " (NOT ENCRYPTED)" : muted);
	for (int warning = 0; warning < WARNINGS; warning++)
		if (report->warnings.raised & WARNING_BIT(warning))
			printf("%-9s %s\n", warning_is_notice(warning) ? "note:" : "warning:",
			       words_warning(&report->warnings, warning).text);
	if (status->sas[0])
		print_call(status);
	if (report->card != CONTROL_LINE_PIPE)
		printf("mic:      %s\nspeaker:  %s\n", device_name(report, STREAM_MIC).text,
		       device_name(report, STREAM_SPEAKER).text);
	printf("helper:   process %d, on %s\n", report->pid, words_line(report).text);
	for (int role = 0; role < STREAM_ROLES; role++)
		if (report->errors[role])
			printf("problem:  %s\n", words_stream_error(report, role).text);
	if (advice.text[0])
		printf("\n%s\n", advice.text);
}

static void show(const struct cli_args *args, const struct control_report *report)
{
	bool watching = args->option[OPTION_WATCH], terminal = isatty(STDOUT_FILENO);

	if (args->option[OPTION_JSON]) {
		json_print_report(stdout, report);
		return;
	}
	if (watching && terminal)
		fputs(CLEAR_SCREEN, stdout);
	print_status(report);
	if (watching && !terminal)
		putchar('\n');
	fflush(stdout);
}

static enum cli_status watch(const struct cli_args *args, int pid)
{
	struct control_report report;
	int connection = control_ask(pid, CONTROL_WATCH, &report), err = 0;

	if (connection < 0)
		return client_fail(pid, connection);
	do
		show(args, &report);
	while (!ferror(stdout) && !(err = control_receive(connection, &report)));
	close(connection);
	return err ? client_fail(pid, err) : CLI_DONE;
}

static enum cli_status status(const struct cli_args *args)
{
	struct control_report report;
	enum cli_status result = client_find(args, &report);

	if (result)
		return result;
	if (args->option[OPTION_WATCH])
		return watch(args, report.pid);
	show(args, &report);
	return CLI_DONE;
}

const struct cli_command cli_status = {
	.name = "status",
	.summary = "Show the state of the call, its peer and its digits",
	.options = {
		CLIENT_OPTIONS,
		[OPTION_JSON] = { .name = "json", .help = "print one JSON object" },
		[OPTION_WATCH] = { .name = "watch", .help = "print again at each change, and each second of a call" },
	},
	.run = status,
};
