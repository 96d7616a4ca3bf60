/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parts of `make bench`. Each writes its table into the manual's @folder. */
#ifndef DOV_BENCH_BENCH_H
#define DOV_BENCH_BENCH_H

#include <time.h>

#include "measure/page.h"

#define BENCH_PAGE "performance.md"
/* A figure of CPU time is the least of so many runs: a busy host can only add to it. */
#define BENCH_RUNS 3

void bench_delay(const char *folder);
void bench_growth(const char *folder);
void bench_locked(const char *folder);
void bench_search(const char *folder);
void bench_blocks(const char *folder);

static inline double cpu_seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

#endif
