/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Turns decoded frames, as they happen to arrive, into a steady signal for the speaker.
 *
 * It starts with no reserve: a frame that has just been put starts to play in the next
 * playout_get(). Missing speech is concealed and fades. One late frame loses its beginning; when
 * the next is late too, play waits for it. Delay that has been spare for a while is cut out again,
 * a pitch period at a time. That absorbs clock drift, splices and changes of the frame's length.
 * While the line's own delay keeps moving, it keeps a reserve, so as to follow few of those moves.
 */
#ifndef DOV_VOICE_PLAYOUT_H
#define DOV_VOICE_PLAYOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct playout;

struct playout_frame {
	uint64_t time; /* the number of its first sample on the sender's clock */
	const int16_t *samples;
	size_t count; /* at most VOICE_MAX_FRAME_MS */
	size_t blank; /* the first samples, which are to be concealed as if they were missing */
};

/* Returns NULL when out of memory. Nothing is allocated afterwards. */
struct playout *playout_create(int rate);
/* Forgets first. Takes NULL too. */
void playout_destroy(struct playout *playout);

/*
 * Frames may leave gaps or overlap; what is older than the end of an earlier frame is ignored. Of a
 * burst, only the frames that are still due are played.
 */
void playout_put(struct playout *playout, const struct playout_frame *frame);

/* Whether the next block reaches past all that was put. */
bool playout_runs_dry(const struct playout *playout);
/* Appends speech that a decoder made up, a longest frame's worth at most. A frame replaces it. */
void playout_put_guess(struct playout *playout, const int16_t *samples, size_t count);

/* Gives the next block, silence if there is no speech. Put what has arrived first. */
void playout_get(struct playout *playout, int16_t *samples);

/* Wipes all speech, and the sender's clock: call it whenever that clock starts again. */
void playout_forget(struct playout *playout);

#endif
