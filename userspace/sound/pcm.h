/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One open ALSA stream, in the engine's blocks. Opening, restarting and closing can take long;
 * the rest neither waits nor allocates. Errors are negative errnos, and -EPIPE is an xrun.
 */
#ifndef DOV_SOUND_PCM_H
#define DOV_SOUND_PCM_H

#include "sound/resample.h"
#include "sound/server.h"

struct pcm_config {
	const char *name; /* ALSA's; not copied */
	enum stream_role role;
	engine_rate_fn engine_rate;
	int64_t margin; /* how late a step may be, in nanoseconds */
};

struct pcm;

/* Opens and starts the device, at the engine's highest rate if it can. */
int pcm_open(struct pcm **pcm, const struct pcm_config *config);
/* Takes NULL. */
void pcm_close(struct pcm *pcm);
/* After an xrun. It fails if the last few restarts have moved no sound. */
int pcm_restart(struct pcm *pcm);

/* Whether a sound server stands behind it, which may move its stream and tell ALSA nothing. */
bool pcm_has_server(const struct pcm *pcm);
/* As server_check(). It can take long, and leaves the stream to the thread that moves its sound. */
int pcm_check(const struct pcm *pcm);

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
