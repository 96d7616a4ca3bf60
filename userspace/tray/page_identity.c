// SPDX-License-Identifier: GPL-2.0-or-later
/* The person's own identity, as a line of text and as a QR code. */
#include <qrencode.h>

#include "tray/command.h"
#include "tray/pages.h"
#include "tray/window.h"

/* In modules, as ISO/IEC 18004 asks. */
#define QUIET_ZONE 4
#define MODULE_PIXELS 6

static struct {
	struct window window;
	GtkWidget *line;
} page;

/* Black on white in any theme, or a camera may not read it. */
static GtkWidget *draw(const QRcode *code)
{
	const int size = (code->width + 2 * QUIET_ZONE) * MODULE_PIXELS;
	cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, size, size);
	cairo_t *pen = cairo_create(surface);
	GtkWidget *image;

	cairo_set_source_rgb(pen, 1, 1, 1);
	cairo_paint(pen);
	cairo_set_source_rgb(pen, 0, 0, 0);
	cairo_scale(pen, MODULE_PIXELS, MODULE_PIXELS);
	for (int y = 0; y < code->width; y++)
		for (int x = 0; x < code->width; x++)
			if (code->data[y * code->width + x] & 1)
				cairo_rectangle(pen, QUIET_ZONE + x, QUIET_ZONE + y, 1, 1);
	cairo_fill(pen);
	cairo_destroy(pen);
	image = gtk_image_new_from_surface(surface);
	cairo_surface_destroy(surface);
	return image;
}

static void copy(void)
{
	gtk_clipboard_set_text(gtk_clipboard_get(GDK_SELECTION_CLIPBOARD),
			       gtk_label_get_text(GTK_LABEL(page.line)), -1);
	window_note(&page.window, "Copied. Hand it over by a way that nobody can alter.");
}

static void show(const struct outcome *outcome)
{
	const char *identity = outcome->done ? outcome->rows[0] : NULL;
	QRcode *code = identity ? QRcode_encodeString8bit(identity, 0, QR_ECLEVEL_L) : NULL;

	if (!code) {
		window_fail(outcome->said);
	} else if (window_open(&page.window, "dov: my identity")) {
		gtk_container_add(GTK_CONTAINER(page.window.body), draw(code));
		page.line = window_add_label(page.window.body, identity);
		g_object_set(page.line, "selectable", TRUE, "can-focus", FALSE, "wrap-mode",
			     PANGO_WRAP_CHAR, NULL);
		window_note(
			&page.window,
			"It is no secret. Whoever adds it as a contact needs no digits to know you.");
		window_add_button(&page.window, "C_opy", copy);
		window_show(&page.window);
	}
	QRcode_free(code);
}

void page_identity(void)
{
	COMMAND(show, "id");
}
