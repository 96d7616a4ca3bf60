// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/rate/traits.h"
#include "call/rate/limits.h"

#define LEAST_DBFS (-100)

/*
 * The whole band is tried next, so on this early sign the codec must have the bits for it. Little
 * distortion shows that, and behind a harsh suppressor much says nothing against it.
 */
static void note_dips(struct traits *traits, enum mode_id mode, const struct link_quality *quality)
{
	if (mode == MODE_3200 && !traits->first_snr_db_q8)
		traits->first_snr_db_q8 = quality->snr_db_q8;
	traits->deepest_db = MAX(traits->deepest_db, quality->dip_db);
	if (traits->first_snr_db_q8 >= SUPPRESSED_FULL_SNR || quality->dip_db >= HARSH_DIP_DB)
		traits->suppressed |= traits->deepest_db >= SUPPRESSED_DIP_DB;
}

/* Switched off, it gives back the level, and leaves the envelope's dips as they were sent. */
static void note_relief(struct traits *traits, enum mode_id mode, int level_db, int dip_db)
{
	traits->run = mode == MODE_3200 && traits->suppressed ? traits->run + 1 : 0;
	if (traits->run < FIRST_FRAMES)
		return;
	if (!traits->faintest_db || level_db < traits->faintest_db)
		traits->faintest_db = level_db;
	if (level_db < traits->faintest_db + RELIEVED_BY_DB || !dip_db || dip_db > OWN_DIP_DB)
		traits->relieved = 0;
	else if (++traits->relieved == RELIEVED_FRAMES)
		traits_forget_suppressor(traits);
}

void traits_note(struct traits *traits, int64_t now, enum mode_id mode,
		 const struct link_quality *quality, bool trying)
{
	const bool wide = MODES_WIDE & MODE_BIT(mode);
	const int level_db = quality->level_dbfs - LEAST_DBFS;

	traits->suppressed |= quality->lifted && (trying || wide);
	note_dips(traits, mode, quality);
	note_relief(traits, mode, level_db, quality->dip_db);
	if (wide) {
		traits->loudest_db = MAX(traits->loudest_db, level_db);
		traits->suppressed |= level_db < traits->loudest_db - SUPPRESSED_FALL_DB;
	}
	if (quality->drift_ppm < HURRY_PPM)
		traits->hurried_until = now + HURRY_RECURS_WITHIN;
}

void traits_note_lost_trial(struct traits *traits)
{
	traits->suppressed |= traits->deepest_db >= SUSPECT_DIP_DB;
}

void traits_forget_suppressor(struct traits *traits)
{
	traits->suppressed = false;
	traits->loudest_db = traits->deepest_db = traits->first_snr_db_q8 = 0;
	traits->faintest_db = traits->relieved = 0;
}

static bool is_narrow_for_now(const struct traits *traits, int64_t now)
{
	return now < traits->hurried_until || (traits->deepest_db >= SUPPRESSED_DIP_DB &&
					       !traits->suppressed && now < SUPPRESSOR_LEARNS_FOR);
}

unsigned int traits_rule_out(const struct traits *traits, int64_t now)
{
	if (is_narrow_for_now(traits, now))
		return MODES_WIDE;
	/* A suppressor's gain would follow the swell. */
	return traits->suppressed || traits->browser ? MODE_BIT(MODE_12000) : 0;
}

enum mode_id traits_substitute(const struct traits *traits, int64_t now)
{
	return is_narrow_for_now(traits, now) ? MODE_3200 : MODE_12000_STEADY;
}
