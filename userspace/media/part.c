// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "media/mp3.h"
#include "media/part.h"
#include "media/search.h"

/* sox, arecord and ffmpeg each write a size from here up when they cannot know it. */
#define UNKNOWN_SIZES 0x7fff0000
/* A recording of a stream may start in the middle of a frame, and a tag may be padded. */
#define MAX_LEADING_BYTES 16384
/* Fewer stray bytes than this hold no sound to speak of. */
#define FEW_BYTES 64
/* A few frames. */
#define MOST_MP3_FLAW 2048

#define CHUNK_HEADER 8
#define WAV_FORMAT_MP2 0x50
#define WAV_FORMAT_MP3 0x55
#define OGG_HEADER 27
#define OGG_FIRST_PAGE 2
#define OGG_LAST_PAGE 4

static void note(struct part *part, enum sound_flaw flaw)
{
	part->flaw = MAX(part->flaw, flaw);
}

static bool starts_other(struct spool *spool, int64_t at)
{
	return container_at(spool, at, true) || unit_tag(spool, at) || spool_has(spool, at, "TAG");
}

/* What lies between two runs of sound. */
struct gap {
	int64_t end;
	int64_t stray; /* bytes that are neither tags nor zeros */
	const struct container *container; /* of what follows, if anything does */
};

static struct gap cross_gap(struct spool *spool, int64_t from, bool leading)
{
	const int id3v1_size = 128;
	int64_t patience = leading ? MAX_LEADING_BYTES : INT64_MAX;
	struct gap gap = { .end = from };

	while (gap.end < spool->size && patience--) {
		const int64_t tag = unit_tag(spool, gap.end);

		if (tag) {
			gap.end += tag;
		} else if (!gap.stray && spool_has(spool, gap.end, "TAG")) {
			gap.end += id3v1_size;
		} else {
			const bool sure =
				!gap.end || (!gap.stray && search_is_row(spool, gap.end, NULL));

			gap.container = container_at(spool, gap.end, !sure);
			if (gap.container)
				break;
			gap.stray += *spool_at(spool, gap.end++) != 0;
		}
	}
	return gap;
}

static void end_at(const struct spool *spool, struct part *part, int64_t end)
{
	part->truncated |= end > spool->size;
	part->end = part->next = CLAMP(end, part->start + 1, spool->size);
}

/* Anything but a frame ends the part, for a decoder may take a false one there and give up. */
static void measure_mp3(struct spool *spool, struct part *part)
{
	const struct mp3_frame first = mp3_frame(spool_at(spool, part->start));
	int64_t at = part->start + first.size;
	uint32_t frames = 0;
	struct gap gap;

	while (!first.stated_frames || frames < first.stated_frames) {
		const struct mp3_frame frame = mp3_frame(spool_at(spool, at));

		if (frame.leads || frame.format != first.format)
			break;
		if (at + frame.size > spool->size) {
			note(part, FLAW_NO_END);
			break;
		}
		at += frame.size;
		frames++;
	}
	end_at(spool, part, at);
	if (part->flaw == FLAW_NO_END)
		part->next = spool->size;
	part->samples = (int64_t)frames * first.samples;
	/* libsndfile would guess the length from the size, and stop there even if more follows. */
	part->hide_end = !first.stated_frames;
	if (frames + 1 >= first.stated_frames)
		return;
	gap = cross_gap(spool, at, false);
	part->truncated =
		gap.container != &container_mp3 || mp3_frame(spool_at(spool, gap.end)).leads;
	part->damaged = !part->truncated && gap.end - at > MOST_MP3_FLAW;
	note(part, FLAW_DAMAGE);
}

static int64_t ogg_page_size(const uint8_t *page)
{
	int64_t size = OGG_HEADER + page[OGG_HEADER - 1];

	for (int i = 0; i < page[OGG_HEADER - 1]; i++)
		size += page[OGG_HEADER + i];
	return size;
}

static void measure_ogg(struct spool *spool, struct part *part)
{
	const int64_t serial = spool_le(spool, part->start + 14, 4);
	int64_t at = part->start, end = at, due = spool_le(spool, at + 18, 4);
	int flags = OGG_FIRST_PAGE;

	while (at < spool->size) {
		const uint8_t *page = spool_at(spool, at);

		if (page[5] & OGG_FIRST_PAGE && !(flags & OGG_FIRST_PAGE))
			break;
		flags = page[5];
		end = at + ogg_page_size(page);
		if (spool_le(spool, at + 14, 4) == serial) {
			if (spool_le(spool, at + 18, 4) != due)
				note(part, FLAW_DAMAGE);
			due = spool_le(spool, at + 18, 4) + 1;
		}
		/* A page that was cut off may have the next file where its own bytes should be. */
		at = spool_has(spool, end, "OggS") ? end : spool_find(spool, at + 1, "OggS", 4);
	}
	if (!(flags & OGG_LAST_PAGE))
		note(part, FLAW_NO_END);
	part->truncated = end > at;
	end_at(spool, part, MIN(end, at));
}

/* RFC 4867, section 5. ffmpeg's complaints tell nothing here, since it makes them of pauses too. */
static void measure_amr(struct spool *spool, struct part *part)
{
	static const uint8_t narrow[16] = { 13, 14, 16, 18, 20, 21, 27, 32, 6, [15] = 1 };
	static const uint8_t wide[16] = { 18, 24, 33, 37, 41, 47, 51, 59, 61, 6, [14] = 1, 1 };
	const uint8_t *sizes = spool_has(spool, part->start, "#!AMR-WB") ? wide : narrow;
	const int padding = 0x83;
	int64_t at = part->start + part->container->mark_size;

	while (at < spool->size && !starts_other(spool, at)) {
		const int header = *spool_at(spool, at), size = sizes[header >> 3 & 15];

		if (!size || header & padding)
			note(part, FLAW_DAMAGE);
		at += MAX(size, 1);
	}
	if (at > spool->size)
		note(part, FLAW_NO_END);
	end_at(spool, part, MIN(at, spool->size));
}

/* Whether a chunk's or a box's name could stand at @at. */
static bool is_name(struct spool *spool, int64_t at)
{
	const uint8_t *name = spool_at(spool, at);

	for (int i = 0; i < 4; i++)
		if (name[i] < ' ' || name[i] > '~')
			return false;
	return true;
}

/* WavPack starts just as a chunk does. */
static bool names_chunk(struct spool *spool, int64_t at)
{
	return is_name(spool, at) && !starts_other(spool, at) && !unit_wavpack(spool, at);
}

static int64_t wav_number(struct spool *spool, const struct part *part, int64_t at, int count)
{
	return part->big_endian ? spool_be(spool, at, count) : spool_le(spool, at, count);
}

static int64_t chunk_end(struct spool *spool, const struct part *part, int64_t at)
{
	const int64_t size = wav_number(spool, part, at + 4, 4);

	return at + CHUNK_HEADER + size + size % 2;
}

static bool is_chunk(struct spool *spool, const struct part *part, int64_t at)
{
	return names_chunk(spool, at) &&
	       (chunk_end(spool, part, at) <= spool->size + 1 || spool_has(spool, at, "LIST"));
}

/* The samples last until the next file, whatever the header at @data says. */
static void open_wav_end(struct spool *spool, struct part *part, int64_t data)
{
	part->data_size_at = data + 4 - part->start;
	end_at(spool, part, search_file(spool, data + CHUNK_HEADER));
}

static void measure_wav_data(struct spool *spool, struct part *part, int64_t data)
{
	const int64_t size = wav_number(spool, part, data + 4, 4);
	const int64_t end = data + CHUNK_HEADER + size;
	int64_t at = end;

	if (size ? size >= UNKNOWN_SIZES && end > spool->size :
		   chunk_end(spool, part, part->start) != spool->size) {
		open_wav_end(spool, part, data);
		return;
	}
	/* Some writers leave out the byte that makes a chunk even. */
	at += size % 2 && !*spool_at(spool, at);
	if (at + FEW_BYTES < spool->size && !is_chunk(spool, part, at) &&
	    !starts_other(spool, at)) {
		/* A recorder that was stopped hard has not brought its header up to date. */
		open_wav_end(spool, part, data);
		if (part->end < end)
			note(part, FLAW_DAMAGE);
		else if (part->end > at)
			note(part, FLAW_OVERLONG);
		return;
	}
	while (is_chunk(spool, part, at))
		at = chunk_end(spool, part, at);
	end_at(spool, part, MAX(end, MIN(at, spool->size)));
}

static void measure_wav(struct spool *spool, struct part *part)
{
	int64_t at = part->start + CHUNK_HEADER + 4, format = 0;

	part->big_endian = spool_has(spool, part->start, "RIFX");
	for (; at + CHUNK_HEADER <= spool->size; at = chunk_end(spool, part, at)) {
		if (spool_has(spool, at, "fmt "))
			format = wav_number(spool, part, at + CHUNK_HEADER, 2);
		if (spool_has(spool, at, "data"))
			break;
	}
	if (at + CHUNK_HEADER > spool->size) {
		end_at(spool, part, MAX(chunk_end(spool, part, part->start), spool->size));
		return;
	}
	measure_wav_data(spool, part, at);
	if ((format != WAV_FORMAT_MP2 && format != WAV_FORMAT_MP3) ||
	    at + CHUNK_HEADER >= part->end)
		return;
	/* libsndfile takes such a file's length from its size, which is wrong both ways. */
	if (!part->data_size_at)
		part->end = CLAMP(chunk_end(spool, part, at), at + CHUNK_HEADER + 1, part->end);
	part->container = &container_mp3;
	part->start = at + CHUNK_HEADER;
	part->data_size_at = 0;
	part->hide_end = true;
}

/* Its 64-bit sizes are 0, which libsndfile believes. Without them it is a streaming WAV. */
static bool is_streaming_rf64(struct spool *spool, const struct part *part)
{
	return part->container->layout == LAYOUT_RF64 && !spool_le(spool, part->start + 20, 8);
}

static int64_t mp4_end(struct spool *spool, int64_t at)
{
	do {
		int64_t size = spool_be(spool, at, 4);

		if (size == 1)
			size = spool_be(spool, at + 8, 8);
		if (size < CHUNK_HEADER)
			return spool->size;
		at += size;
	} while (is_name(spool, at + 4) && !starts_other(spool, at));
	return at;
}

static int64_t caf_end(struct spool *spool, int64_t at)
{
	const int header = 12;

	for (at += 8; names_chunk(spool, at);) {
		/* A size of -1 stands for the rest of the file. */
		if (*spool_at(spool, at + 4) == 0xff)
			return search_file(spool, at + header);
		at += header + spool_be(spool, at + 4, 8);
	}
	return at;
}

/* For a header that gives @size bytes after its first @skip, unless it was written to a pipe. */
static int64_t stated_end(struct spool *spool, const struct part *part, int64_t skip, int64_t size)
{
	const int64_t end = part->start + skip + size;

	if (size < FEW_BYTES || (size >= UNKNOWN_SIZES / 2 && end > spool->size))
		return search_file(spool, part->start + 1);
	return end;
}

/* A search for a file of another kind would find the frames and headers that this one wraps. */
static int64_t open_end(struct spool *spool, const struct part *part)
{
	const struct container *own = part->container;
	const int64_t limit = container_next(spool, part->start, own);
	int64_t at = part->start, size;

	while (own->unit && (size = own->unit(spool, at)) && at + size < limit) {
		at += size;
		if (starts_other(spool, at)) {
			const struct gap gap = cross_gap(spool, at, false);

			/* A bare row of frames goes on, even after a tag. */
			if (own->mark || gap.container != own)
				return at;
			at = gap.end;
		} else if (search_is_row(spool, at, own->unit)) {
			return at;
		}
	}
	return limit;
}

static int64_t simple_end(struct spool *spool, const struct part *part)
{
	const int64_t at = part->start;

	switch (part->container->layout) {
	case LAYOUT_RF64:
		return stated_end(spool, part, CHUNK_HEADER, spool_le(spool, at + 20, 8));
	case LAYOUT_W64:
		return stated_end(spool, part, 0, spool_le(spool, at + 16, 8));
	case LAYOUT_AIFF:
		return stated_end(spool, part, CHUNK_HEADER, spool_be(spool, at + 4, 4));
	case LAYOUT_AU:
		return stated_end(spool, part, spool_be(spool, at + 4, 4),
				  spool_be(spool, at + 8, 4));
	case LAYOUT_CAF:
		return caf_end(spool, at);
	case LAYOUT_MP4:
		return mp4_end(spool, at);
	default:
		return open_end(spool, part);
	}
}

bool part_find(struct spool *spool, int64_t from, struct part *part)
{
	const struct gap gap = cross_gap(spool, from, !from);

	*part = (struct part){ .container = gap.container, .start = gap.end };
	if (!from && (!gap.container || (gap.stray && gap.container->mark))) {
		*part = (struct part){ 0 };
		part->end = part->next = search_file(spool, 1);
		part->truncated = gap.end > spool->size && !gap.stray;
		return true;
	}
	if (from && gap.stray >= FEW_BYTES)
		note(part, FLAW_DAMAGE);
	if (!gap.container)
		return false;

	if (gap.container->layout == LAYOUT_MP3)
		measure_mp3(spool, part);
	else if (gap.container->layout == LAYOUT_OGG)
		measure_ogg(spool, part);
	else if (gap.container->layout == LAYOUT_AMR)
		measure_amr(spool, part);
	else if (gap.container->layout == LAYOUT_WAV || is_streaming_rf64(spool, part))
		measure_wav(spool, part);
	else
		end_at(spool, part, simple_end(spool, part));
	return true;
}
