// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "crypto/budget.h"

void tag_budget_earn(struct tag_budget *budget, size_t samples)
{
	uint64_t earned = (uint64_t)samples * TAG_CHECKS_PER_SECOND;

	budget->spent -= (int)MIN(earned, (uint64_t)budget->spent);
}

bool tag_budget_take(struct tag_budget *budget, unsigned int rank)
{
	int limit = TAG_CHECKS_SAVED - (rank ? TAG_CHECKS_RESERVED : 0);

	if (budget->spent + SAMPLE_RATE > limit * SAMPLE_RATE)
		return false;
	budget->spent += SAMPLE_RATE;
	return true;
}
