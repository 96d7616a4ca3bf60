// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdbool.h>

#include "tray/indicator.h"

static AppIndicatorClass *parent;
static bool in_panel;

static void note_connection(AppIndicator *indicator, gboolean connected, gpointer unused)
{
	(void)indicator, (void)unused;
	in_panel = connected;
}

/* The library's timer for this runs on if a panel comes meanwhile, and would add a second icon. */
static GtkStatusIcon *fall_back(AppIndicator *indicator)
{
	return in_panel ? NULL : parent->fallback(indicator);
}

static void init_class(gpointer class, gpointer unused)
{
	(void)unused;
	parent = g_type_class_peek_parent(class);
	((AppIndicatorClass *)class)->fallback = fall_back;
}

AppIndicator *indicator_create(const char *icons, const char *icon, GtkMenu *menu)
{
	const GType type = g_type_register_static_simple(APP_INDICATOR_TYPE, "DovIndicator",
							 sizeof(AppIndicatorClass), init_class,
							 sizeof(AppIndicator), NULL, 0);
	AppIndicator *indicator = g_object_new(type, "id", "dov", "category", "Communications",
					       "icon-name", icon, "icon-theme-path", icons, NULL);

	g_signal_connect(indicator, APP_INDICATOR_SIGNAL_CONNECTION_CHANGED,
			 G_CALLBACK(note_connection), NULL);
	app_indicator_set_status(indicator, APP_INDICATOR_STATUS_ACTIVE);
	app_indicator_set_menu(indicator, menu);
	return indicator;
}
