// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/rate/suppression.h"
#include "call/rate/limits.h"

void suppression_begin(struct suppression *suppression, int64_t now)
{
	suppression->passes = 0;
	suppression->probe_at = now;
	suppression->interval = PROBE_FIRST_AGAIN;
	if (!suppression->proven || !suppression->left_at ||
	    now - suppression->left_at >= RELAPSE_WITHIN)
		return;
	/* This one lets probes through, and so they must wait. */
	suppression->probe_at += suppression->relapses++ ? SHUN_FOR : RELAPSE_WITHIN;
	suppression->interval = PROBE_EVERY;
}

void suppression_see(struct suppression *suppression, int64_t now)
{
	suppression->proven = true;
	suppression->passes = 0;
	suppression->probe_at = MAX(suppression->probe_at, now + suppression->interval);
	suppression->interval = MIN(2 * suppression->interval, PROBE_EVERY);
}

enum mode_id suppression_probe(const struct suppression *suppression, int64_t now,
			       const struct sounding *voiced)
{
	if (now < suppression->probe_at)
		return PROSPECT_NONE;
	return voiced->margins[MODE_700_VOICED] >= PROBE_1200_MARGIN ? MODE_1200 : MODE_700;
}

bool suppression_judge(struct suppression *suppression, int64_t now, const struct sounding *voiced,
		       const struct sounding *plain)
{
	if (!plain || plain->quality.level_dbfs <= voiced->quality.level_dbfs - SUPPRESSED_BY_DB) {
		suppression_see(suppression, now);
		return false;
	}
	suppression->probe_at = now + PROBES_APART;
	if (++suppression->passes < (suppression->proven ? PROBES_TO_PASS : 1))
		return false;
	suppression->left_at = now;
	return true;
}
