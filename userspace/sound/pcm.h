/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One open stream of ALSA or a sound server, in the engine's blocks. Opening, restarting and
 * closing can take long; the rest never waits. Errors are negative errnos, and -EPIPE is an xrun.
 */
#ifndef DOV_SOUND_PCM_H
#define DOV_SOUND_PCM_H

#include "sound/resample.h"
#include "sound/route.h"

struct pcm_config {
	struct route_request device; /* its names are not copied */
	int64_t margin; /* how late a step may be, in nanoseconds */
};

struct pcm;

/* Opens and starts the device that @route has found, at the engine's highest rate if it can. */
int pcm_open(struct pcm **pcm, const struct pcm_config *config, const struct route *route);
/* Takes NULL. */
void pcm_close(struct pcm *pcm);
/* After an xrun. It fails if the last few restarts have moved no sound. */
int pcm_restart(struct pcm *pcm);

/* The rate of its blocks, in Hz. */
int pcm_engine_rate(const struct pcm *pcm);
/*
 * The nanoseconds between a step and the moment at which its block begins in the room, by what the
 * device has said lately.
 */
int64_t pcm_delay(const struct pcm *pcm);

/* False for ALSA's null and file, which take and give sound at any pace. */
bool pcm_has_clock(const struct pcm *pcm);
/* Gives the time at which an input had, or should have, the whole of its next block. */
int pcm_next_due(struct pcm *pcm, int64_t *due);

/* One block, for the step that was @due. -ETIMEDOUT if the device hangs. */
int pcm_read(struct pcm *pcm, int16_t *block, int64_t due);
int pcm_write(struct pcm *pcm, const int16_t *block, int64_t due);

#endif
