/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The syntax of the settings file: lines of "name = value". What they mean is for cli/ to say. */
#ifndef DOV_STORE_SETTINGS_H
#define DOV_STORE_SETTINGS_H

#include <stdio.h>

#include "base/text.h"

/* A file may say "version = 1". One that does not is of this version too. */
#define SETTINGS_VERSION "1"
#define SETTINGS_MAX_FILE_BYTES ((size_t)64 * 1024)

struct setting {
	const char *name; /* in lower case, with '-' for '_' */
	const char *value; /* without its quotes or a comment after it; it may be empty */
	char line[1024]; /* holds both */
};

/*
 * Gives the next setting of a text from text_open(). Returns 1, 0 at the end, -EBADMSG for a line
 * of another form, -EPROTONOSUPPORT for another version, or an error of text_next_line().
 */
int settings_next(struct text *text, struct setting *setting);

/*
 * Prints the file in @bytes, as UTF-8, with @name set to @value: in place of its line, or else of
 * one that has '#' before it, or else at the end. Returns 0, -EINVAL for a value that could not be
 * read back, or an error of text_next_line().
 */
int settings_rewrite(FILE *to, const void *bytes, size_t size, const char *name, const char *value);

#endif
