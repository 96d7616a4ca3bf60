// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "voice/level.h"
#include "voice/limits.h"

#define FLOOR_DB 100
#define SYLLABLES_MS 200
/* Syllables are near -16 dBFS in good speech, and gain control gives up to 24 dB. */
#define QUIET_DBFS (-40)
#define SILENT_DBFS (-66)
/* A resampler or a server's mixer rounds the flat tops off a little. */
#define CLIP_LEVEL 32000
#define CLIPPED_MS 50

/* In dB below full scale. */
static int depth_of(const int16_t *block, int count)
{
	double sum = 0, squares = 0, power;

	for (int i = 0; i < count; i++) {
		sum += block[i];
		squares += block[i] * block[i];
	}
	power = (squares - sum * sum / count) / count / INT16_MAX / INT16_MAX;
	return (int)CLAMP(lrint(-10 * log10(power + 1e-12)), 0, FLOOR_DB);
}

static bool is_clipped(const int16_t *block, int count)
{
	for (int i = 0; i < count; i++)
		if (abs(block[i]) >= CLIP_LEVEL)
			return true;
	return false;
}

struct level level_judge(const int16_t *samples, size_t count, int rate)
{
	const int block = MS_TO_SAMPLES(VOICE_BLOCK_MS, rate);
	int ms_at_depth[FLOOR_DB + 1] = { 0 }, clipped_ms = 0, depth = 0;
	struct level level = { LEVEL_GOOD };

	for (size_t at = 0; at + block <= count; at += block) {
		ms_at_depth[depth_of(samples + at, block)] += VOICE_BLOCK_MS;
		if (is_clipped(samples + at, block))
			clipped_ms += VOICE_BLOCK_MS;
	}
	for (int ms = ms_at_depth[0]; ms < SYLLABLES_MS && depth < FLOOR_DB;)
		ms += ms_at_depth[++depth];
	level.dbfs = -depth;
	if (level.dbfs < SILENT_DBFS)
		level.verdict = LEVEL_SILENT;
	else if (clipped_ms >= CLIPPED_MS)
		level.verdict = LEVEL_CLIPPED;
	else if (level.dbfs < QUIET_DBFS)
		level.verdict = LEVEL_QUIET;
	return level;
}
