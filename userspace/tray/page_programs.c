// SPDX-License-Identifier: GPL-2.0-or-later
/* Putting a running program on Secure. */
#include "tray/command.h"
#include "tray/pages.h"
#include "tray/window.h"

static struct {
	struct window window;
	GtkWidget *list, *move_button;
} page;

static void fill(const struct outcome *outcome)
{
	if (!page.window.top)
		return;
	window_empty(page.list);
	for (char **line = outcome->rows; *line; line++) {
		g_auto(GStrv) row = g_strsplit(*line, "\t", 2);

		if (g_strv_length(row) == 2)
			window_add_row(page.list, row[0], row[1]);
	}
	window_note(
		&page.window,
		*outcome->said ?
			outcome->said :
			"A program is listed while it plays or records. Until it is on Secure, its call is not encrypted.");
}

static void load(void)
{
	COMMAND(fill, "move");
}

static void after_move(const struct outcome *outcome)
{
	if (!outcome->done)
		window_fail(outcome->said);
	load();
}

static void move(void)
{
	COMMAND(after_move, "move", "--", window_selected(page.list));
}

static void on_selection(void)
{
	if (page.window.top)
		gtk_widget_set_sensitive(page.move_button, window_selected(page.list) != NULL);
}

void page_programs(const struct target *target)
{
	(void)target;
	if (window_open(&page.window, "dov: put a program on Secure")) {
		page.list = window_add_scrolled(page.window.body, gtk_list_box_new());
		page.move_button = window_add_button(&page.window, "_Put it on Secure", move);
		window_add_button(&page.window, "_Look again", load);
		g_signal_connect(page.list, "row-selected", on_selection, NULL);
		on_selection();
		window_show(&page.window);
	}
	load();
}
