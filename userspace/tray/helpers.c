// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <gio/gio.h>
#include <unistd.h>

#include "control/runtime.h"
#include "tray/helpers.h"

/* It leaves the panel half a second of the two that are promised. */
#define STALE_MS 1500
#define RETRY_MS 1000
#define NO_CALL UINT64_MAX

_Static_assert(STALE_MS >= 4 * CONTROL_PULSE_MS, "a late pulse is no alarm");

/* Each has a thread, since control_ask() may take seconds. */
struct helper {
	struct sight sight;
	uint64_t pulses; /* that the call had lasted at its latest report */
	guint stale_timer;
};

/* From a helper's thread to the main loop. */
struct news {
	struct helper *helper;
	int err;
	struct control_report report;
};

static GHashTable *helpers; /* by pid */
static GFileMonitor *monitor;
static int folder_err;
static helpers_fn show_sight;

static void show_most_urgent(void)
{
	struct sight most = { .err = folder_err };
	GHashTableIter all;
	gpointer value;

	g_hash_table_iter_init(&all, helpers);
	while (g_hash_table_iter_next(&all, NULL, &value)) {
		const struct sight *sight = &((struct helper *)value)->sight;
		bool in_call = sight->err || sight->report.status.state != CALL_IDLE;
		bool most_in_call = most.err || most.report.status.state != CALL_IDLE;

		if (!sight->err && !sight->report.pid)
			continue;
		if (!most.pid ||
		    (in_call == most_in_call ? look_of(sight) > look_of(&most) : in_call))
			most = *sight;
	}
	most.one_of_several = g_hash_table_size(helpers) > 1;
	show_sight(&most);
}

static gboolean turn_stale(gpointer data)
{
	struct helper *helper = data;

	helper->stale_timer = 0;
	helper->sight = (struct sight){ .pid = helper->sight.pid, .err = -ETIMEDOUT };
	show_most_urgent();
	return G_SOURCE_REMOVE;
}

static gboolean take_news(gpointer data)
{
	const struct news *news = data;
	const struct call_status *status = &news->report.status;
	struct helper *helper = news->helper;
	const bool in_call = status->state != CALL_IDLE;
	const uint64_t pulses = status->samples / MS_TO_TICKS(CONTROL_PULSE_MS);

	/* A command draws a report even from a helper whose audio thread hangs. */
	if (!in_call || pulses != helper->pulses) {
		g_clear_handle_id(&helper->stale_timer, g_source_remove);
		if (in_call)
			helper->stale_timer = g_timeout_add(STALE_MS, turn_stale, helper);
	} else if (!helper->stale_timer) {
		return G_SOURCE_REMOVE;
	}
	if (!news->err)
		helper->pulses = in_call ? pulses : NO_CALL;
	helper->sight.err = news->err;
	helper->sight.report = news->report;
	if (news->err == -ESRCH)
		g_hash_table_remove(helpers, GINT_TO_POINTER(helper->sight.pid));
	show_most_urgent();
	return G_SOURCE_REMOVE;
}

static void post(struct helper *helper, int err, const struct control_report *report)
{
	struct news *news = g_new0(struct news, 1);

	news->helper = helper;
	news->err = err;
	if (report)
		news->report = *report;
	g_idle_add_full(G_PRIORITY_DEFAULT, take_news, news, g_free);
}

/* Passes on reports until the connection ends. Returns why it did, or why there was none. */
static int relay(struct helper *helper, int pid)
{
	struct control_report report;
	int connection = control_ask(pid, CONTROL_DISPLAY, &report), err;

	if (connection < 0)
		return connection;
	do {
		post(helper, 0, &report);
		err = control_receive(connection, &report);
	} while (!err);
	close(connection);
	return err;
}

static gpointer watch(gpointer data)
{
	struct helper *helper = data;
	const int pid = helper->sight.pid;
	int err;

	while ((err = relay(helper, pid)) != -ESRCH) {
		post(helper, err, NULL);
		do
			g_usleep(RETRY_MS * G_TIME_SPAN_MILLISECOND);
		while (err == -EPROTONOSUPPORT && control_is_listed(pid) && !kill(pid, 0));
	}
	post(helper, err, NULL);
	return NULL;
}

static void look_for_helpers(void)
{
	int pids[CONTROL_MAX_HELPERS], count = control_list(pids, CONTROL_MAX_HELPERS);

	folder_err = MIN(count, 0);
	for (int i = 0; i < count; i++) {
		struct helper *helper;

		if (pids[i] <= 0 || g_hash_table_contains(helpers, GINT_TO_POINTER(pids[i])))
			continue;
		helper = g_new0(struct helper, 1);
		helper->sight.pid = pids[i];
		helper->pulses = NO_CALL;
		g_hash_table_insert(helpers, GINT_TO_POINTER(pids[i]), helper);
		g_thread_unref(g_thread_new("watch", watch, helper));
	}
	show_most_urgent();
}

void helpers_follow(helpers_fn show)
{
	char path[PATH_MAX];
	int folder = runtime_open(path);
	g_autoptr(GFile) file = g_file_new_for_path(path);

	if (folder >= 0)
		close(folder);
	show_sight = show;
	helpers = g_hash_table_new_full(NULL, NULL, NULL, g_free);
	monitor = g_file_monitor_directory(file, G_FILE_MONITOR_NONE, NULL, NULL);
	if (monitor)
		g_signal_connect(monitor, "changed", look_for_helpers, NULL);
	look_for_helpers();
}
