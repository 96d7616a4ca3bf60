/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The conversation under one handshake's keys: from the microphone to sealed frames, and from the
 * link's guesses to the speaker. Sound comes and goes in blocks at the voice_rate.
 */
#ifndef DOV_CALL_SESSION_H
#define DOV_CALL_SESSION_H

#include "call/config.h"
#include "call/handshake/handshake.h"
#include "call/status.h"
#include "link/reception.h"

struct session_heard {
	unsigned int control;
	int lost_before; /* frames */
};

struct session;

/* Returns NULL when out of memory. @config must outlive it. */
struct session *session_create(const struct call_config *config);
/* Wipes and frees. Takes NULL. */
void session_destroy(struct session *session);

void session_start(struct session *session, const struct handshake_result *result);
bool session_started(const struct session *session);
enum call_pq session_post_quantum(const struct session *session);
/* It outlives a stop. */
struct keeper *session_keeper(struct session *session);
/* Wipes the keys and all speech. */
void session_stop(struct session *session);
void session_reset_counts(struct session *session);
/* As call_set_echo_delay(). */
void session_set_echo_delay(struct session *session, int ms);

/* Call for every block that goes to the link, before it does, whether started or not. */
void session_tick(struct session *session);
/* Whether @frame is one that we sent lately, under any keys. */
bool session_is_echo(const struct session *session, const uint8_t *frame);
/* Gives the counts of frames. */
void session_get_status(const struct session *session, struct call_status *status);

/* The rest is for a session that is started. */

/* Takes a block of the microphone, or NULL for silence, and the block that the speaker got. */
void session_capture(struct session *session, const int16_t *mic, const int16_t *speaker);
/*
 * Makes the next frame, from the speech that ends with the latest block. Returns false where the
 * paper's method has silence take the place of a frame of that mode.
 */
bool session_next_frame(struct session *session, enum mode_id mode, unsigned int control,
			uint8_t *frame);

/* The peer's first frame is expected to start at this tick of the line. */
void session_expect(struct session *session, uint64_t start);
/* Plays the frame and fills @heard, if it returns LINK_ACCEPT. */
enum link_verdict session_offer(struct session *session, const struct link_frame *frame,
				struct session_heard *heard);
/* Call these after the link has had the block. With @far_muted, no frame was due in it. */
void session_end_block(struct session *session, bool far_muted);
void session_play(struct session *session, int16_t *speaker);

#endif
