// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "control/caller_words.h"
#include "tray/dialog.h"
#include "tray/notice.h"
#include "tray/pages.h"
#include "tray/window.h"

#define OF_CALL "call"
#define OF_START "start"
#define TARGET_FORMAT "(is)"

static GApplication *sender;
static struct target offered; /* with no digits, the offer is to talk in the clear */

/* A button carries the helper and the digits that stood beside it. */
static struct target target_of(GVariant *parameter)
{
	struct target target = { 0 };
	const char *digits;

	g_variant_get(parameter, "(i&s)", &target.pid, &digits);
	g_strlcpy(target.digits, digits, sizeof(target.digits));
	return target;
}

static void on_button(GSimpleAction *action, GVariant *parameter, gpointer unused)
{
	const char *name = g_action_get_name(G_ACTION(action));
	struct target target;

	(void)unused;
	if (!strcmp(name, "why")) {
		window_fail(g_variant_get_string(parameter, NULL));
		return;
	}
	target = target_of(parameter);
	if (!strcmp(name, "match"))
		dialog_trust(&target);
	else if (!strcmp(name, "clear"))
		request_clear_if_advised(&target);
	else
		page_sound(&target);
}

void notice_init(GApplication *application)
{
	static const GActionEntry buttons[] = {
		{ .name = "match", .activate = on_button, .parameter_type = TARGET_FORMAT },
		{ .name = "clear", .activate = on_button, .parameter_type = TARGET_FORMAT },
		{ .name = "sound", .activate = on_button, .parameter_type = TARGET_FORMAT },
		{ .name = "why", .activate = on_button, .parameter_type = "s" },
	};

	/* Every desktop has this service. GNOME's own takes only programs that it has listed. */
	g_setenv("GNOTIFICATION_BACKEND", "freedesktop", TRUE);
	sender = application;
	g_action_map_add_action_entries(G_ACTION_MAP(application), buttons, ARRAY_SIZE(buttons),
					NULL);
}

/* A desktop reads markup in a body, so none here holds anyone else's text. */
static void notify(const char *id, const char *title, const char *body, const char *button,
		   const char *action, GVariant *parameter)
{
	g_autoptr(GNotification) notification = g_notification_new(title);
	g_autoptr(GIcon) icon = g_themed_icon_new("call-start");

	g_notification_set_body(notification, body);
	g_notification_set_icon(notification, icon);
	g_notification_add_button_with_target_value(notification, button, action, parameter);
	g_application_send_notification(sender, id, notification);
}

static void offer(const struct target *target)
{
	GVariant *parameter = g_variant_new(TARGET_FORMAT, target->pid, target->digits);

	if (target->digits[0])
		notify(OF_CALL, say("Compare the digits: %s", target->digits).text,
		       "Read them to each other. If they differ, someone is listening: hang up.",
		       "The digits match", "app.match", parameter);
	else
		notify(OF_CALL, "The far end does not answer",
		       "It may have no dov. You can talk in the clear, but then anyone on the line can listen.",
		       "Talk in the clear", "app.clear", parameter);
}

void notice_update(const struct sight *sight)
{
	const struct call_status *status = &sight->report.status;
	struct target due = { 0 };

	if (!status->checked && status->sas[0]) {
		due.pid = sight->pid;
		g_strlcpy(due.digits, status->sas, sizeof(due.digits));
	} else if (caller_is_offered_clear(&sight->report)) {
		due.pid = sight->pid;
	}
	if (due.pid == offered.pid && !strcmp(due.digits, offered.digits))
		return;
	offered = due;
	if (due.pid)
		offer(&due);
	else
		g_application_withdraw_notification(sender, OF_CALL);
}

void notice_started(void)
{
	notify(OF_START, "dov is ready",
	       "Choose Secure as the microphone and the speaker in your calling program.",
	       "Try the microphone", "app.sound", g_variant_new(TARGET_FORMAT, 0, ""));
}

void notice_not_started(const char *why)
{
	notify(OF_START, "dov could not start", "Calls cannot be encrypted until it does.",
	       "What to do", "app.why", g_variant_new_string(why));
}
