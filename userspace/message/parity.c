// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "fec/rs.h"
#include "message/parity.h"

/* A percentage of a few frames would be no protection. */
#define MIN_PARITY_FRAMES 4

struct parity_layout parity_layout(const struct message_info *info)
{
	uint32_t size = mode_get(info->mode)->payload_bytes;
	uint32_t content = DIV_ROUND_UP(info->length + MESSAGE_TAG_BYTES, size);
	uint32_t room = RS_MAX_LENGTH * 100 / (100 + info->parity);
	uint32_t groups = DIV_ROUND_UP(content, MIN(room, RS_MAX_LENGTH - MIN_PARITY_FRAMES));
	uint32_t parity = DIV_ROUND_UP(DIV_ROUND_UP(content, groups) * info->parity, 100);

	if (parity)
		parity = MAX(parity, MIN_PARITY_FRAMES);
	return (struct parity_layout){ size, content, content + groups * parity, groups };
}

static int parity_per_group(const struct parity_layout *layout)
{
	return (int)((layout->frames - layout->content_frames) / layout->groups);
}

static int group_length(const struct parity_layout *layout, uint32_t group)
{
	return (int)DIV_ROUND_UP(layout->frames - group, layout->groups);
}

static void copy_spaced(uint8_t *to, size_t to_step, const uint8_t *from, size_t from_step,
			int count)
{
	for (int i = 0; i < count; i++)
		to[i * to_step] = from[i * from_step];
}

void parity_add(const struct parity_layout *layout, uint8_t *bytes)
{
	size_t row = layout->groups * layout->frame_bytes;
	uint8_t word[RS_MAX_LENGTH];
	struct rs rs;

	if (!parity_per_group(layout))
		return;
	rs_init(&rs, RS_GF256, parity_per_group(layout));
	for (size_t column = 0; column < row; column++) {
		int length = group_length(layout, column / layout->frame_bytes);

		copy_spaced(word, 1, bytes + column, row, length);
		rs_encode(&rs, word, length);
		copy_spaced(bytes + column, row, word, 1, length);
	}
	explicit_bzero(word, sizeof(word));
}

static void repair_group(const struct parity_layout *layout, const struct rs *rs, uint32_t group,
			 uint8_t *bytes, bool *present)
{
	uint8_t words[MODE_MAX_PAYLOAD_BYTES][RS_MAX_LENGTH], erasures[RS_MAX_LENGTH];
	size_t row = layout->groups * layout->frame_bytes;
	int length = group_length(layout, group), erased = 0;

	bytes += group * layout->frame_bytes;
	for (int i = 0; i < length; i++)
		if (!present[group + i * layout->groups])
			erasures[erased++] = i;
	if (erased > parity_per_group(layout))
		return;

	for (size_t column = 0; column < layout->frame_bytes; column++) {
		copy_spaced(words[column], 1, bytes + column, row, length);
		if (rs_decode(rs, words[column], length, erasures, erased) < 0)
			goto wipe;
	}
	for (size_t column = 0; column < layout->frame_bytes; column++)
		copy_spaced(bytes + column, row, words[column], 1, length);
	for (int i = 0; i < erased; i++)
		present[group + erasures[i] * layout->groups] = true;
wipe:
	explicit_bzero(words, sizeof(words));
}

void parity_repair(const struct parity_layout *layout, uint8_t *bytes, bool *present)
{
	struct rs rs;

	if (!parity_per_group(layout))
		return;
	rs_init(&rs, RS_GF256, parity_per_group(layout));
	for (uint32_t group = 0; group < layout->groups; group++)
		repair_group(layout, &rs, group, bytes, present);
}
