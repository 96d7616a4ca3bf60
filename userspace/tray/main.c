// SPDX-License-Identifier: GPL-2.0-or-later
/* dov-tray: an icon in the desktop's panel that always shows the state of the call. */
#include <glib-unix.h>
#include <gtk/gtk.h>
#include <stdio.h>
#include <string.h>

#include "tray/command.h"
#include "tray/helpers.h"
#include "tray/menu.h"
#include "tray/notice.h"
#include "tray/window.h"

#define USAGE                                    \
	"Usage: dov-tray [--help] [--version]\n" \
	"Shows in the desktop's panel whether dov's call is secure. See dov-tray(1).\n"

enum {
	DONE,
	FAILED,
	WRONG_CALL
};

static char *icons;
static struct sight latest;
static struct {
	bool busy;
	bool asked; /* from the menu, so that a window may answer */
	bool had_helper;
} start;

/* They are beside the program where it is built, and in share/ where it is installed. */
static char *find_icons(void)
{
	static const char *const places[] = { "../icons", "../../share/dov/icons" };
	g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);

	for (size_t i = 0; program && i < ARRAY_SIZE(places); i++) {
		g_autofree char *folder = g_canonicalize_filename(places[i], program);
		g_autofree char *file =
			g_strdup_printf("%s/%s.svg", folder, look_icon(LOOK_SECURE));

		if (g_file_test(file, G_FILE_TEST_EXISTS))
			return g_steal_pointer(&folder);
	}
	return NULL;
}

static void show(const struct sight *sight)
{
	latest = *sight;
	latest.starting = start.busy;
	menu_update(&latest);
	notice_update(&latest);
}

static void after_setup(const struct outcome *outcome)
{
	start.busy = false;
	show(&latest);
	if (outcome->done && !start.had_helper)
		notice_started();
	else if (!outcome->done && start.asked)
		window_fail(outcome->said);
	else if (!outcome->done)
		notice_not_started(outcome->said);
}

/* The service that this starts is what keeps the helper running. */
static void set_up(bool asked)
{
	int pid;

	if (start.busy)
		return;
	start.asked = asked;
	start.busy = true;
	start.had_helper = !asked && control_list(&pid, 1) > 0;
	show(&latest);
	COMMAND(after_setup, "setup", "--quiet");
}

static void on_start(const struct target *target)
{
	(void)target;
	set_up(true);
}

static gboolean quit(gpointer application)
{
	notice_update(&(struct sight){ 0 });
	g_application_release(application);
	return G_SOURCE_REMOVE;
}

/* A second dov-tray in a session only has the first do what is left to do, and ends. */
static void activate(GApplication *application)
{
	static bool started;

	if (!started) {
		started = true;
		g_application_hold(application);
		g_unix_signal_add(SIGTERM, quit, application);
		menu_create(icons, on_start);
		helpers_follow(show);
	}
	set_up(false);
}

static int explain(const char *option)
{
	if (!strcmp(option, "--help") || !strcmp(option, "-h"))
		return fputs(USAGE, stdout) < 0 ? FAILED : DONE;
	if (!strcmp(option, "--version") || !strcmp(option, "-V"))
		return puts("dov-tray " DOV_VERSION) < 0 ? FAILED : DONE;
	fprintf(stderr, "dov-tray: unknown argument '%s'; try 'dov-tray --help'\n", option);
	return WRONG_CALL;
}

static int fail(const char *why)
{
	fprintf(stderr, "dov-tray: %s\n", why);
	return FAILED;
}

int main(int argc, char **argv)
{
	g_autoptr(GApplication) application = NULL;

	if (argc > 1)
		return explain(argv[1]);
	icons = find_icons();
	if (!icons)
		return fail("its icons are missing from share/dov/icons; install it again");
	g_set_application_name("dov");
	if (!gtk_init_check(NULL, NULL))
		return fail(
			"cannot open the display; start it in a desktop, or use 'dov status --watch'");

	application = g_application_new("dov.Tray", G_APPLICATION_DEFAULT_FLAGS);
	notice_init(application);
	g_signal_connect(application, "activate", G_CALLBACK(activate), NULL);
	return g_application_run(application, 0, NULL);
}
