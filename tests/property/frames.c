// SPDX-License-Identifier: GPL-2.0-or-later
#include <assert.h>
#include <string.h>

#include "property/frames.h"

#define STREAM_PLACES (1 << 18)
#define SENT_PLACES 1024

struct sent {
	uint64_t index;
	enum mode_id mode;
	struct key sender;
	char digits[CALL_DIGITS + 1];
	uint8_t payload[MODE_MAX_PAYLOAD_BYTES];
};

/* A hash table, with 0 for a free place. */
static uint64_t streams[STREAM_PLACES];
static size_t stream_count;
static struct sent sent[SENT_PLACES];
static size_t sent_count;

void frames_reset(void)
{
	memset(streams, 0, sizeof(streams));
	stream_count = sent_count = 0;
}

bool frames_note_stream(uint64_t stream)
{
	size_t at = stream % STREAM_PLACES;

	stream_count++;
	assert(stream_count < STREAM_PLACES);
	for (; streams[at]; at = (at + 1) % STREAM_PLACES)
		if (streams[at] == stream)
			return false;
	streams[at] = stream;
	return true;
}

void frames_note_sent(const struct call_frame *frame, const struct key *sender, const char *digits)
{
	struct sent *entry = &sent[sent_count++ % SENT_PLACES];

	*entry = (struct sent){ .index = frame->index, .mode = frame->mode, .sender = *sender };
	memcpy(entry->digits, digits, sizeof(entry->digits));
	memcpy(entry->payload, frame->payload, mode_get(frame->mode)->payload_bytes);
}

bool frames_was_sent(const struct call_frame *frame, const struct key *sender, const char *digits)
{
	for (size_t age = 1; age <= MIN(sent_count, SENT_PLACES); age++) {
		const struct sent *entry = &sent[(sent_count - age) % SENT_PLACES];

		if (entry->index == frame->index && entry->mode == frame->mode &&
		    !memcmp(&entry->sender, sender, sizeof(*sender)) &&
		    !strcmp(entry->digits, digits) &&
		    !memcmp(entry->payload, frame->payload, mode_get(frame->mode)->payload_bytes))
			return true;
	}
	return false;
}
