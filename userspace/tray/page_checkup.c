// SPDX-License-Identifier: GPL-2.0-or-later
/* What 'dov doctor' finds, with the faults first. */
#include <string.h>

#include "tray/command.h"
#include "tray/pages.h"
#include "tray/rephrase.h"
#include "tray/window.h"

static const struct {
	const char *start, *word;
} verdicts[] = { { "FAULT ", "Fault" }, { "note ", "Note" }, { "ok ", "Fine" } };

static struct {
	struct window window;
	GtkWidget *list;
} page;

/* The text can be selected, since a fix may be a command that needs an administrator. */
static void add_finding(const char *verdict, const char *finding, bool fault)
{
	GtkWidget *row =
		g_object_new(GTK_TYPE_BOX, "margin", 4, "spacing", 6, "visible", TRUE, NULL);
	GtkWidget *word = window_add_label(row, verdict);

	g_object_set(word, "width-chars", 6, "yalign", 0.0, NULL);
	gtk_style_context_add_class(gtk_widget_get_style_context(word),
				    fault ? GTK_STYLE_CLASS_ERROR : GTK_STYLE_CLASS_DIM_LABEL);
	g_object_set(window_add_label(row, finding), "selectable", TRUE, "can-focus", FALSE, NULL);
	gtk_container_add(GTK_CONTAINER(page.list), row);
}

static void fill(const struct outcome *outcome)
{
	if (!page.window.top)
		return;
	window_empty(page.list);
	for (char **remark = outcome->remarks; *remark; remark++)
		add_finding(outcome->done ? "Note" : "Fault", *remark, !outcome->done);
	for (size_t i = 0; i < ARRAY_SIZE(verdicts); i++)
		for (char **line = outcome->rows; *line; line++)
			if (g_str_has_prefix(*line, verdicts[i].start))
				add_finding(
					verdicts[i].word,
					rephrase(g_strchug(*line + strlen(verdicts[i].start))).text,
					i == 0);
	window_note(&page.window,
		    outcome->done ? "All is well." : "Each fault says how to mend it.");
}

static void load(void)
{
	window_note(&page.window, "Checking…");
	COMMAND(fill, "doctor");
}

void page_checkup(const struct target *target)
{
	(void)target;
	if (window_open(&page.window, "dov: check the set-up")) {
		page.list = window_add_scrolled(page.window.body,
						gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
		window_add_button(&page.window, "Check _again", load);
		window_show(&page.window);
	}
	load();
}
