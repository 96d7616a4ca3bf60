// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "link/receiver.h"

void receiver_feed(void *receiver, receiver_work_fn work, struct history *history,
		   const int16_t *samples, size_t count)
{
	for (;;) {
		const int64_t due = work ? work(receiver) : INT64_MAX;
		size_t added;

		if (!due)
			continue;
		if (!count)
			return;
		added = history_add(history, samples, MIN((int64_t)count, due - history->end));
		samples += added;
		count -= added;
	}
}
