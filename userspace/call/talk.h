/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The conversation under one handshake's keys: from the microphone to sealed frames, and from the
 * link's guesses to the speaker. Sound comes and goes in blocks at the voice_rate.
 */
#ifndef DOV_CALL_TALK_H
#define DOV_CALL_TALK_H

#include "call/call.h"
#include "call/diagnosis.h"
#include "call/judge.h"
#include "call/handshake.h"
#include "link/rx.h"

struct talk;

/* Returns NULL when out of memory. @config must outlive it. */
struct talk *talk_create(const struct call_config *config);
/* Wipes and frees. Takes NULL. */
void talk_destroy(struct talk *talk);

/* For the next start with an extended peer: the modes that bore the handshake. */
void talk_set_first_modes(struct talk *talk, enum mode_id sent, enum mode_id heard);
void talk_start(struct talk *talk, const struct handshake_result *result);
bool talk_started(const struct talk *talk);
/* Wipes the keys and all speech. */
void talk_stop(struct talk *talk);
void talk_reset_counts(struct talk *talk);
/* As call_set_line_rates() and call_set_echo_delay(). */
void talk_set_line_rates(struct talk *talk, int in_rate, int out_rate);
void talk_set_echo_delay(struct talk *talk, int ms);

/* Call for every block that goes to the link, before it does, whether started or not. */
void talk_tick(struct talk *talk);
/* Whether @frame is one that we sent lately, under any keys. */
bool talk_is_echo(const struct talk *talk, const uint8_t *frame);
/* Gives the counts of frames, and the modes if it is started. */
void talk_get_status(const struct talk *talk, struct call_status *status);
/* Adds those that the talk shows, if it is started. */
void talk_get_symptoms(const struct talk *talk, struct symptoms *symptoms);

/* The rest is for a talk that is started. */

/* Takes a block of the microphone, or NULL for silence, and the block that the speaker got. */
void talk_capture(struct talk *talk, const int16_t *mic, const int16_t *speaker);
/*
 * Makes the next frame, from the speech that ends with the latest block. Returns false where the
 * paper's method has silence take the place of a frame of that mode.
 */
bool talk_next_frame(struct talk *talk, enum mode_id *mode, uint8_t *frame);
/* As adapt_is_climbing(). */
bool talk_is_climbing(const struct talk *talk, enum mode_id id);

/* The peer's first frame is expected to start at this tick of the line. */
void talk_expect(struct talk *talk, uint64_t start);
/* @rx makes the offer. */
enum link_verdict talk_offer(struct talk *talk, const struct link_rx *rx,
			     const struct link_frame *frame);
/* Call these after the link has had the block. */
void talk_judge(struct talk *talk, const struct link_rx *rx, struct line_signs signs);
void talk_play(struct talk *talk, int16_t *speaker);

#endif
