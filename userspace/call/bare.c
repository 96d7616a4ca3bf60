// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "base/ticks.h"
#include "call/bare.h"
#include "call/limits.h"

static const int line_rates[BARE_RATES] = { NARROW_RATE, LINE_MID_RATE, LINE_MAX_RATE };

static int place_of(int line_rate)
{
	return (line_rate > NARROW_RATE) + (line_rate > LINE_MID_RATE);
}

int bare_init(struct bare *bare, int voice_rate)
{
	*bare = (struct bare){ .voice_rate = voice_rate };
	for (int i = 0; i < BARE_RATES; i++) {
		bare->from_line[i] = convert_create(line_rates[i], voice_rate);
		bare->to_line[i] = convert_create(voice_rate, line_rates[i]);
		if (!bare->from_line[i] || !bare->to_line[i])
			return -ENOMEM;
	}
	return 0;
}

void bare_release(struct bare *bare)
{
	for (int i = 0; i < BARE_RATES; i++) {
		convert_destroy(bare->from_line[i]);
		convert_destroy(bare->to_line[i]);
	}
}

void bare_from_line(struct bare *bare, const int16_t *line, int line_rate, int16_t *speaker)
{
	convert_process(bare->from_line[place_of(line_rate)], line, CALL_BLOCK(line_rate), speaker);
}

void bare_to_line(struct bare *bare, const int16_t *mic, int line_rate, int16_t *line)
{
	convert_process(bare->to_line[place_of(line_rate)], mic, CALL_BLOCK(bare->voice_rate),
			line);
}

/* By the variance, since a sound card's offset is no sound. */
bool bare_has_sound(const int16_t *block, int rate)
{
	const int count = CALL_BLOCK(rate);
	int64_t sum = 0, squares = 0;

	for (int i = 0; i < count; i++) {
		sum += block[i];
		squares += (int64_t)block[i] * block[i];
	}
	return squares - sum * sum / count >= (int64_t)count * SILENT_RMS * SILENT_RMS;
}

void bare_forget(struct bare *bare)
{
	for (int i = 0; i < BARE_RATES; i++) {
		convert_forget(bare->from_line[i]);
		convert_forget(bare->to_line[i]);
	}
}
