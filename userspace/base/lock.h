/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A mutex that the audio thread may take. Others hold it for microseconds and never over I/O, and
 * borrow the audio thread's priority while it waits.
 */
#ifndef DOV_BASE_LOCK_H
#define DOV_BASE_LOCK_H

#include <pthread.h>

static inline void lock_init(pthread_mutex_t *lock)
{
	pthread_mutexattr_t attributes;

	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
	if (pthread_mutex_init(lock, &attributes))
		pthread_mutex_init(lock, NULL);
	pthread_mutexattr_destroy(&attributes);
}

#endif
