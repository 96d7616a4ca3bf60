// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "call/pq/layout.h"
#include "call/pq/pieces.h"

/* In the last byte, where no piece's number can be this. */
#define PAUSE PIECE_NUMBERS

/* Opus is no good below 6000 b/s, so Codec2 stands in for it there. */
static const struct {
	int full, lower;
} rates[] = {
	{ 2400, 1200 }, { 3200, 700 },	 { 6000, 3200 },   { 7200, 2400 },
	{ 9600, 7200 }, { 12000, 7200 }, { 16000, 11400 },
};

int layout_lower_rate(const struct mode *mode)
{
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		if (rates[i].full == mode->speech_rate)
			return rates[i].lower;
	return 0;
}

struct layout layout_plain(const struct mode *mode)
{
	return (struct layout){ .speech_rate = mode->speech_rate };
}

static int speech_bytes(const struct mode *mode, int rate)
{
	return DIV_ROUND_UP(rate * TICKS_TO_MS(mode->frame_ticks), 8000);
}

/* The number follows the pieces. */
static int number_at(const struct layout *layout)
{
	return layout->at + layout->count * PIECE_BYTES;
}

static struct layout divide(const struct mode *mode, bool pause)
{
	const int end = mode->payload_bytes - (pause && layout_lower_rate(mode) ? 2 : 1);
	struct layout layout = { .speech_rate = pause ? 0 : layout_lower_rate(mode) };

	layout.count = (end - speech_bytes(mode, layout.speech_rate)) / PIECE_BYTES;
	layout.at = end - layout.count * PIECE_BYTES;
	return layout;
}

struct layout layout_write(const struct mode *mode, bool pause, int first, uint8_t *payload)
{
	struct layout layout = divide(mode, pause);
	const int speech = speech_bytes(mode, layout.speech_rate);

	layout.first = first;
	memset(payload + speech, 0, layout.at - speech);
	payload[mode->payload_bytes - 1] = PAUSE;
	payload[number_at(&layout)] = first;
	return layout;
}

struct layout layout_read(const struct mode *mode, const uint8_t *payload)
{
	struct layout layout =
		divide(mode, !layout_lower_rate(mode) || payload[mode->payload_bytes - 1] == PAUSE);

	layout.first = payload[number_at(&layout)];
	return layout;
}
