// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "voice/limits.h"
#include "voice/pause.h"

/* The noise is the lowest level of late, held between these two. */
#define LEAST_NOISE_DBFS (-66)
#define MOST_NOISE_DBFS (-44)
#define NOISE_RISE_DB_PER_SECOND 5.0F
#define SPEECH_ABOVE_NOISE_DB 8
/* Longer than a coder's delay, and than the stop of a consonant. */
#define HANGOVER_MS 80

static float level_dbfs(const int16_t *block, int count)
{
	int64_t sum = 0, squares = 0;

	for (int i = 0; i < count; i++) {
		sum += block[i];
		squares += block[i] * block[i];
	}
	squares -= sum * sum / count;
	return 10 * log10f((float)(squares + 1) / (float)count / INT16_MAX / INT16_MAX);
}

void pause_add(struct pause *pause, const int16_t *block, int count)
{
	const float level = level_dbfs(block, count) - LEAST_NOISE_DBFS;
	const float risen = pause->noise_db + NOISE_RISE_DB_PER_SECOND * VOICE_BLOCK_MS / 1000;

	pause->noise_db = CLAMP(fminf(level, risen), 0, MOST_NOISE_DBFS - LEAST_NOISE_DBFS);
	if (level > pause->noise_db + SPEECH_ABOVE_NOISE_DB)
		pause->quiet_ms = 0;
	else if (!pause_covers(pause, VOICE_MAX_FRAME_MS))
		pause->quiet_ms += VOICE_BLOCK_MS;
}

bool pause_covers(const struct pause *pause, int ms)
{
	return pause->quiet_ms >= ms + HANGOVER_MS;
}
