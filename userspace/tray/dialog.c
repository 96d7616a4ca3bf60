// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtk/gtk.h>

#include "control/words.h"
#include "tray/dialog.h"

static GtkWidget *question;

static const struct target *target_of(GtkDialog *dialog)
{
	return g_object_get_data(G_OBJECT(dialog), "target");
}

/* The first button, which Enter presses too, is Cancel. */
static GtkDialog *ask(const struct target *target, const char *title, const char *text,
		      const char *more, const char *button)
{
	if (question)
		gtk_widget_destroy(question);
	question = gtk_message_dialog_new(NULL, 0, GTK_MESSAGE_QUESTION, GTK_BUTTONS_CANCEL, "%s",
					  text);
	g_object_add_weak_pointer(G_OBJECT(question), (gpointer *)&question);
	g_object_set(question, "title", title, "secondary-text", more, "skip-taskbar-hint", FALSE,
		     NULL);
	gtk_window_set_keep_above(GTK_WINDOW(question), TRUE);
	g_object_set_data_full(G_OBJECT(question), "target", g_memdup2(target, sizeof(*target)),
			       g_free);
	gtk_dialog_add_button(GTK_DIALOG(question), button, GTK_RESPONSE_OK);
	gtk_dialog_set_default_response(GTK_DIALOG(question), GTK_RESPONSE_CANCEL);
	g_signal_connect_after(question, "response", G_CALLBACK(gtk_widget_destroy), NULL);
	return GTK_DIALOG(question);
}

static void on_trust(GtkDialog *dialog, int response, GtkEntry *entry)
{
	g_autofree char *name = g_strstrip(g_strdup(gtk_entry_get_text(entry)));

	if (response == GTK_RESPONSE_OK)
		request_trust(target_of(dialog), name);
}

static void on_typing(GtkEntry *entry, GtkDialog *dialog)
{
	gtk_dialog_set_response_sensitive(dialog, GTK_RESPONSE_OK,
					  gtk_entry_get_text_length(entry) > 0);
}

void dialog_trust(const struct target *target)
{
	GtkDialog *dialog = ask(
		target, "dov: the digits match",
		say("Did the other person read out %s?", target->digits).text,
		"If so, give them a name, and dov will know them in later calls. If not, someone is listening: hang up.",
		"_They match");
	GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "placeholder-text", "Their name",
					"activates-default", TRUE, NULL);

	gtk_container_add(
		GTK_CONTAINER(gtk_message_dialog_get_message_area(GTK_MESSAGE_DIALOG(dialog))),
		entry);
	gtk_dialog_set_default_response(dialog, GTK_RESPONSE_OK);
	on_typing(GTK_ENTRY(entry), dialog);
	g_signal_connect(entry, "changed", G_CALLBACK(on_typing), dialog);
	g_signal_connect(dialog, "response", G_CALLBACK(on_trust), entry);
	gtk_widget_show_all(GTK_WIDGET(dialog));
	gtk_widget_grab_focus(entry);
}

static void on_accept(GtkDialog *dialog, int response)
{
	if (response == GTK_RESPONSE_OK)
		request_accept(target_of(dialog));
}

void dialog_accept(const struct target *target)
{
	GtkDialog *dialog = ask(
		target, "dov: accept the new peer",
		say("Did the other person read out %s?", target->digits).text,
		"This is not the key that you last talked to. Accepting it lets this peer hear you.",
		"_Accept");

	g_signal_connect(dialog, "response", G_CALLBACK(on_accept), NULL);
	gtk_widget_show(GTK_WIDGET(dialog));
}

void dialog_admit(const struct target *target)
{
	GtkDialog *dialog = ask(
		target, "dov: let this peer hear you", "Open your microphone to this peer?",
		say("It has no name, so it may be anyone. Say nothing private until they have read out %s.",
		    target->digits)
			.text,
		"_Open");

	g_signal_connect(dialog, "response", G_CALLBACK(on_accept), NULL);
	gtk_widget_show(GTK_WIDGET(dialog));
}

static void on_clear(GtkDialog *dialog, int response)
{
	if (response == GTK_RESPONSE_OK)
		request_clear(target_of(dialog));
}

void dialog_clear(const struct target *target)
{
	GtkDialog *dialog = ask(target, "dov: talk in the clear", "Talk without encryption?",
				"Anyone on the line can then listen.", "_Talk in the clear");

	g_signal_connect(dialog, "response", G_CALLBACK(on_clear), NULL);
	gtk_widget_show(GTK_WIDGET(dialog));
}
