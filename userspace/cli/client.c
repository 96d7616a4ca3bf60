// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli/client.h"
#include "control/words.h"
#include "sound/card.h"

#define ANY INT_MIN

enum cli_status client_fail(int pid, int err)
{
	if (err == -ESRCH)
		return cli_fail("the helper has stopped; start it with 'dov setup'");
	if (err == -ETIMEDOUT)
		return cli_fail("the helper (process %d) does not answer; resume or restart it",
				pid);
	if (err == -EUSERS)
		return cli_fail(
			"the helper (process %d) already has %d watchers, which is its limit; end one",
			pid, CONTROL_MAX_WATCHERS);
	if (err == -EPROTONOSUPPORT || err == -EBADMSG)
		return cli_fail(
			"the helper (process %d) is another version of dov; restart it with 'dov setup'",
			pid);
	return cli_fail("cannot reach the helper (process %d): %s", pid, strerror(-err));
}

int client_ask(int pid, enum control_request request, struct control_report *report)
{
	int connection = control_ask(pid, request, report);

	return connection < 0 ? connection : close(connection);
}

static enum cli_status choose(const int *pids, int count, int card, struct control_report *best)
{
	char choices[512] = "";
	int ties = 0, failure = 0, failed_pid = 0;

	for (int i = 0; i < count; i++) {
		struct control_report report;
		int err = client_ask(pids[i], CONTROL_STATUS, &report);
		size_t used = strlen(choices);

		if (err && err != -ESRCH) {
			failure = err;
			failed_pid = pids[i];
		}
		if (err || (card != ANY && report.card != card))
			continue;
		snprintf(choices + used, sizeof(choices) - used, "%s--%s %d", used ? ", " : "",
			 report.card < 0 ? "pid" : "card", report.card < 0 ? pids[i] : report.card);
		if (!ties || control_rank(&report) > control_rank(best)) {
			*best = report;
			ties = 1;
		} else {
			ties += control_rank(&report) == control_rank(best);
		}
	}
	/* The silent one may be the one that was meant. */
	if (failure && (card == ANY || !ties))
		return client_fail(failed_pid, failure);
	if (ties > 1)
		return cli_wrong_call("several helpers are running; choose one of: %s", choices);
	return CLI_DONE;
}

enum cli_status client_look(const struct cli_args *args, struct control_report *report)
{
	const char *card_text = args->option[CLIENT_OPTION_CARD];
	const char *pid_text = args->option[CLIENT_OPTION_PID];
	int pids[CONTROL_MAX_HELPERS], card = ANY, count = 1;

	*report = (struct control_report){ 0 };
	if ((card_text && !cli_parse_number("--card", card_text, 0, CARD_MAX_NUMBER, &card)) ||
	    (pid_text && !cli_parse_number("--pid", pid_text, 1, INT_MAX, pids)))
		return CLI_WRONG_CALL;
	if (!pid_text)
		count = control_list(pids, CONTROL_MAX_HELPERS);
	if (count < 0)
		return cli_fail("%s", words_control_error(count).text);
	return choose(pids, count, card, report);
}

enum cli_status client_find(const struct cli_args *args, struct control_report *report)
{
	bool named = args->option[CLIENT_OPTION_CARD] || args->option[CLIENT_OPTION_PID];
	enum cli_status status = client_look(args, report);

	if (!status && !report->pid)
		return cli_fail("no %shelper is running; start it with 'dov setup'",
				named ? "such " : "");
	return status;
}

enum cli_status client_send(int pid, const struct control_order *order,
			    struct control_report *report)
{
	int connection = control_send(pid, order, report);

	if (connection < 0)
		return client_fail(pid, connection);
	close(connection);
	return CLI_DONE;
}

/* People write them in groups, as they read them. */
static bool parse_digits(char digits[CALL_DIGITS + 1], const char *text)
{
	int count = 0;

	for (; *text; text++) {
		if (*text == ' ' || *text == '-')
			continue;
		if (*text < '0' || *text > '9' || count == CALL_DIGITS)
			return false;
		digits[count++] = *text;
	}
	digits[count] = '\0';
	return count == CALL_DIGITS;
}

bool client_take_digits(struct control_order *order, const char *text)
{
	if (!text || parse_digits(order->digits, text))
		return true;
	cli_fail("--digits: '%.100s' is not six digits, so nothing was changed", text);
	return false;
}

enum cli_status client_confirm(struct control_order *order, const struct call_status *status,
			       const char *doubt, const char *command)
{
	char answer[64] = "";

	if (!isatty(STDIN_FILENO))
		return cli_fail(
			"%s; compare the digits, and give those that the far end read: dov %s --digits DIGITS",
			doubt, command);
	fprintf(stderr, "dov: %s.\nThe digits are now %s. Did the far end read those? [y/N] ",
		doubt, status->sas);
	if (!fgets(answer, sizeof(answer), stdin))
		fputc('\n', stderr);
	answer[strcspn(answer, "\r\n")] = '\0';
	if (!strcasecmp(answer, "y") || !strcasecmp(answer, "yes"))
		memcpy(order->digits, status->sas, sizeof(order->digits));
	else if (!parse_digits(order->digits, answer))
		return cli_fail("nothing was changed");
	return CLI_DONE;
}

void client_tell_peers_changed(void)
{
	int pids[CONTROL_MAX_HELPERS], count = control_list(pids, CONTROL_MAX_HELPERS);
	struct control_report report;

	for (int i = 0; i < count; i++) {
		int err = client_ask(pids[i], CONTROL_PEERS_CHANGED, &report);

		if (err && err != -ESRCH)
			log_warn("the helper (process %d) learns of this only at its next call",
				 pids[i]);
	}
}
