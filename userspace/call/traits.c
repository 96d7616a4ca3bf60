// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/traits.h"
#include "call/mode_limits.h"

#define LEAST_DBFS (-100)

void traits_note(struct traits *traits, int64_t now, enum mode_id mode,
		 const struct link_quality *quality, bool trying)
{
	const bool wide = MODES_WIDE & MODE_BIT(mode);
	const int level_db = quality->level_dbfs - LEAST_DBFS;

	traits->suppressed |= quality->lifted && (trying || wide);
	if (wide) {
		traits->loudest_db = MAX(traits->loudest_db, level_db);
		traits->suppressed |= level_db < traits->loudest_db - SUPPRESSED_FALL_DB;
	}
	if (quality->drift_ppm < HURRY_PPM)
		traits->hurried_until = now + HURRY_RECURS_WITHIN;
}

void traits_forget_suppressor(struct traits *traits)
{
	traits->suppressed = false;
	traits->loudest_db = 0;
}

unsigned int traits_rule_out(const struct traits *traits, int64_t now)
{
	if (now < traits->hurried_until)
		return MODES_WIDE;
	/* A suppressor's gain would follow the swell. */
	return traits->suppressed || traits->browser ? MODE_BIT(MODE_12000) : 0;
}

enum mode_id traits_substitute(const struct traits *traits, int64_t now)
{
	return now < traits->hurried_until ? MODE_3200 : MODE_12000_STEADY;
}
