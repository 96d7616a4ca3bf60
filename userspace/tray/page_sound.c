// SPDX-License-Identifier: GPL-2.0-or-later
/* Choosing the microphone and the speaker, and trying them. */
#include <signal.h>
#include <string.h>

#include "tray/command.h"
#include "tray/pages.h"
#include "tray/window.h"

/* As in 'dov devices --tabs'. */
enum column {
	COLUMN_ROLE,
	COLUMN_CHOSEN,
	COLUMN_NAME,
	COLUMN_LABEL,
	COLUMNS
};

static struct {
	struct window window;
	GtkWidget *lists[STREAM_SPEAKER + 1], *try_button;
	GSubprocess *trial;
	bool in_call;
} page;

static void load(void);

static void after_use(const struct outcome *outcome)
{
	if (!outcome->done)
		window_fail(outcome->said);
	load();
}

/* One change at a time, or two could end in the wrong order. */
static void on_toggle(GtkToggleButton *button, const char *option)
{
	if (!gtk_toggle_button_get_active(button))
		return;
	gtk_widget_set_sensitive(page.window.body, FALSE);
	COMMAND(after_use, "use", option);
}

static GtkWidget *add_device(GtkWidget *list, GtkWidget *sibling, char **row)
{
	GtkWidget *button = gtk_radio_button_new_from_widget(GTK_RADIO_BUTTON(sibling));

	window_add_label(button, row[COLUMN_LABEL]);
	g_object_set(button, "margin", 4, "active", !strcmp(row[COLUMN_CHOSEN], "chosen"),
		     "visible", TRUE, NULL);
	g_object_set_data_full(G_OBJECT(button), "option",
			       g_strdup_printf("--%s=%s", row[COLUMN_ROLE], row[COLUMN_NAME]),
			       g_free);
	gtk_container_add(GTK_CONTAINER(list), button);
	return button;
}

static void watch_button(GtkWidget *button, gpointer unused)
{
	(void)unused;
	g_signal_connect(button, "toggled", G_CALLBACK(on_toggle),
			 g_object_get_data(G_OBJECT(button), "option"));
}

static void fill_list(GtkWidget *list, const char *role, char **lines)
{
	GtkWidget *last = NULL;

	window_empty(list);
	for (; *lines; lines++) {
		g_auto(GStrv) row = g_strsplit(*lines, "\t", COLUMNS);

		if (g_strv_length(row) == COLUMNS && !strcmp(row[COLUMN_ROLE], role))
			last = add_device(list, last, row);
	}
	gtk_container_foreach(GTK_CONTAINER(list), watch_button, NULL);
}

static void fill(const struct outcome *outcome)
{
	if (!page.window.top)
		return;
	fill_list(page.lists[STREAM_MIC], "mic", outcome->rows);
	fill_list(page.lists[STREAM_SPEAKER], "speaker", outcome->rows);
	gtk_widget_set_sensitive(page.window.body, TRUE);
	if (!outcome->done)
		window_note(&page.window, outcome->said);
}

static void load(void)
{
	COMMAND(fill, "devices", "--tabs");
}

static void update_try_button(void)
{
	if (page.window.top)
		gtk_widget_set_sensitive(page.try_button, !page.trial && !page.in_call);
}

/* What was said to prompt the person is over by now. */
static void after_trial(const struct outcome *outcome)
{
	g_autoptr(GString) verdict = g_string_new("");

	for (char **remark = outcome->remarks; *remark && !outcome->stopped; remark++)
		if (!g_str_has_prefix(*remark, "Speak") && !g_str_has_prefix(*remark, "Playing"))
			g_string_append_printf(verdict, "%s ", *remark);
	page.trial = NULL;
	window_note(&page.window, verdict->str);
	update_try_button();
}

static void try_devices(void)
{
	window_note(&page.window,
		    "Speak now, for five seconds. Then you hear what the other person would.");
	page.trial = COMMAND(after_trial, "try", "--seconds=5");
	update_try_button();
}

static void end_trial(void)
{
	if (page.trial)
		g_subprocess_send_signal(page.trial, SIGTERM);
}

static GtkWidget *add_list(GtkWidget *row, const char *heading)
{
	GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);

	gtk_container_add(GTK_CONTAINER(row), column);
	window_add_label(column, heading);
	return window_add_scrolled(column, gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
}

void page_sound(const struct target *target)
{
	if (window_open(&page.window, "dov: microphone and speaker")) {
		g_object_set(page.window.body, "orientation", GTK_ORIENTATION_HORIZONTAL,
			     "homogeneous", TRUE, NULL);
		page.lists[STREAM_MIC] = add_list(page.window.body, "Microphone");
		page.lists[STREAM_SPEAKER] = add_list(page.window.body, "Speaker");
		page.try_button =
			window_add_button(&page.window, "_Try the microphone", try_devices);
		window_add_button(&page.window, "_Look again", load);
		g_signal_connect(page.window.top, "destroy", end_trial, NULL);
		window_show(&page.window);
	}
	page.in_call = target->in_call;
	window_note(&page.window,
		    page.in_call ? "A choice applies at once. You can try it after the call." :
				   "A choice applies at once, and dov remembers it.");
	update_try_button();
	load();
}
