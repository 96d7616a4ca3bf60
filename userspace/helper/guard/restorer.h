/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A small process that sleeps until its helper ends, however that comes about, and then undoes the
 * mutes in the helper's ledger. What it cannot undo is left for the next helper.
 */
#ifndef DOV_HELPER_GUARD_RESTORER_H
#define DOV_HELPER_GUARD_RESTORER_H

struct restorer {
	int pid;
	int pipe; /* it wakes when this is closed */
};

/* It forks, so call it before there is any thread or key. Returns 0 or a negative errno. */
int restorer_start(struct restorer *restorer);
/* Waits until it has done its work. The ledger must have been closed. */
void restorer_finish(struct restorer *restorer);

#endif
