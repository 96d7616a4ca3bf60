// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtk/gtk.h>

#include "control/words.h"
#include "tray/dialog.h"

static GtkWidget *open_dialog;

/* It lasts as long as its dialog. */
struct asking {
	void (*answered)(const struct answer *answer);
	struct target target;
	char *subject;
	GtkEntry *entries[QUESTION_FIELDS];
	int count;
	GtkWidget *tick;
};

static void free_asking(gpointer data)
{
	struct asking *asking = data;

	g_free(asking->subject);
	g_free(asking);
}

static void on_response(GtkWidget *dialog, int response, const struct asking *asking)
{
	const bool ticked =
		asking->tick && gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(asking->tick));
	char *fields[QUESTION_FIELDS] = { NULL };

	for (int i = 0; i < asking->count; i++)
		fields[i] = g_strstrip(g_strdup(gtk_entry_get_text(asking->entries[i])));
	if (response == GTK_RESPONSE_OK)
		asking->answered(
			&(struct answer){ asking->target, asking->subject, fields, ticked });
	for (int i = 0; i < QUESTION_FIELDS; i++)
		g_free(fields[i]);
	gtk_widget_destroy(dialog);
}

static void on_typing(GtkDialog *dialog)
{
	const struct asking *asking = g_object_get_data(G_OBJECT(dialog), "asking");
	bool filled = true;

	for (int i = 0; i < asking->count; i++)
		filled &= g_regex_match_simple("\\S", gtk_entry_get_text(asking->entries[i]), 0, 0);
	gtk_dialog_set_response_sensitive(dialog, GTK_RESPONSE_OK, filled);
}

static GtkEntry *add_field(GtkWidget *dialog, const char *label)
{
	GtkWidget *area = gtk_message_dialog_get_message_area(GTK_MESSAGE_DIALOG(dialog));
	GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
	GtkWidget *entry =
		g_object_new(GTK_TYPE_ENTRY, "activates-default", TRUE, "hexpand", TRUE, NULL);

	gtk_container_add(GTK_CONTAINER(row), g_object_new(GTK_TYPE_LABEL, "label", label, "xalign",
							   0.0, "width-chars", 13, NULL));
	gtk_container_add(GTK_CONTAINER(row), entry);
	gtk_container_add(GTK_CONTAINER(area), row);
	g_signal_connect_swapped(entry, "changed", G_CALLBACK(on_typing), dialog);
	return GTK_ENTRY(entry);
}

static GtkWidget *add_tick(GtkWidget *dialog, const char *label)
{
	GtkWidget *area = gtk_message_dialog_get_message_area(GTK_MESSAGE_DIALOG(dialog));
	GtkWidget *tick = gtk_check_button_new_with_mnemonic(label);

	gtk_container_add(GTK_CONTAINER(area), tick);
	return tick;
}

void dialog_ask(const struct question *question)
{
	struct asking *asking = g_new0(struct asking, 1);
	GtkWidget *dialog = gtk_message_dialog_new(NULL, 0, GTK_MESSAGE_QUESTION,
						   GTK_BUTTONS_CANCEL, "%s", question->text);

	asking->answered = question->answered;
	asking->subject = g_strdup(question->subject);
	if (question->target)
		asking->target = *question->target;
	g_clear_pointer(&open_dialog, gtk_widget_destroy);
	open_dialog = dialog;
	g_signal_connect(dialog, "destroy", G_CALLBACK(gtk_widget_destroyed), &open_dialog);
	g_object_set_data_full(G_OBJECT(dialog), "asking", asking, free_asking);
	g_object_set(dialog, "title", question->title, "secondary-text", question->more,
		     "skip-taskbar-hint", FALSE, "window-position", GTK_WIN_POS_CENTER, NULL);
	gtk_window_set_keep_above(GTK_WINDOW(dialog), TRUE);
	gtk_dialog_add_button(GTK_DIALOG(dialog), question->button, GTK_RESPONSE_OK);
	for (int i = 0; i < QUESTION_FIELDS && question->fields[i]; i++)
		asking->entries[asking->count++] = add_field(dialog, question->fields[i]);
	if (question->tick)
		asking->tick = add_tick(dialog, question->tick);
	gtk_dialog_set_default_response(GTK_DIALOG(dialog),
					asking->count ? GTK_RESPONSE_OK : GTK_RESPONSE_CANCEL);
	on_typing(GTK_DIALOG(dialog));
	g_signal_connect(dialog, "response", G_CALLBACK(on_response), asking);
	gtk_widget_show_all(dialog);
	if (asking->count)
		gtk_widget_grab_focus(GTK_WIDGET(asking->entries[0]));
}

static void on_trust(const struct answer *answer)
{
	request_trust(&answer->target, answer->fields[0]);
}

void dialog_trust(const struct target *target)
{
	dialog_ask(&(struct question){
		.title = "dov: the digits match",
		.text = say("Did the other person read out %s?", target->digits).text,
		.more = "If so, give them a name, and dov will know them in later calls. If not, someone is listening: hang up.",
		.button = "_They match",
		.fields = { "Their name" },
		.target = target,
		.answered = on_trust,
	});
}

static void on_accept(const struct answer *answer)
{
	request_accept(&answer->target);
}

void dialog_accept(const struct target *target)
{
	dialog_ask(&(struct question){
		.title = "dov: accept the new peer",
		.text = say("Did the other person read out %s?", target->digits).text,
		.more = "This is not the key that you last talked to. Accepting it lets this peer hear you.",
		.button = "_Accept",
		.target = target,
		.answered = on_accept,
	});
}

void dialog_admit(const struct target *target)
{
	const struct words more = say(
		"It has no name, so it may be anyone. Say nothing private until they have read out %s.",
		target->digits);

	dialog_ask(&(struct question){
		.title = "dov: let this peer hear you",
		.text = "Open your microphone to this peer?",
		.more = more.text,
		.button = "_Open",
		.target = target,
		.answered = on_accept,
	});
}

static void on_clear(const struct answer *answer)
{
	request_clear(&answer->target);
}

void dialog_clear(const struct target *target)
{
	dialog_ask(&(struct question){
		.title = "dov: talk in the clear",
		.text = "Talk without encryption?",
		.more = "Anyone on the line can then listen.",
		.button = "_Talk in the clear",
		.target = target,
		.answered = on_clear,
	});
}
