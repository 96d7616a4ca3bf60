// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/narrow/advice.h"

#define DB(tenths) ((tenths)*256 / 10)

/* The mean signal to distortion below which a mode loses frames, and above which the next works. */
static const struct {
	int down_db_q8, up_db_q8;
} limits[] = {
	[MODE_700] = { DB(-35), DB(33) },
	[MODE_1200] = { DB(-15), DB(39) },
	[MODE_2400] = { DB(15), DB(45) },
	[MODE_3200] = { DB(28), INT32_MAX },
};

enum mode_id advice_best_mode(const struct format *format, const struct channel *channel)
{
	const int snr_db_q8 = channel_snr_db_q8(channel, &format->wave);

	if (format->mode->paper)
		return MODE_700;
	if (format->id > MODE_700 && snr_db_q8 < limits[format->id].down_db_q8)
		return format->id - 1;
	return format->id + (snr_db_q8 > limits[format->id].up_db_q8);
}

int advice_margin_db_q8(const struct format *format, const struct channel *channel)
{
	const enum mode_id like = format->mode->paper ? MODE_3200 : format->id;

	return channel_snr_db_q8(channel, &format->wave) - limits[like].down_db_q8;
}
