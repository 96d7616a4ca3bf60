// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/narrow/margin.h"
#include "base/util.h"

#define DB(tenths) ((tenths)*256 / 10)
/* A new track starts from a cautious guess, which shows for about so long. */
#define SETTLED_FRAMES 24

/* The signal to distortion below which a mode loses frames. */
static const int needed_db_q8[] = {
	[MODE_700] = DB(-35),
	[MODE_1200] = DB(-15),
	[MODE_2400] = DB(15),
	[MODE_3200] = DB(28),
};

/* A jitter buffer's jump often starts a new track, on a line that is as good as before. */
void narrow_margin_add(struct narrow_margin *margin, const struct track *track)
{
	if (track->trained < margin->frames) {
		margin->frames--;
		return;
	}
	margin->snr_db_q8 = channel_snr_db_q8(&track->channel, track->wave);
	margin->frames = MIN(track->trained, SETTLED_FRAMES);
}

int narrow_margin_db_q8(const struct narrow_margin *margin, const struct format *format)
{
	return margin->snr_db_q8 - needed_db_q8[format->mode->paper ? MODE_3200 : format->id];
}
