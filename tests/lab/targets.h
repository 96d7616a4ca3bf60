/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What each mode must reach on each line. The tests and the manual both use this one table. */
#ifndef DOV_LAB_TARGETS_H
#define DOV_LAB_TARGETS_H

#include <stddef.h>

#include "lab/trial.h"

/* The least signal on which a share of loss is judged in full. */
#define TARGET_SECONDS 120
/* The shortest run in which a target of 0.5 % is still more than one frame of every mode. */
#define TARGET_SHORT_SECONDS 64

/* The most that may be lost: a share of the payload, and so many seconds of it. */
struct target {
	enum mode_id mode;
	const char *chain;
	double percent;
	double seconds;
	unsigned int quick; /* MODE_BIT()s: whether `make test` runs this row */
	bool slow; /* the line takes so much CPU time that the full trial is a short one */
	bool in_message; /* it is about a message with its opening, so the link alone will not do */
};

size_t target_count(void);
struct target target_get(size_t row);

/* The faults of a line: each has a row for every basic mode, and one for a wide mode. */
#define TARGET_FAULT_MODES (MODES_BASIC | MODE_BIT(MODE_9600))
size_t target_fault_count(void);
size_t target_fault_row(size_t fault, enum mode_id mode);

/* The full trial of a row. Each row has an offset of its own. */
struct trial target_trial(size_t row, uint32_t seed);

/* The most that @trial may lose, in percent. */
double target_limit(const struct target *target, const struct trial *trial);

#endif
