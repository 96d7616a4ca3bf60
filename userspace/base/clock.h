/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Nanoseconds on CLOCK_MONOTONIC, which is also the card's clock. */
#ifndef DOV_BASE_CLOCK_H
#define DOV_BASE_CLOCK_H

#include <errno.h>
#include <stdint.h>
#include <time.h>

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)

static inline int64_t clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

/* Unlike clock_now(), it goes on while the machine is suspended. */
static inline int64_t clock_since_boot(void)
{
	struct timespec now;

	clock_gettime(CLOCK_BOOTTIME, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

static inline struct timespec clock_timespec(int64_t ns)
{
	return (struct timespec){ .tv_sec = ns / NS_PER_S, .tv_nsec = ns % NS_PER_S };
}

static inline void clock_sleep_until(int64_t ns)
{
	struct timespec until = clock_timespec(ns);

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
		;
}

/* Both split off whole seconds, so that years of sound do not overflow. */
static inline int64_t frames_to_ns(int64_t frames, int64_t rate)
{
	return frames / rate * NS_PER_S + frames % rate * NS_PER_S / rate;
}

static inline int64_t ns_to_frames(int64_t ns, int64_t rate)
{
	return ns / NS_PER_S * rate + ns % NS_PER_S * rate / NS_PER_S;
}

#endif
