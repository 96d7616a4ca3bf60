// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <unistd.h>

#include "control/words.h"
#include "tray/rephrase.h"
#include "tray/request.h"
#include "tray/window.h"

struct request {
	int pid;
	struct control_order order;
	struct words failure;
};

static gboolean tell_failure(gpointer data)
{
	const struct request *request = data;

	window_fail(request->failure.text);
	return G_SOURCE_REMOVE;
}

static void fail(struct request *request, struct words why)
{
	request->failure = say("%c%s.", g_ascii_toupper(why.text[0]), why.text + 1);
	g_idle_add_full(G_PRIORITY_DEFAULT, tell_failure, request, g_free);
}

static void send_request(gpointer data, gpointer unused)
{
	struct request *request = data;
	struct control_report report;
	int connection = control_send(request->pid, &request->order, &report);

	(void)unused;
	if (connection >= 0)
		close(connection);
	if (connection == -EPROTONOSUPPORT)
		fail(request, say("two versions of dov are running; log out and in again"));
	else if (connection < 0)
		fail(request, say("there is no answer from dov"));
	else if (report.refusal == -ECANCELED)
		fail(request,
		     say("the call has moved on since that was offered, so nothing was changed"));
	else if (report.refusal)
		fail(request, rephrase(words_refusal(&request->order, &report).text));
	else
		g_free(request);
}

/* @name is NULL unless the request is bound to the digits. */
static void queue(const struct target *target, enum control_request what, const char *name)
{
	static GThreadPool *sender;
	struct request *request = g_new0(struct request, 1);
	struct control_order *order = &request->order;

	if (!sender)
		sender = g_thread_pool_new(send_request, NULL, 1, FALSE, NULL);
	request->pid = target->pid;
	order->request = what;
	if (what == CONTROL_ALLOW)
		g_strlcpy(order->name, target->silenced, sizeof(order->name));
	if (name)
		g_strlcpy(order->digits, target->digits, sizeof(order->digits));
	if (name && !order->digits[0])
		fail(request, say("there are no digits to compare"));
	else if (name && g_strlcpy(order->name, name, sizeof(order->name)) >= sizeof(order->name))
		fail(request, say(WORDS_NAME_RULE));
	else
		g_thread_pool_push(sender, request, NULL);
}

void request_mute(const struct target *target)
{
	queue(target, CONTROL_MUTE, NULL);
}

void request_unmute(const struct target *target)
{
	queue(target, CONTROL_UNMUTE, NULL);
}

void request_clear(const struct target *target)
{
	queue(target, CONTROL_CLEAR, NULL);
}

void request_clear_if_advised(const struct target *target)
{
	queue(target, CONTROL_CLEAR_IF_ADVISED, NULL);
}

void request_leave_clear(const struct target *target)
{
	queue(target, CONTROL_LEAVE_CLEAR, NULL);
}

void request_allow(const struct target *target)
{
	queue(target, CONTROL_ALLOW, NULL);
}

void request_accept(const struct target *target)
{
	queue(target, CONTROL_SECURE, "");
}

void request_trust(const struct target *target, const char *name)
{
	queue(target, CONTROL_TRUST, name);
}
