/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Small text files as people save them: in UTF-8 or the encoding that a byte-order mark names, with
 * any system's line ends, with stray spaces and blank lines. Parsing leaves no copy of a secret.
 */
#ifndef DOV_BASE_TEXT_H
#define DOV_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* Reads all of @fd. Returns its size, or a negative errno: -EFBIG unless it is below @capacity. */
ssize_t text_read(int fd, char *buffer, size_t capacity);

/* Reads a file of less than @limit bytes into memory for free(). Returns as text_read(). */
ssize_t text_load(const char *path, size_t limit, char **bytes);

struct text {
	const uint8_t *at, *end;
	const struct text_encoding *encoding;
	bool keep_comments; /* for a caller that writes the text out again */
	int line; /* the number of the line last read, from 1 */
};

void text_open(struct text *text, const void *bytes, size_t size);

/*
 * Copies the next line that is neither blank nor a comment ('#' first) as UTF-8, trimmed. Returns
 * 1, 0 at the end, -EILSEQ for a line that is not text, or -E2BIG for one that does not fit.
 */
int text_next_line(struct text *text, char *line, size_t capacity);

/* Whether @string is well-formed UTF-8 with no control character. */
bool text_is_printable(const char *string);

/* Writes 2 * @size digits and a NUL. Both take the same time whatever the bytes are. */
void text_to_hex(char *hex, const uint8_t *bytes, size_t size);
/* @hex must hold 2 * @size characters. Returns whether they were all digits, of either case. */
bool text_from_hex(uint8_t *bytes, const char *hex, size_t size);

#endif
