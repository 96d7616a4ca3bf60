// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "base/util.h"
#include "store/settings.h"

static char *skip_spaces(char *at)
{
	return at + strspn(at, " ");
}

static void end_at(const char *start, char *end)
{
	while (end > start && end[-1] == ' ')
		end--;
	*end = '\0';
}

/* Returns NULL if a quote is not closed, or is followed by more than a comment. */
static char *unwrap(char *value)
{
	char *end;

	if (*value != '"' && *value != '\'') {
		end = *value == '#' ? value : strstr(value, " #");
		if (end)
			end_at(value, end);
		return value;
	}
	end = strchr(value + 1, *value);
	if (!end || !strchr("#", *skip_spaces(end + 1)))
		return NULL;
	*end = '\0';
	return value + 1;
}

static int split(struct setting *setting)
{
	char *name = setting->line, *equals = strchr(name, '=');

	if (!equals || equals == name)
		return -EBADMSG;
	setting->name = name;
	setting->value = unwrap(skip_spaces(equals + 1));
	end_at(name, equals);
	for (; *name; name++)
		*name = (char)(*name == '_' ? '-' : tolower((unsigned char)*name));
	return setting->value ? 0 : -EBADMSG;
}

int settings_next(struct text *text, struct setting *setting)
{
	int got;

	while ((got = text_next_line(text, setting->line, sizeof(setting->line))) > 0) {
		if (split(setting))
			return -EBADMSG;
		if (strcmp(setting->name, "version") != 0)
			return 1;
		if (strcmp(setting->value, SETTINGS_VERSION) != 0)
			return -EPROTONOSUPPORT;
	}
	return got;
}

static bool format_line(char *line, size_t size, const char *name, const char *value)
{
	static const char *const quotes[] = { "", "\"", "'" };
	struct setting back;
	struct text text;

	for (size_t i = 0; i < ARRAY_SIZE(quotes); i++) {
		snprintf(line, size, "%s = %s%s%s", name, quotes[i], value, quotes[i]);
		text_open(&text, line, strlen(line));
		if (settings_next(&text, &back) == 1 && !strcmp(back.value, value))
			return true;
	}
	return false;
}

/* Returns the number of the line to replace, or 0. */
static int find_line(struct text text, const char *name)
{
	struct setting setting;
	int commented = 0;

	while (text_next_line(&text, setting.line, sizeof(setting.line)) > 0) {
		const bool comment = setting.line[0] == '#';

		if (split(&setting) || strcmp(setting.name + comment, name) != 0)
			continue;
		if (!comment)
			return text.line;
		commented = text.line;
	}
	return commented;
}

int settings_rewrite(FILE *to, const void *bytes, size_t size, const char *name, const char *value)
{
	struct setting old, new;
	int place, got, printed = 0;
	struct text text;

	if (!format_line(new.line, sizeof(new.line), name, value))
		return -EINVAL;
	text_open(&text, bytes, size);
	text.keep_comments = true;
	place = find_line(text, name);
	while ((got = text_next_line(&text, old.line, sizeof(old.line))) > 0) {
		while (++printed < text.line)
			fputc('\n', to);
		fprintf(to, "%s\n", text.line == place ? new.line : old.line);
	}
	if (!place)
		fprintf(to, "%s\n", new.line);
	return got;
}
