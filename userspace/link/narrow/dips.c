// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/narrow/dips.h"
#include "base/util.h"
#include "link/mode.h"
#include "modem/fixed.h"

/* A level that stays down for longer was turned down. */
#define LONGEST MS_TO_TICKS(400)
#define REMEMBERED_FOR MS_TO_TICKS(1500)

static void end_dip(struct dips *dips, int64_t now)
{
	dips->depth_db = fixed_round(2 * fixed_db_q8(dips->loud, dips->least), 8);
	dips->depth_until = now + REMEMBERED_FOR;
}

void dips_note(struct dips *dips, int64_t now, int level)
{
	const bool lately = dips->loud && now - dips->loud_at <= LONGEST;

	level = MAX(level, 1);
	if (lately && 3 * level < 2 * dips->loud) {
		dips->least = MIN(dips->least, level);
		return;
	}
	if (lately && dips->least < dips->loud)
		end_dip(dips, now);
	dips->loud = dips->least = level;
	dips->loud_at = now;
}

int dips_depth_db(const struct dips *dips, int64_t now)
{
	return now < dips->depth_until ? dips->depth_db : 0;
}
