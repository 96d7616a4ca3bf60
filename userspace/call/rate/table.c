// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/rate/table.h"

/* clang-format off */
static const struct rate_row rows[MODE_COUNT] = {
	/*                      speech  need   cliff   band exposure  harm  suppressed  trial */
	[MODE_700]          = { 0.580f,  0.0f, -1.0f,  3.6f, 0.5f,  0,    0,          120 },
	[MODE_1200]         = { 0.660f,  6.0f, -1.0f,  3.6f, 0.6f,  0,    2,          120 },
	[MODE_2400]         = { 0.695f, 10.8f, -1.0f,  3.6f, 0.6f,  0,    3.5f,       120 },
	[MODE_3200]         = { 0.740f, 12.5f, -0.8f,  3.6f, 1.3f,  0,    4.5f,       120 },
	[MODE_700_VOICED]   = { 0.555f,  9.0f, -1.5f,  3.6f, 0.5f,  0,    0,          120 },
	[MODE_1200_VOICED]  = { 0.635f, 13.5f, -2.0f,  3.6f, 0.5f,  0,    0,          120 },
	[MODE_6000]         = { 0.835f, 16.3f, -1.2f,  5.2f, 1.0f,  0,    5.5f,       120 },
	[MODE_7200]         = { 0.885f, 17.3f, -1.0f,  6.8f, 1.0f,  0,    5.5f,       120 },
	[MODE_7200_FULL]    = { 0.880f, 20.5f, -1.4f, 11.6f, 1.0f,  3,    9,          280 },
	[MODE_9600]         = { 0.930f, 22.0f, -1.3f, 11.6f, 1.0f,  3,    8.5f,       120 },
	[MODE_12000_NARROW] = { 0.940f, 26.0f, -1.0f,  3.6f, 1.0f,  0,    2,          120 },
	[MODE_12000_STEADY] = { 0.950f, 24.0f, -0.7f, 11.6f, 1.0f,  3,    8.5f,       120 },
	[MODE_12000]        = { 0.955f, 23.5f, -0.9f, 11.6f, 1.0f,  3,   -3,          120 },
	[MODE_16000]        = { 0.985f, 26.0f, -1.5f, 11.6f, 1.0f,  3,    8.5f,       120 },
};
/* clang-format on */

const struct rate_row *rate_row(enum mode_id mode)
{
	return &rows[mode];
}

int trial_ticks(enum mode_id present, enum mode_id tried)
{
	const int step = MAX(mode_get(present)->frame_ticks, mode_get(tried)->frame_ticks);

	return DIV_ROUND_UP(MS_TO_TICKS(rows[tried].trial_ms), step) * step;
}

enum mode_id sturdiest_mode(unsigned int set)
{
	enum mode_id best = MODE_COUNT;

	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		if ((set & MODE_BIT(id)) && (best == MODE_COUNT || rows[id].need < rows[best].need))
			best = id;
	return best;
}
