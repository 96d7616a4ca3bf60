// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "crypto/budget.h"

#define CHECK INT64_C(1000000)

void tag_budget_earn(struct tag_budget *budget, int64_t microseconds)
{
	budget->spent -= MIN(microseconds * TAG_CHECKS_PER_SECOND, budget->spent);
}

bool tag_budget_take(struct tag_budget *budget, unsigned int rank)
{
	int limit = TAG_CHECKS_SAVED - (rank ? TAG_CHECKS_RESERVED : 0);

	if (budget->spent + CHECK > limit * CHECK)
		return false;
	budget->spent += CHECK;
	return true;
}
