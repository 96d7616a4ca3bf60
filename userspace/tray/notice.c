// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "tray/dialog.h"
#include "tray/notice.h"

#define ID "digits"
#define TARGET_FORMAT "(is)"

static GApplication *sender;
static struct target offered;

/* The button carries the digits that stood beside it. */
static void on_match(GSimpleAction *action, GVariant *parameter, gpointer unused)
{
	struct target target;
	const char *digits;

	(void)action;
	(void)unused;
	g_variant_get(parameter, "(i&s)", &target.pid, &digits);
	g_strlcpy(target.digits, digits, sizeof(target.digits));
	dialog_trust(&target);
}

void notice_init(GApplication *application)
{
	static const GActionEntry match = { .name = "match",
					    .activate = on_match,
					    .parameter_type = TARGET_FORMAT };

	/* Every desktop has this service. GNOME's own takes only programs that it has listed. */
	g_setenv("GNOTIFICATION_BACKEND", "freedesktop", TRUE);
	sender = application;
	g_action_map_add_action_entries(G_ACTION_MAP(application), &match, 1, NULL);
}

static void offer(const struct target *target)
{
	g_autoptr(GNotification) notification =
		g_notification_new(say("Compare the digits: %s", target->digits).text);
	g_autoptr(GIcon) icon = g_themed_icon_new("call-start");

	g_notification_set_body(
		notification,
		"Read them to each other. If they differ, someone is listening: hang up.");
	g_notification_set_icon(notification, icon);
	g_notification_add_button_with_target(notification, "The digits match", "app.match",
					      TARGET_FORMAT, target->pid, target->digits);
	g_application_send_notification(sender, ID, notification);
}

void notice_update(const struct sight *sight)
{
	const struct call_status *status = &sight->report.status;
	struct target due = { 0 };

	if (!status->checked && status->sas[0]) {
		due.pid = sight->pid;
		g_strlcpy(due.digits, status->sas, sizeof(due.digits));
	}
	if (due.pid == offered.pid && !strcmp(due.digits, offered.digits))
		return;
	offered = due;
	if (due.pid)
		offer(&due);
	else
		g_application_withdraw_notification(sender, ID);
}
