// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "tray/dialog.h"
#include "tray/indicator.h"
#include "tray/menu.h"
#include "tray/pages.h"

/* Panels do not wrap a menu's text, so advice takes several lines of about this many letters. */
#define LINE_LETTERS 56
#define ADVICE_LINES 8

enum line {
	LINE_TITLE,
	LINE_HELPER,
	LINE_PEER,
	LINE_DIGITS,
	LINE_KEYS,
	LINE_QUALITY,
	LINE_ADVICE,
	LINES = LINE_ADVICE + ADVICE_LINES
};

/*
 * An item never changes its meaning, since a panel may send a click after the state has moved on.
 * So mute and unmute are two items, and all are made anew for another helper or other digits.
 */
enum action {
	ACTION_START,
	ACTION_MUTE,
	ACTION_UNMUTE,
	ACTION_TRUST,
	ACTION_ACCEPT,
	ACTION_ADMIT,
	ACTION_ALLOW,
	ACTION_CLEAR,
	ACTION_STAY_CLEAR,
	ACTION_SECURE,
	ACTION_SOUND,
	ACTION_PROGRAMS,
	ACTION_CONTACTS,
	ACTION_CHECKUP,
	ACTIONS
};

static struct {
	const char *label;
	void (*act)(const struct target *target);
	bool needs_digits;
} actions[ACTIONS] = {
	[ACTION_START] = { "Start dov" },
	[ACTION_MUTE] = { "Mute", request_mute },
	[ACTION_UNMUTE] = { "Unmute", request_unmute },
	[ACTION_TRUST] = { "The digits match…", dialog_trust, true },
	[ACTION_ACCEPT] = { "Accept the new peer…", dialog_accept, true },
	[ACTION_ADMIT] = { "Let this peer hear me…", dialog_admit, true },
	[ACTION_ALLOW] = { "Let that program record this call", request_allow },
	[ACTION_CLEAR] = { "Talk in the clear…", dialog_clear },
	[ACTION_STAY_CLEAR] = { "Stay in the clear…", dialog_clear },
	[ACTION_SECURE] = { "Secure the call", request_leave_clear },
	[ACTION_SOUND] = { "Microphone and speaker…", page_sound },
	[ACTION_PROGRAMS] = { "Put a program on Secure…", page_programs },
	[ACTION_CONTACTS] = { "Contacts…", page_contacts },
	[ACTION_CHECKUP] = { "Check the set-up…", page_checkup },
};

static struct {
	AppIndicator *indicator;
	GtkMenuShell *shell;
	GtkWidget *lines[LINES], *items[ACTIONS];
	struct target target;
} menu;

static void on_click(GtkMenuItem *item, gpointer action)
{
	(void)item;
	actions[GPOINTER_TO_INT(action)].act(&menu.target);
}

static void renew_item(enum action action)
{
	if (menu.items[action])
		gtk_widget_destroy(menu.items[action]);
	menu.items[action] = gtk_menu_item_new_with_label(actions[action].label);
	g_signal_connect(menu.items[action], "activate", G_CALLBACK(on_click),
			 GINT_TO_POINTER(action));
	gtk_menu_shell_insert(menu.shell, menu.items[action], LINES + 1 + (int)action);
}

void menu_create(const char *icons, void (*start)(const struct target *target))
{
	actions[ACTION_START].act = start;
	menu.shell = GTK_MENU_SHELL(gtk_menu_new());
	for (int i = 0; i < LINES; i++) {
		menu.lines[i] = gtk_menu_item_new_with_mnemonic("");
		gtk_menu_shell_append(menu.shell, menu.lines[i]);
	}
	gtk_menu_shell_append(menu.shell,
			      g_object_new(GTK_TYPE_SEPARATOR_MENU_ITEM, "visible", TRUE, NULL));
	for (enum action action = 0; action < ACTIONS; action++)
		renew_item(action);

	menu.indicator = indicator_create(icons, look_icon(LOOK_NO_HELPER), GTK_MENU(menu.shell));
}

/* Panels read no markup in a label, but take a single underscore for a mnemonic. */
static void set_line(enum line line, const char *text)
{
	GtkMenuItem *item = GTK_MENU_ITEM(menu.lines[line]);
	g_autofree char *valid = g_utf8_make_valid(text, -1);
	g_autoptr(GString) label = g_string_new(valid);

	g_string_replace(label, "_", "__", 0);
	if (strcmp(gtk_menu_item_get_label(item), label->str) != 0)
		gtk_menu_item_set_label(item, label->str);
	gtk_widget_set_visible(menu.lines[line], *text != '\0');
}

static void set_advice(struct words advice)
{
	char *rest = advice.text;

	for (enum line line = LINE_ADVICE; line < LINES; line++) {
		char *text = rest, *space = NULL;

		if (strlen(rest) > LINE_LETTERS && line < LINES - 1)
			space = strchr(rest + LINE_LETTERS, ' ');
		if (space)
			*space = '\0';
		rest = space ? space + 1 : strchr(rest, '\0');
		set_line(line, text);
	}
}

static void aim(const struct sight *sight)
{
	const char *digits = sight->report.status.sas;
	const bool other_helper = sight->pid != menu.target.pid;
	const bool other_digits = strcmp(digits, menu.target.digits) != 0;
	const char *silenced = sight->report.warnings.subjects[WARNING_RECORDER_SILENCED];

	if (strcmp(silenced, menu.target.silenced) != 0)
		renew_item(ACTION_ALLOW);
	g_strlcpy(menu.target.silenced, silenced, sizeof(menu.target.silenced));
	menu.target.pid = sight->pid;
	menu.target.in_call = sight->report.status.state != CALL_IDLE;
	g_strlcpy(menu.target.digits, digits, sizeof(menu.target.digits));
	for (enum action action = 0; action < ACTIONS; action++)
		if (other_helper || (other_digits && actions[action].needs_digits))
			renew_item(action);
}

static void offer_actions(const struct sight *sight)
{
	const struct call_status *status = &sight->report.status;
	const bool secure = status->state == CALL_SECURE, clear = status->state == CALL_CLEAR;
	const uint32_t warnings = sight->report.warnings.raised;
	const bool offered[ACTIONS] = {
		[ACTION_START] = !sight->pid && !sight->starting,
		[ACTION_MUTE] = sight->pid && !status->muted,
		[ACTION_UNMUTE] = status->muted,
		[ACTION_TRUST] = secure && !status->peer[0],
		[ACTION_ACCEPT] = secure && status->peer_changed,
		[ACTION_ADMIT] = secure && status->mic == CALL_MIC_UNTRUSTED,
		[ACTION_ALLOW] = warnings & WARNING_BIT(WARNING_RECORDER_SILENCED),
		[ACTION_CLEAR] = (status->state != CALL_IDLE && !clear) ||
				 warnings & WARNING_BIT(WARNING_CALLER_SILENCED),
		[ACTION_STAY_CLEAR] = status->clear_ends_soon,
		/* A helper that does not answer may be in the clear. */
		[ACTION_SECURE] = clear || (sight->pid && sight->err),
		[ACTION_SOUND] = true,
		[ACTION_PROGRAMS] = sight->report.card >= 0,
		[ACTION_CONTACTS] = true,
		[ACTION_CHECKUP] = true,
	};

	for (enum action action = 0; action < ACTIONS; action++)
		gtk_widget_set_visible(menu.items[action], offered[action]);
}

void menu_update(const struct sight *sight)
{
	const struct words title = look_title(sight), named = say("dov: %s", title.text);

	if (g_strcmp0(app_indicator_get_title(menu.indicator), named.text) != 0)
		app_indicator_set_title(menu.indicator, named.text);
	app_indicator_set_icon_full(menu.indicator, look_icon(look_of(sight)), title.text);
	set_line(LINE_TITLE, title.text);
	set_line(LINE_HELPER, look_line(sight).text);
	set_line(LINE_PEER, look_peer(sight).text);
	set_line(LINE_DIGITS, look_digits(sight).text);
	set_line(LINE_KEYS, look_keys(sight).text);
	set_line(LINE_QUALITY, look_quality(sight).text);
	set_advice(look_advice(sight));
	aim(sight);
	offer_actions(sight);
}
