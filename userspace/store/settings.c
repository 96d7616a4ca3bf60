// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <string.h>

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
