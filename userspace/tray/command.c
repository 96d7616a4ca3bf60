// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "tray/command.h"
#include "tray/rephrase.h"

static char **split_lines(GBytes *bytes)
{
	gsize size = 0;
	const char *data = bytes ? g_bytes_get_data(bytes, &size) : NULL;
	g_autofree char *text = size ? g_utf8_make_valid(data, (gssize)size) : g_strdup("");

	return g_strsplit(g_strchomp(text), "\n", -1);
}

/* The person typed no option, so none is named. */
static char *as_sentence(const char *line)
{
	g_autofree char *plain = g_utf8_make_valid(rephrase(line).text, -1);
	g_autofree char *bare = NULL;
	g_autoptr(GRegex) prefix = g_regex_new("^dov: (warning: |--[a-z]+: )?", 0, 0, NULL);

	bare = g_regex_replace_literal(prefix, plain, -1, 0, "", 0, NULL);
	if (!g_str_has_prefix(bare, "dov") && bare[0] != '/')
		bare[0] = g_ascii_toupper(bare[0]);
	return g_strconcat(bare, g_str_has_suffix(bare, ".") ? "" : ".", NULL);
}

static void finish(GObject *source, GAsyncResult *result, gpointer then)
{
	g_autoptr(GSubprocess) process = G_SUBPROCESS(source);
	g_autoptr(GBytes) output = NULL;
	g_autoptr(GBytes) errors = NULL;
	const bool ended = g_subprocess_communicate_finish(process, result, &output, &errors, NULL);
	g_auto(GStrv) rows = split_lines(output);
	g_auto(GStrv) remarks = split_lines(errors);
	g_autofree char *said = NULL;

	for (char **remark = remarks; *remark; remark++) {
		g_autofree char *line = *remark;

		*remark = as_sentence(line);
	}
	said = g_strjoinv("\n", remarks);
	((command_fn)then)(&(struct outcome){
		.done = ended && g_subprocess_get_successful(process),
		.stopped = ended && g_subprocess_get_if_signaled(process),
		.rows = rows,
		.remarks = remarks,
		.said = said,
	});
}

GSubprocess *command_run(command_fn then, const char *const *arguments)
{
	g_autofree char *tray = g_file_read_link("/proc/self/exe", NULL);
	g_autofree char *dov = g_canonicalize_filename("../dov", tray);
	g_autoptr(GPtrArray) argv = g_ptr_array_new();
	g_autoptr(GError) error = NULL;
	GSubprocess *process;

	g_ptr_array_add(argv, dov);
	do
		g_ptr_array_add(argv, (gpointer)*arguments);
	while (*arguments++);
	process = g_subprocess_newv((const char *const *)argv->pdata,
				    G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_PIPE,
				    &error);
	if (process)
		g_subprocess_communicate_async(process, NULL, NULL, finish, then);
	else
		then(&(struct outcome){ .rows = (char *[]){ NULL },
					.remarks = (char *[]){ error->message, NULL },
					.said = error->message });
	return process;
}
