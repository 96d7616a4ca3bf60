/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Judges a microphone by some seconds in which a person has spoken into it. */
#ifndef DOV_VOICE_LEVEL_H
#define DOV_VOICE_LEVEL_H

#include <stddef.h>
#include <stdint.h>

enum level_verdict {
	LEVEL_GOOD,
	LEVEL_SILENT,
	LEVEL_QUIET, /* beyond what gain control makes up */
	LEVEL_CLIPPED,
};

struct level {
	enum level_verdict verdict;
	int dbfs; /* that the loudest syllables reach. An offset or a click does not count. */
};

struct level level_judge(const int16_t *samples, size_t count, int rate);

#endif
