// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "message/assembly.h"

/* Pages that a smaller message leaves alone cost nothing. */
bool assembly_allocate(struct assembly *assembly)
{
	struct message_info info = { .parity = MESSAGE_MAX_PARITY, .length = MESSAGE_MAX_BYTES };
	size_t frames = 0, bytes = 0;

	for (info.mode = 0; info.mode < MODE_COUNT; info.mode++) {
		struct parity_layout layout = parity_layout(&info);
		/* Rounding can give a slightly shorter message more parity. */
		size_t most = layout.frames + layout.groups;

		frames = MAX(frames, most);
		bytes = MAX(bytes, most * layout.frame_bytes);
	}
	assembly->bytes = calloc(bytes, 1);
	assembly->present = calloc(frames, sizeof(*assembly->present));
	return assembly->bytes && assembly->present;
}

void assembly_free(struct assembly *assembly)
{
	if (assembly->bytes)
		secret_wipe(assembly->bytes,
			    assembly->layout.frames * assembly->layout.frame_bytes);
	free(assembly->bytes);
	free(assembly->present);
}

void assembly_put(struct assembly *assembly, uint32_t frame, const uint8_t *payload)
{
	memcpy(assembly->bytes + frame * assembly->layout.frame_bytes, payload,
	       assembly->layout.frame_bytes);
	assembly->present[frame] = true;
}

static enum message_result check(const struct assembly *assembly, struct message_keys *keys,
				 uint32_t length)
{
	uint8_t tag[MESSAGE_TAG_BYTES];

	for (uint32_t frame = 0; frame < assembly->layout.content_frames; frame++)
		if (!assembly->present[frame])
			return MESSAGE_INCOMPLETE;
	message_keys_tag(keys, assembly->bytes, length, tag);
	return secret_equal(tag, assembly->bytes + length, sizeof(tag)) ? MESSAGE_COMPLETE :
									  MESSAGE_ALTERED;
}

enum message_result assembly_finish(struct assembly *assembly, struct message_keys *keys,
				    uint32_t length)
{
	if (check(assembly, keys, length) == MESSAGE_COMPLETE)
		return MESSAGE_COMPLETE;
	parity_repair(&assembly->layout, assembly->bytes, assembly->present);
	return check(assembly, keys, length);
}

bool assembly_next_missing(const struct assembly *assembly, size_t length,
			   struct message_range *range)
{
	size_t size = assembly->layout.frame_bytes;
	size_t from = range->offset + range->length, to;

	while (from < length && assembly->present[from / size])
		from += size;
	to = from;
	while (to < length && !assembly->present[to / size])
		to += size;
	if (from >= length)
		return false;
	*range = (struct message_range){ from, MIN(to, length) - from };
	return true;
}
