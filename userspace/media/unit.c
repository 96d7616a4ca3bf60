// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "media/mp3.h"
#include "media/unit.h"

#define GSM_FRAME_BYTES 33
#define TS_PACKET_BYTES 188

int64_t unit_aac(struct spool *spool, int64_t at)
{
	const uint8_t *bytes = spool_at(spool, at);
	const int header = 7, size = (bytes[3] & 3) << 11 | bytes[4] << 3 | bytes[5] >> 5;

	return bytes[0] == 0xff && (bytes[1] & 0xf6) == 0xf0 && size >= header ? size : 0;
}

/* ATSC A/52, and its annex E for the versions above 10. Both count in words of 16 bits. */
int64_t unit_ac3(struct spool *spool, int64_t at)
{
	static const short kbps[] = { 32,  40,	48,  56,  64,  80,  96,	 112, 128, 160,
				      192, 224, 256, 320, 384, 448, 512, 576, 640 };
	static const int rates[4] = { 48000, 44100, 32000 };
	const uint8_t *bytes = spool_at(spool, at);
	const int64_t samples = 1536, rate = rates[bytes[4] >> 6];
	const size_t code = bytes[4] & 63;

	if (bytes[0] != 0x0b || bytes[1] != 0x77)
		return 0;
	if (bytes[5] >> 3 > 10)
		return 2 * ((spool_be(spool, at + 2, 2) & 0x7ff) + 1);
	if (!rate || code / 2 >= ARRAY_SIZE(kbps))
		return 0;
	return 2 * (samples * kbps[code / 2] * 1000 / 16 / rate + (rate == 44100 && code % 2));
}

int64_t unit_asf(struct spool *spool, int64_t at)
{
	const int guid = 16;
	const int64_t size = spool_le(spool, at + guid, 8);

	return size >= guid + 8 ? size : 0;
}

static int64_t flac_header_size(struct spool *spool, int64_t start)
{
	const int is_last = 0x80;
	int64_t at = start + 4;

	for (bool last = false; !last && at < spool->size; at += 4 + spool_be(spool, at + 1, 3))
		last = *spool_at(spool, at) & is_last;
	return at - start;
}

/* By x^16 + x^15 + x^2 + 1, which needs no table. */
static uint16_t flac_crc(uint16_t crc, uint8_t byte)
{
	const unsigned int top = crc >> 8 ^ byte;

	return crc << 8 ^ top << 1 ^ top << 2 ^ (__builtin_parity(top) ? 0x8003 : 0);
}

/*
 * A frame states no size, and ends where its CRC comes to 0 (RFC 9639, section 9.3). If that
 * happens sooner by chance, the rest of the frame makes a unit too.
 */
int64_t unit_flac(struct spool *spool, int64_t at)
{
	uint16_t crc = 0;

	if (spool_has(spool, at, "fLaC"))
		return flac_header_size(spool, at);
	for (int64_t size = 0; at + size < spool->size; size += SPOOL_VIEW) {
		const uint8_t *bytes = spool_at(spool, at + size);

		for (int i = 0; i < SPOOL_VIEW; i++) {
			crc = flac_crc(crc, bytes[i]);
			if (!crc)
				return size + i + 1;
		}
	}
	return 0;
}

/* The file's header and each tag have four bytes after them. */
int64_t unit_flv(struct spool *spool, int64_t at)
{
	const int sound = 8, video = 9, script = 18, header = 11, type = *spool_at(spool, at);

	if (spool_has(spool, at, "FLV"))
		return spool_be(spool, at + 5, 4) + 4;
	if (type != sound && type != video && type != script)
		return 0;
	return header + spool_be(spool, at + 1, 3) + 4;
}

int64_t unit_gsm(struct spool *spool, int64_t at)
{
	return *spool_at(spool, at) >> 4 == 0xd ? GSM_FRAME_BYTES : 0;
}

/* RFC 8794, section 4. It is more than 8 if there is no number. */
static int ebml_width(struct spool *spool, int64_t at)
{
	return __builtin_clz((uint32_t)*spool_at(spool, at) << 24 | 1) + 1;
}

/* An element of unknown size, as a live recorder writes them, gives way to those inside it. */
int64_t unit_matroska(struct spool *spool, int64_t at)
{
	const int id = ebml_width(spool, at), width = ebml_width(spool, at + id);
	int64_t size, unknown;

	if (id > 4 || width > 8)
		return 0;
	unknown = (INT64_C(1) << 7 * width) - 1;
	/* Of eight bytes, the first holds nothing but the width. */
	size = spool_be(spool, at + id + width / 8, width - width / 8) & unknown;
	return id + width + (size == unknown ? 0 : size);
}

int64_t unit_mp3(struct spool *spool, int64_t at)
{
	return mp3_frame(spool_at(spool, at)).size;
}

/* A program stream: ISO 13818-1, section 2.5.3, or ISO 11172-1. */
int64_t unit_mpeg(struct spool *spool, int64_t at)
{
	const int64_t end = 0x1b9, pack = 0x1ba, last = 0x1ff, code = spool_be(spool, at, 4);
	const uint8_t *bytes = spool_at(spool, at);

	if (code == end)
		return 4;
	if (code == pack)
		return bytes[4] >> 6 == 1 ? 14 + (bytes[13] & 7) : 12;
	return code > pack && code <= last ? 6 + spool_be(spool, at + 4, 2) : 0;
}

int64_t unit_riff(struct spool *spool, int64_t at)
{
	return spool_has(spool, at, "RIFF") ? 8 + spool_le(spool, at + 4, 4) : 0;
}

int64_t unit_tag(struct spool *spool, int64_t at)
{
	const uint8_t *bytes = spool_at(spool, at);
	const int ape_is_header = 0x20, id3_has_footer = 0x10;

	if (!memcmp(bytes, "ID3", 3) && bytes[3] < 5 &&
	    (bytes[6] | bytes[7] | bytes[8] | bytes[9]) < 0x80)
		return (bytes[5] & id3_has_footer ? 20 : 10) +
		       (bytes[6] << 21 | bytes[7] << 14 | bytes[8] << 7 | bytes[9]);
	if (!memcmp(bytes, "APETAGEX", 8))
		return 32 + (bytes[23] & ape_is_header ? spool_le(spool, at + 12, 4) : 0);
	return 0;
}

int64_t unit_ts(struct spool *spool, int64_t at)
{
	const uint8_t *bytes = spool_at(spool, at);

	return bytes[0] == 'G' && bytes[3] & 0x30 && !(bytes[3] & 0xc0) ? TS_PACKET_BYTES : 0;
}

int64_t unit_wavpack(struct spool *spool, int64_t at)
{
	const int64_t major_version = 4, most = 1 << 24, size = spool_le(spool, at + 4, 4);

	if (!spool_has(spool, at, "wvpk") || *spool_at(spool, at + 9) != major_version)
		return 0;
	return size < most ? 8 + size : 0;
}
