// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/advice.h"

#define DB(tenths) ((tenths)*256 / 10)

/* The mean signal to distortion below which a mode loses frames, and above which the next works. */
static const struct {
	int down_db_q8, up_db_q8;
} limits[] = {
	[MODE_700] = { INT32_MIN, DB(42) },
	[MODE_1200] = { DB(0), DB(60) },
	[MODE_2400] = { DB(18), DB(55) },
	[MODE_3200] = { DB(33), INT32_MAX },
};

enum mode_id advice_best_mode(const struct format *format, const struct channel *channel)
{
	const int snr_db_q8 = channel_snr_db_q8(channel, &format->wave);

	if (format->mode->paper)
		return MODE_700;
	if (snr_db_q8 < limits[format->id].down_db_q8)
		return format->id - 1;
	return format->id + (snr_db_q8 > limits[format->id].up_db_q8);
}
