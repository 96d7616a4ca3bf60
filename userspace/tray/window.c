// SPDX-License-Identifier: GPL-2.0-or-later
#include "tray/window.h"

#define WIDTH 600
#define HEIGHT 380
#define SPACE 12

static gboolean close_on_escape(GtkWidget *top, GdkEventKey *event)
{
	if (event->keyval != GDK_KEY_Escape)
		return GDK_EVENT_PROPAGATE;
	gtk_widget_destroy(top);
	return GDK_EVENT_STOP;
}

bool window_open(struct window *window, const char *title)
{
	GtkWidget *column;

	if (window->top) {
		gtk_window_present(GTK_WINDOW(window->top));
		return false;
	}
	window->top = g_object_new(GTK_TYPE_WINDOW, "title", title, "default-width", WIDTH,
				   "default-height", HEIGHT, "border-width", SPACE,
				   "window-position", GTK_WIN_POS_CENTER, NULL);
	g_signal_connect(window->top, "destroy", G_CALLBACK(gtk_widget_destroyed), &window->top);
	g_signal_connect(window->top, "key-press-event", G_CALLBACK(close_on_escape), NULL);
	column = gtk_box_new(GTK_ORIENTATION_VERTICAL, SPACE);
	gtk_container_add(GTK_CONTAINER(window->top), column);
	window->body = gtk_box_new(GTK_ORIENTATION_VERTICAL, SPACE);
	gtk_box_pack_start(GTK_BOX(column), window->body, TRUE, TRUE, 0);
	window->note = window_add_label(column, "");
	window->buttons =
		g_object_new(GTK_TYPE_BOX, "spacing", SPACE / 2, "homogeneous", TRUE, NULL);
	gtk_container_add(GTK_CONTAINER(column), window->buttons);
	return true;
}

GtkWidget *window_add_button(struct window *window, const char *label, void (*clicked)(void))
{
	GtkWidget *button = gtk_button_new_with_mnemonic(label);

	if (clicked)
		g_signal_connect(button, "clicked", clicked, NULL);
	gtk_container_add(GTK_CONTAINER(window->buttons), button);
	return button;
}

void window_show(struct window *window)
{
	g_signal_connect_swapped(window_add_button(window, "_Close", NULL), "clicked",
				 G_CALLBACK(gtk_widget_destroy), window->top);
	gtk_widget_show_all(window->top);
}

void window_note(struct window *window, const char *text)
{
	if (window->top)
		gtk_label_set_text(GTK_LABEL(window->note), text);
}

/* A long word, such as a path, breaks rather than widen the window. */
GtkWidget *window_add_label(GtkWidget *parent, const char *text)
{
	GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE,
					"wrap-mode", PANGO_WRAP_WORD_CHAR, "visible", TRUE, NULL);

	gtk_container_add(GTK_CONTAINER(parent), label);
	return label;
}

GtkWidget *window_add_scrolled(GtkWidget *parent, GtkWidget *child)
{
	GtkWidget *frame = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy",
					GTK_POLICY_NEVER, "shadow-type", GTK_SHADOW_IN, NULL);

	gtk_container_add(GTK_CONTAINER(frame), child);
	gtk_box_pack_start(GTK_BOX(parent), frame, TRUE, TRUE, 0);
	return child;
}

void window_add_row(GtkWidget *list, const char *name, const char *remark)
{
	GtkWidget *row = g_object_new(GTK_TYPE_BOX, "spacing", SPACE, "margin", SPACE / 2, NULL);

	gtk_widget_set_hexpand(window_add_label(row, name), TRUE);
	gtk_style_context_add_class(gtk_widget_get_style_context(window_add_label(row, remark)),
				    GTK_STYLE_CLASS_DIM_LABEL);
	g_object_set_data_full(G_OBJECT(row), "name", g_strdup(name), g_free);
	gtk_widget_show(row);
	gtk_container_add(GTK_CONTAINER(list), row);
}

const char *window_selected(GtkWidget *list)
{
	GtkListBoxRow *row = gtk_list_box_get_selected_row(GTK_LIST_BOX(list));

	return row ? g_object_get_data(G_OBJECT(gtk_bin_get_child(GTK_BIN(row))), "name") : NULL;
}

static void destroy(GtkWidget *widget, gpointer unused)
{
	(void)unused;
	gtk_widget_destroy(widget);
}

void window_empty(GtkWidget *container)
{
	gtk_container_foreach(GTK_CONTAINER(container), destroy, NULL);
}

void window_fail(const char *why)
{
	g_autofree char *valid = g_utf8_make_valid(why, -1);
	GtkWidget *window = gtk_message_dialog_new(NULL, 0, GTK_MESSAGE_ERROR, GTK_BUTTONS_CLOSE,
						   "That did not work");

	g_object_set(window, "title", "dov: that did not work", "secondary-text", valid, NULL);
	gtk_window_set_keep_above(GTK_WINDOW(window), TRUE);
	g_signal_connect(window, "response", G_CALLBACK(gtk_widget_destroy), NULL);
	gtk_widget_show(window);
}
