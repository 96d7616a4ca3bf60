// SPDX-License-Identifier: GPL-2.0-or-later
/* Listing, adding, renaming and forgetting contacts, and giving one a new computer. */
#include <string.h>

#include "control/words.h"
#include "tray/command.h"
#include "tray/dialog.h"
#include "tray/pages.h"
#include "tray/window.h"

static struct {
	struct window window;
	GtkWidget *list, *computer_button, *rename_button, *forget_button;
} page;

static int compare(gconstpointer a, gconstpointer b)
{
	return g_utf8_collate(a, b);
}

/* 'dov peers' prints a line for each computer. */
static void fill(const struct outcome *outcome)
{
	g_autoptr(GHashTable) computers = g_hash_table_new(g_str_hash, g_str_equal);
	g_autoptr(GList) names = NULL;

	if (!page.window.top)
		return;
	for (char **line = outcome->rows; *line; line++) {
		(*line)[strcspn(*line, "\t")] = '\0';
		g_hash_table_insert(
			computers, *line,
			GINT_TO_POINTER(GPOINTER_TO_INT(g_hash_table_lookup(computers, *line)) +
					1));
	}
	names = g_list_sort(g_hash_table_get_keys(computers), compare);
	window_empty(page.list);
	for (GList *name = names; name; name = name->next) {
		const int count = GPOINTER_TO_INT(g_hash_table_lookup(computers, name->data));

		window_add_row(page.list, name->data,
			       count > 1 ? say("%d computers", count).text : "");
	}
	window_note(
		&page.window,
		outcome->done ?
			"Calls with a contact need no digits. To make one, compare the digits in a call, or add their identity." :
			outcome->said);
}

static void load(void)
{
	COMMAND(fill, "peers");
}

static void after_change(const struct outcome *outcome)
{
	if (!outcome->done)
		window_fail(outcome->said);
	load();
}

static void on_add(const struct answer *answer)
{
	COMMAND(after_change, "trust", "--id", answer->fields[1], "--", answer->fields[0]);
}

static void add(void)
{
	dialog_ask(&(struct question){
		.title = "dov: add a contact",
		.text = "Add a contact",
		.more = "Paste the line from their \"My identity\". Take it only by a way that nobody can alter.",
		.button = "_Add",
		.fields = { "Their name", "Their identity" },
		.answered = on_add,
	});
}

static void on_computer(const struct answer *answer)
{
	const char *proof = answer->fields[0];

	COMMAND(after_change, "trust", answer->ticked ? "--replace" : "--add",
		g_ascii_isdigit(*proof) ? "--digits" : "--id", proof, "--", answer->subject);
}

static void give_computer(void)
{
	const char *name = window_selected(page.list);

	dialog_ask(&(struct question){
		.title = "dov: a new computer",
		.text = say("Has \"%s\" a new computer, or reinstalled?", name).text,
		.more = "An impostor would say so too. Paste the line from their \"My identity\", or in a call type the six digits that they read out in their own voice.",
		.button = "_Trust it",
		.fields = { "Identity or digits" },
		.tick = "It _replaces their old one",
		.subject = name,
		.answered = on_computer,
	});
}

static void on_rename(const struct answer *answer)
{
	COMMAND(after_change, "rename", "--", answer->subject, answer->fields[0]);
}

static void rename_selected(void)
{
	const char *name = window_selected(page.list);

	dialog_ask(&(struct question){
		.title = "dov: rename a contact",
		.text = say("Rename \"%s\"", name).text,
		.button = "_Rename",
		.fields = { "The new name" },
		.subject = name,
		.answered = on_rename,
	});
}

static void on_forget(const struct answer *answer)
{
	COMMAND(after_change, "forget", "--", answer->subject);
}

static void forget_selected(void)
{
	const char *name = window_selected(page.list);

	dialog_ask(&(struct question){
		.title = "dov: forget a contact",
		.text = say("Forget \"%s\"?", name).text,
		.more = "You will have to compare the digits again in your next call.",
		.button = "_Forget",
		.subject = name,
		.answered = on_forget,
	});
}

static void on_selection(void)
{
	if (!page.window.top)
		return;
	gtk_widget_set_sensitive(page.computer_button, window_selected(page.list) != NULL);
	gtk_widget_set_sensitive(page.rename_button, window_selected(page.list) != NULL);
	gtk_widget_set_sensitive(page.forget_button, window_selected(page.list) != NULL);
}

void page_contacts(const struct target *target)
{
	(void)target;
	if (window_open(&page.window, "dov: contacts")) {
		page.list = window_add_scrolled(page.window.body, gtk_list_box_new());
		page.computer_button = gtk_button_new_with_mnemonic("_New computer…");
		gtk_widget_set_halign(page.computer_button, GTK_ALIGN_START);
		g_signal_connect(page.computer_button, "clicked", give_computer, NULL);
		gtk_container_add(GTK_CONTAINER(page.window.body), page.computer_button);
		window_add_button(&page.window, "_Add…", add);
		page.rename_button = window_add_button(&page.window, "_Rename…", rename_selected);
		page.forget_button = window_add_button(&page.window, "_Forget…", forget_selected);
		window_add_button(&page.window, "_My identity", page_identity);
		g_signal_connect(page.list, "row-selected", on_selection, NULL);
		on_selection();
		window_show(&page.window);
	}
	load();
}
