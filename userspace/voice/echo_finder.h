/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finds how late the microphone hears the speaker, from the two sounds alone: it correlates their
 * lowest kilohertz, whitened and levelled, and waits for one delay to stand out.
 */
#ifndef DOV_VOICE_ECHO_FINDER_H
#define DOV_VOICE_ECHO_FINDER_H

#include <stddef.h>

#include "base/delay_estimator.h"
#include "voice/limits.h"

/* Half a second in the devices, and room for the helper's own buffers and the air. */
#define ECHO_MAX_DELAY_MS 640
#define ECHO_NOT_FOUND (-1)

/* The fields are private. All zeros is the state after silence. It holds speech: wipe it. */
struct echo_finder {
	float last_mic, last_speaker;
	struct delay_estimator estimator;
	int audible; /* blocks for which the speaker's last sound may still come back */
	int candidate, votes;
	int vain_looks; /* since an echo was last found */
	bool found; /* since the last doubt */
};

/*
 * Takes a block of each, of @count samples; @mic may be NULL. Now and then, while an echo is plain,
 * it returns its delay in ms, a multiple of a block. Otherwise it returns ECHO_NOT_FOUND.
 */
int echo_finder_add(struct echo_finder *finder, const int16_t *mic, const int16_t *speaker,
		    size_t count);

/* Whether the speaker has just sounded, and an echo of it has not been ruled out. */
bool echo_finder_suspects(const struct echo_finder *finder);

/* Whether it has found an echo since the last doubt. */
bool echo_finder_has_found(const struct echo_finder *finder);

/* Whether the speaker has sounded for some seconds, and never come back: a headset. */
bool echo_finder_rules_out(const struct echo_finder *finder);

/* Drops the evidence so far, as when the devices have changed. */
void echo_finder_doubt(struct echo_finder *finder);

#endif
