/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parts that the tray's windows share. No text in them is read as markup or as a mnemonic. */
#ifndef DOV_TRAY_WINDOW_H
#define DOV_TRAY_WINDOW_H

#include <gtk/gtk.h>
#include <stdbool.h>

/* It starts as all zeros. */
struct window {
	GtkWidget *top; /* NULL while it is closed */
	GtkWidget *body; /* a column */
	GtkWidget *note; /* a label below it */
	GtkWidget *buttons;
};

/* Returns true if it is new, and is to be filled and shown. One that is open comes to the front. */
bool window_open(struct window *window, const char *title);
GtkWidget *window_add_button(struct window *window, const char *label, void (*clicked)(void));
/* With "Close" as its last button. */
void window_show(struct window *window);
void window_note(struct window *window, const char *text);

/* These add to the end of the box @parent. A label wraps, and what scrolls takes the spare room. */
GtkWidget *window_add_label(GtkWidget *parent, const char *text);
GtkWidget *window_add_scrolled(GtkWidget *parent, GtkWidget *child);

/* A row of a GtkListBox that shows @name, and @remark in grey. */
void window_add_row(GtkWidget *list, const char *name, const char *remark);
/* The name in the selected row, or NULL. */
const char *window_selected(GtkWidget *list);
void window_empty(GtkWidget *container);

/* Says in a window of its own that something did not work. */
void window_fail(const char *why);

#endif
