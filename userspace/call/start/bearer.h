/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Which mode bears the handshake's frames, for each direction by itself.
 * Every frame advises its receiver what to send. Nothing vouches for the advice, so it chooses the
 * waveform and nothing else. Documentation/protocol.md has the rules.
 */
#ifndef DOV_CALL_START_BEARER_H
#define DOV_CALL_START_BEARER_H

#include "call/handshake/fragment.h"
#include "link/mode.h"

#define BEARER_MODES (MODE_BIT(MODE_700) | MODE_BIT(MODE_3200) | MODE_BIT(MODE_700_VOICED))

/* The values go on the line. */
enum bearer_advice {
	ADVICE_NONE, /* too little arrives: try each signal in turn */
	ADVICE_PLAIN,
	ADVICE_FAST,
	ADVICE_VOICED,
};

/* The fields are private. All zeros has heard nothing. Times are in ticks. */
struct bearer {
	int64_t now;
	/* When each ceases to count: a frame of any mode, a narrow one, and the peer's advice. */
	int64_t heard_until, narrow_until, advised_until;
	int64_t heard_since; /* without a break */
	int64_t guess_until;
	int64_t fast_since; /* our advice has been ADVICE_FAST, and no such frame has come */
	int64_t fast_barred_until;
	int64_t trial_until; /* 0 before the one trial of that advice */
	enum bearer_advice ours; /* as of the latest frame heard */
	enum bearer_advice theirs;
	enum mode_id heard; /* the latest frame's */
	bool unmeasured;
	bool expects_fast, fast_heard;
	bool voiced_only; /* is our advice, for the rest of the handshake */
	bool unmuted; /* if we go unheard, it is not for a canceller */
	int turn; /* how far the tries have come */
};

void bearer_tick(struct bearer *bearer, int ticks);
/* An echo canceller distorts the plain mode as a poor codec does, but stands before a good one. */
void bearer_expect_fast(struct bearer *bearer);

/* Whether a frame of that mode can be the handshake's. Its first bytes are then the fragment. */
bool bearer_may_hold(enum mode_id mode, const uint8_t *frame);
/* Takes a frame of the peer's handshake, and whether the line keeps fading and leaving gaps. */
void bearer_hear(struct bearer *bearer, enum mode_id mode, const uint8_t *frame, bool fading,
		 bool gaps);
/* Takes the link's view after every block, by which time it has trained on that frame. */
void bearer_measure(struct bearer *bearer, int snr_db_q8);

/* Adds our advice to the fragment in @frame, fills the rest, and returns the mode to send it in. */
enum mode_id bearer_next(struct bearer *bearer, uint8_t frame[MODE_MAX_FRAME_BYTES]);
/* The same for a frame of a turn, which must be short whatever the advice. */
enum mode_id bearer_next_fast(const struct bearer *bearer, uint8_t frame[MODE_MAX_FRAME_BYTES]);

/* Whether the peer has lately shown that it hears us. */
bool bearer_is_advised(const struct bearer *bearer);
/* Whether its frames are arriving at this moment. */
bool bearer_is_hearing(const struct bearer *bearer);
/* And in the mode that turns have. */
bool bearer_is_hearing_fast(const struct bearer *bearer);

/* The mode that last worked in each direction, with which to start the speech. */
enum mode_id bearer_sent(const struct bearer *bearer);
enum mode_id bearer_heard(const struct bearer *bearer);

#endif
