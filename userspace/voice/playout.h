/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Turns decoded frames, as they happen to arrive, into a steady signal for the speaker.
 *
 * It keeps no reserve: a frame that has just been put starts to play in the next playout_get().
 * Missing speech is concealed and fades. When the newest frame is late, play waits for it; delay
 * that has been spare for a while is cut out again, a pitch period at a time. That one rule
 * absorbs clock drift, splices and changes of the frame's length.
 */
#ifndef DOV_VOICE_PLAYOUT_H
#define DOV_VOICE_PLAYOUT_H

#include <stddef.h>
#include <stdint.h>

#include "voice/rate.h"

#define PLAYOUT_MAX_FRAME MS_TO_SAMPLES(160, VOICE_RATE)

struct playout;

/* Returns NULL when out of memory. Nothing is allocated afterwards. */
struct playout *playout_create(void);
/* Forgets first. Takes NULL too. */
void playout_destroy(struct playout *playout);

/*
 * @time is the number of the frame's first sample of speech on the sender's clock. Frames may leave
 * gaps or overlap; what is older than the end of an earlier frame is ignored. Of a burst, only the
 * frames that are still due are played.
 */
void playout_put(struct playout *playout, uint64_t time, const int16_t *samples, size_t count);

/* Gives the next @count samples, silence if there is no speech. Put what has arrived first. */
void playout_get(struct playout *playout, int16_t *samples, size_t count);

/* Wipes all speech, and the sender's clock: call it whenever that clock starts again. */
void playout_forget(struct playout *playout);

#endif
