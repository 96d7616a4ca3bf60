// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

#include "base/text.h"
#include "base/util.h"

#define BYTE_ORDER_MARK 0xfeff
#define NO_BREAK_SPACE 0xa0
#define ZERO_WIDTH_SPACE 0x200b
#define DOS_END_OF_FILE 0x1a
#define LAST_CHARACTER 0x10ffff
/* Of a line. A comment may be longer, unless it is to be kept. */
#define MAX_CHARACTERS 4096

/* The first whose mark fits is the file's. */
static const struct text_encoding {
	const char *name, *mark;
	size_t unit; /* bytes in a code unit, and in the mark */
	const char *line_feed, *carriage_return;
} encodings[] = {
	{ "UTF-32LE", "\xff\xfe\0\0", 4, "\n\0\0\0", "\r\0\0\0" },
	{ "UTF-32BE", "\0\0\xfe\xff", 4, "\0\0\0\n", "\0\0\0\r" },
	{ "UTF-16LE", "\xff\xfe", 2, "\n\0", "\r\0" },
	{ "UTF-16BE", "\xfe\xff", 2, "\0\n", "\0\r" },
	{ "UTF-8", NULL, 1, "\n", "\r" },
};

ssize_t text_read(int fd, char *buffer, size_t capacity)
{
	size_t size = 0;

	while (size < capacity) {
		ssize_t got = read(fd, buffer + size, capacity - size);

		if (!got)
			return (ssize_t)size;
		if (got > 0)
			size += got;
		else if (errno != EINTR)
			return -errno;
	}
	return -EFBIG;
}

ssize_t text_load(const char *path, size_t limit, char **bytes)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t size;

	*bytes = NULL;
	if (fd < 0)
		return -errno;
	*bytes = malloc(limit);
	size = *bytes ? text_read(fd, *bytes, limit) : -ENOMEM;
	close(fd);
	return size;
}

static bool is_next(const struct text *text, const char *unit)
{
	const size_t size = text->encoding->unit;

	return (size_t)(text->end - text->at) >= size && !memcmp(text->at, unit, size);
}

void text_open(struct text *text, const void *bytes, size_t size)
{
	const uint8_t *start = bytes;

	*text = (struct text){ start, size ? start + size : start, .encoding = encodings };
	while (text->encoding->mark && !is_next(text, text->encoding->mark))
		text->encoding++;
}

/*
 * Converts until @in ends or is malformed, or @out is full. Returns the bytes written, and leaves
 * in @left those not read. To or from wchar_t, iconv has no buffer in which a key could stay.
 */
static size_t recode(const char *to, const char *from, const void *in, size_t *left, void *out,
		     size_t room)
{
	iconv_t converter = iconv_open(to, from);
	char *read_at = (char *)in, *write_at = out;

	if ((intptr_t)converter == -1)
		return 0;
	iconv(converter, &read_at, left, &write_at, &room);
	iconv_close(converter);
	return write_at - (char *)out;
}

static bool is_printable(wchar_t c)
{
	return c >= ' ' && (c < 0x7f || c >= 0xa0) && c <= LAST_CHARACTER;
}

/* Moves past a line and its end. Returns its size without that. */
static size_t pass_line(struct text *text)
{
	const struct text_encoding *encoding = text->encoding;
	const uint8_t *start = text->at;
	size_t size;

	while (text->at < text->end && !is_next(text, encoding->line_feed) &&
	       !is_next(text, encoding->carriage_return))
		text->at += MIN(encoding->unit, (size_t)(text->end - text->at));
	size = text->at - start;
	text->at += is_next(text, encoding->carriage_return) ? encoding->unit : 0;
	text->at += is_next(text, encoding->line_feed) ? encoding->unit : 0;
	return size;
}

/* Gives the next line's characters, with a NUL for each malformed code unit, and their number. */
static size_t decode_line(struct text *text, wchar_t line[MAX_CHARACTERS])
{
	const uint8_t *start = text->at;
	const size_t size = pass_line(text);
	size_t left = size, count = 0;

	while (left && count < MAX_CHARACTERS) {
		count += recode("WCHAR_T", text->encoding->name, start + size - left, &left,
				line + count, (MAX_CHARACTERS - count) * sizeof(*line)) /
			 sizeof(*line);
		if (left && count < MAX_CHARACTERS)
			line[count++] = 0;
		left -= MIN(left, text->encoding->unit);
	}
	return count;
}

/* Drops what cannot be seen, makes every kind of space a plain one, and trims. */
static size_t tidy(wchar_t *line, size_t count)
{
	size_t used = 0, length = 0;

	for (size_t i = 0; i < count; i++) {
		const wchar_t c = line[i] == '\t' || line[i] == NO_BREAK_SPACE ? ' ' : line[i];

		if (c == BYTE_ORDER_MARK || c == ZERO_WIDTH_SPACE || c == DOS_END_OF_FILE ||
		    (c == ' ' && !used))
			continue;
		line[used++] = c;
		length = c == ' ' ? length : used;
	}
	return length;
}

/* As text_next_line(), but returns 0 for a line that is to be skipped. */
static int copy_line(struct text *text, wchar_t wide[MAX_CHARACTERS], char *line, size_t capacity)
{
	const size_t decoded = decode_line(text, wide), count = tidy(wide, decoded);
	size_t left = count * sizeof(*wide);

	if (!count || (wide[0] == '#' && !text->keep_comments))
		return 0;
	for (size_t i = 0; i < count; i++) {
		if (!is_printable(wide[i]) && wide[0] != '#')
			return -EILSEQ;
		wide[i] = is_printable(wide[i]) ? wide[i] : '?';
	}
	line[recode("UTF-8", "WCHAR_T", wide, &left, line, capacity - 1)] = '\0';
	return left || decoded == MAX_CHARACTERS ? -E2BIG : 1;
}

int text_next_line(struct text *text, char *line, size_t capacity)
{
	wchar_t wide[MAX_CHARACTERS];
	int got = 0;

	for (; !got && text->at < text->end; text->line++)
		got = copy_line(text, wide, line, capacity);
	explicit_bzero(wide, sizeof(wide));
	return got;
}

bool text_is_printable(const char *string)
{
	wchar_t wide[MAX_CHARACTERS];
	size_t left = strlen(string);
	size_t count =
		recode("WCHAR_T", "UTF-8", string, &left, wide, sizeof(wide)) / sizeof(*wide);

	while (count && is_printable(wide[count - 1]))
		count--;
	return !count && !left;
}

/* All ones if @low <= @c <= @high, else 0, without a branch. */
static int mask_between(int c, int low, int high)
{
	return -(int)((unsigned int)((low - 1 - c) & (c - high - 1)) >> 31);
}

void text_to_hex(char *hex, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < 2 * size; i++) {
		int digit = bytes[i / 2] >> (i % 2 ? 0 : 4) & 15;

		hex[i] = (char)('0' + digit + (mask_between(digit, 10, 15) & ('a' - '0' - 10)));
	}
	hex[2 * size] = '\0';
}

bool text_from_hex(uint8_t *bytes, const char *hex, size_t size)
{
	int valid = -1, byte = 0;

	for (size_t i = 0; i < 2 * size; i++) {
		int c = (unsigned char)hex[i], lower = c | 0x20;
		int digit = mask_between(c, '0', '9'), letter = mask_between(lower, 'a', 'f');

		valid &= digit | letter;
		byte = (byte & 15) << 4 | (digit & (c - '0')) | (letter & (lower - 'a' + 10));
		bytes[i / 2] = (uint8_t)byte;
	}
	return valid;
}
