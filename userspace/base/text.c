// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

#define BYTE_ORDER_MARK 0xfeff
#define NO_BREAK_SPACE 0xa0
#define ZERO_WIDTH_SPACE 0x200b
#define DOS_END_OF_FILE 0x1a
/* Stands for bytes that encode nothing. */
#define MALFORMED 0x110000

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

void text_open(struct text *text, const void *bytes, size_t size)
{
	const uint8_t *b = bytes;

	*text = (struct text){ .at = b, .end = size ? b + size : b, .unit = 1 };
	if (size < 2)
		return;
	/* Without a mark, UTF-16 shows in the zero half of its first character, which is ASCII. */
	text->big_endian = (b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1]);
	if (text->big_endian || (b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1]))
		text->unit = 2;
}

static bool is_surrogate(uint32_t c)
{
	return c >= 0xd800 && c < 0xe000;
}

static uint32_t next_utf8(struct text *text)
{
	static const uint32_t least[] = { 0, 0x80, 0x800, 0x10000 };
	uint32_t c = *text->at++;
	int more = (c >= 0xc0) + (c >= 0xe0) + (c >= 0xf0);

	if (c < 0x80)
		return c;
	if (!more || c >= 0xf8)
		return MALFORMED;
	c &= 0x3f >> more;
	for (int i = 0; i < more; i++) {
		if (text->at == text->end || (*text->at & 0xc0) != 0x80)
			return MALFORMED;
		c = c << 6 | (*text->at++ & 0x3f);
	}
	return c < least[more] || c > MALFORMED || is_surrogate(c) ? MALFORMED : c;
}

static uint32_t next_utf16_unit(struct text *text)
{
	const uint8_t *b = text->at;

	if (text->end - b < 2) {
		text->at = text->end;
		return MALFORMED;
	}
	text->at += 2;
	return text->big_endian ? b[0] << 8 | b[1] : b[1] << 8 | b[0];
}

static uint32_t next_character(struct text *text)
{
	uint32_t high, low;

	if (text->unit == 1)
		return next_utf8(text);
	high = next_utf16_unit(text);
	if (!is_surrogate(high))
		return high;
	low = next_utf16_unit(text);
	if (high >= 0xdc00 || low < 0xdc00 || !is_surrogate(low))
		return MALFORMED;
	return 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff));
}

static bool is_printable(uint32_t c)
{
	return c >= ' ' && (c < 0x7f || c >= 0xa0) && c != MALFORMED;
}

static size_t encode_utf8(uint32_t c, char *bytes)
{
	int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);

	for (int i = more; i > 0; i--, c >>= 6)
		bytes[i] = (char)(0x80 | (c & 0x3f));
	bytes[0] = (char)(more ? 0xff80 >> more | c : c);
	return more + 1;
}

/* Like next_character(), with every kind of line end as '\n' and of space as ' '. */
static uint32_t next_plain(struct text *text)
{
	while (text->at < text->end) {
		uint32_t c = next_character(text);

		if (c == BYTE_ORDER_MARK || c == ZERO_WIDTH_SPACE || c == DOS_END_OF_FILE)
			continue;
		if (c == '\r' && text->at < text->end) {
			struct text ahead = *text;

			if (next_character(&ahead) == '\n')
				*text = ahead;
		}
		if (c == '\t' || c == NO_BREAK_SPACE)
			return ' ';
		return c == '\r' ? '\n' : c;
	}
	return '\n';
}

/* Returns the line's length, which is 0 if it is to be skipped, or a negative errno. */
static int copy_line(struct text *text, char *line, size_t capacity)
{
	size_t used = 0, length = 0;
	bool comment = false;

	for (uint32_t c; (c = next_plain(text)) != '\n';) {
		comment |= !used && c == '#';
		if ((comment && !text->keep_comments) || (!used && c == ' '))
			continue;
		if (!is_printable(c) && !comment)
			return -EILSEQ;
		if (!is_printable(c))
			c = '?';
		if (used + 4 >= capacity)
			return -E2BIG;
		used += encode_utf8(c, line + used);
		if (c != ' ')
			length = used;
	}
	line[length] = '\0';
	return (int)length;
}

int text_next_line(struct text *text, char *line, size_t capacity)
{
	while (text->at < text->end) {
		int length;

		text->line++;
		length = copy_line(text, line, capacity);
		if (length)
			return length < 0 ? length : 1;
	}
	return 0;
}

bool text_is_printable(const char *string)
{
	const uint8_t *bytes = (const uint8_t *)string;
	struct text text = { .at = bytes, .end = bytes + strlen(string), .unit = 1 };

	while (text.at < text.end)
		if (!is_printable(next_utf8(&text)))
			return false;
	return true;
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
