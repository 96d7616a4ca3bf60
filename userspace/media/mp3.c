// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <string.h>

#include "media/mp3.h"

enum {
	VERSION_2_5,
	VERSION_RESERVED,
	VERSION_2,
	VERSION_1
};

#define LAYER_III 1
#define LAYER_II 2
#define MONO 3
#define HEADER_BYTES 4
#define VBRI_AT 36
#define XING_HAS_FRAMES 1
#define XING_HAS_BYTES 2

/* In kb/s. */
static const short version_1_layer_ii[16] = { 0,   32,	48,  56,  64,  80,  96, 112,
					      128, 160, 192, 224, 256, 320, 384 };
static const short version_1_layer_iii[16] = { 0,   32,	 40,  48,  56,	64,  80, 96,
					       112, 128, 160, 192, 224, 256, 320 };
static const short version_2[16] = { 0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160 };
static const int version_1_rates[4] = { 44100, 48000, 32000 };

static void read_description(struct mp3_frame *frame, const uint8_t *bytes, int side_bytes)
{
	const uint8_t *mark = bytes + HEADER_BYTES + side_bytes;
	uint32_t fields[3], flags;

	frame->leads = !memcmp(bytes + VBRI_AT, "VBRI", 4);
	if (memcmp(mark, "Xing", 4) != 0 && memcmp(mark, "Info", 4) != 0)
		return;
	frame->leads = true;
	memcpy(fields, mark + 4, sizeof(fields));
	flags = be32toh(fields[0]);
	if (flags & XING_HAS_FRAMES)
		frame->stated_frames = be32toh(fields[1]);
	if (flags & XING_HAS_BYTES)
		frame->stated_bytes = be32toh(fields[flags & XING_HAS_FRAMES ? 2 : 1]);
}

struct mp3_frame mp3_frame(const uint8_t *bytes)
{
	const int version = bytes[1] >> 3 & 3, layer = bytes[1] >> 1 & 3;
	const bool first = version == VERSION_1, mono = bytes[3] >> 6 == MONO;
	const short *bit_rates = layer == LAYER_II ? version_1_layer_ii : version_1_layer_iii;
	const int bit_rate = (first ? bit_rates : version_2)[bytes[2] >> 4];
	const int rate = version_1_rates[bytes[2] >> 2 & 3] >> (!first + (version == VERSION_2_5));
	struct mp3_frame frame = { 0 };

	if (bytes[0] != 0xff || bytes[1] < 0xe0 || version == VERSION_RESERVED ||
	    (layer != LAYER_II && layer != LAYER_III) || !bit_rate || !rate)
		return frame;
	frame.samples = first || layer == LAYER_II ? 1152 : 576;
	frame.size = frame.samples / 8 * bit_rate * 1000 / rate + (bytes[2] >> 1 & 1);
	frame.format = rate << 3 | layer << 1 | mono;
	if (first)
		read_description(&frame, bytes, mono ? 17 : 32);
	else
		read_description(&frame, bytes, mono ? 9 : 17);
	return frame;
}
