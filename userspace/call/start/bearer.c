// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/start/bearer.h"
#include "call/start/limits.h"

/* Signal to distortion, in dB, of a plain frame that promises the fast mode or is worth a trial. */
#define FAST_PROMISED_Q8 (10 * 256)
#define FAST_POSSIBLE_Q8 (8 * 256)
/* And of a fast one. */
#define FAST_BORNE_Q8 (3 * 256)

static const enum mode_id modes[] = {
	[ADVICE_NONE] = MODE_700,
	[ADVICE_PLAIN] = MODE_700,
	[ADVICE_FAST] = MODE_3200,
	[ADVICE_VOICED] = MODE_700_VOICED,
};

static void bar_fast(struct bearer *bearer)
{
	bearer->fast_barred_until = bearer->now + FAST_BARRED_FOR;
	bearer->ours = ADVICE_PLAIN;
}

void bearer_tick(struct bearer *bearer, int ticks)
{
	bearer->now += ticks;
	if (bearer->ours == ADVICE_FAST && bearer->now - bearer->fast_since >= FAST_WITHIN)
		bar_fast(bearer);
}

void bearer_expect_fast(struct bearer *bearer)
{
	*bearer = (struct bearer){ .now = bearer->now,
				   .heard_until = bearer->now,
				   .guess_until = bearer->now + GUESS_FOR,
				   .fast_since = bearer->now,
				   .ours = ADVICE_FAST,
				   .expects_fast = true };
}

bool bearer_may_hold(enum mode_id mode, const uint8_t *frame)
{
	if (!(BEARER_MODES & MODE_BIT(mode)))
		return false;
	for (int i = FRAGMENT_FRAME_BYTES; i < mode_get(mode)->frame_bytes; i++)
		if (frame[i])
			return false;
	return true;
}

/*
 * A canceller mutes us while the peer sends, and only then. So it is not to blame if the peer heard
 * us while it sent, nor if it did not in a turn of ours.
 */
static void rule_out_canceller(struct bearer *bearer, enum mode_id mode, enum bearer_advice advice)
{
	if (bearer->now >= bearer->heard_until)
		bearer->heard_since = bearer->now;
	if (!bearer->expects_fast)
		bearer->unmuted |= advice && bearer->now - bearer->heard_since >= UNMUTED_AFTER;
	else if (mode == modes[ADVICE_FAST])
		bearer->unmuted = !advice;
}

void bearer_hear(struct bearer *bearer, enum mode_id mode, const uint8_t *frame, bool fading,
		 bool gaps)
{
	const enum bearer_advice advice = fragment_advice(frame);

	if (!bearer->heard_until || bearer->now - bearer->heard_until >= GUESS_AGAIN_AFTER)
		*bearer = (struct bearer){ .now = bearer->now,
					   .guess_until = bearer->now + GUESS_FOR };
	/*
	 * A neural suppressor may pass just the loud frames, which always hold the same fragments.
	 * Or it may pass all for a while, though the one at our end, most likely its like, does
	 * not.
	 */
	bearer->voiced_only |= fading && (gaps || bearer->theirs == ADVICE_VOICED);
	rule_out_canceller(bearer, mode, advice);
	bearer->heard_until = bearer->now + BEARER_HEARD_FOR;
	bearer->advised_until = advice ? bearer->heard_until : 0;
	if (advice)
		bearer->theirs = advice;

	bearer->heard = mode;
	bearer->unmeasured = mode != MODE_700_VOICED && !bearer->voiced_only;
	if (bearer->unmeasured)
		bearer->narrow_until = bearer->heard_until;
	else if (bearer->voiced_only || bearer->now >= bearer->narrow_until)
		bearer->ours = ADVICE_VOICED;
}

/* A plain frame behind a fast one is owed to older advice, and says nothing against that mode. */
static bool is_fast_promised(const struct bearer *bearer, int snr_db_q8)
{
	return (snr_db_q8 >= FAST_PROMISED_Q8 || bearer->expects_fast || bearer->fast_heard) &&
	       bearer->now >= bearer->fast_barred_until;
}

void bearer_measure(struct bearer *bearer, int snr_db_q8)
{
	const bool fast = bearer->heard == MODE_3200;

	if (!bearer->unmeasured)
		return;
	bearer->unmeasured = false;
	if (fast || bearer->ours != ADVICE_FAST)
		bearer->fast_since = bearer->now;
	if (!bearer->trial_until && snr_db_q8 >= FAST_POSSIBLE_Q8)
		bearer->trial_until = bearer->now + FAST_TRIAL_FOR;
	/* The link underrates a mode's first frame. */
	if (fast && bearer->fast_heard && snr_db_q8 < FAST_BORNE_Q8 && !bearer->expects_fast) {
		bar_fast(bearer);
		return;
	}
	/* After a long round trip, the first ones come when the advice has been taken back. */
	if (fast && !bearer->fast_heard)
		bearer->fast_barred_until = 0;
	bearer->ours = fast || is_fast_promised(bearer, snr_db_q8) ? ADVICE_FAST : ADVICE_PLAIN;
	bearer->fast_heard |= fast;
}

/*
 * A voiced peer that has fallen silent may be muted by its canceller. That lets go after seconds of
 * sound, and of a plain signal a suppressor leaves none.
 */
static bool feeds_canceller(const struct bearer *bearer)
{
	const int64_t since = bearer->now - bearer->heard_until;

	return bearer->ours == ADVICE_VOICED && since > FEED_CANCELLER_FROM &&
	       since < FEED_CANCELLER_UNTIL;
}

/* Nobody knows whether a codec or a suppressor is to blame, so the two remedies take turns. */
static enum mode_id try_in_turn(struct bearer *bearer)
{
	const bool voiced_first = bearer->theirs == ADVICE_VOICED || bearer->unmuted;
	const bool first = bearer->turn / BEARER_TURN % 2 == 0;

	bearer->turn += mode_get(MODE_700)->frame_ticks;
	return first == voiced_first || feeds_canceller(bearer) ? MODE_700_VOICED : MODE_700;
}

/* Advice that lasts for one plain frame costs no more than that if it is wrong. */
static enum bearer_advice our_advice(const struct bearer *bearer)
{
	if (bearer->now >= bearer->heard_until)
		return ADVICE_NONE;
	return bearer->ours == ADVICE_PLAIN && bearer->now < bearer->trial_until ? ADVICE_FAST :
										   bearer->ours;
}

enum mode_id bearer_next_fast(const struct bearer *bearer, uint8_t frame[MODE_MAX_FRAME_BYTES])
{
	fragment_advise(frame, our_advice(bearer));
	memset(frame + FRAGMENT_FRAME_BYTES, 0, MODE_MAX_FRAME_BYTES - FRAGMENT_FRAME_BYTES);
	return modes[ADVICE_FAST];
}

enum mode_id bearer_next(struct bearer *bearer, uint8_t frame[MODE_MAX_FRAME_BYTES])
{
	bearer_next_fast(bearer, frame);
	if (bearer->now >= bearer->advised_until && bearer->now >= bearer->guess_until)
		return try_in_turn(bearer);
	bearer->turn = 0;
	/* Until the peer can have answered, take it that the line is the same both ways. */
	return modes[bearer->now < bearer->advised_until ? bearer->theirs : bearer->ours];
}

bool bearer_is_advised(const struct bearer *bearer)
{
	return bearer->now < bearer->advised_until;
}

bool bearer_is_hearing(const struct bearer *bearer)
{
	return bearer->heard_until - bearer->now > BEARER_HEARD_FOR - BEARER_HEARING_FOR;
}

bool bearer_is_hearing_fast(const struct bearer *bearer)
{
	return bearer_is_hearing(bearer) && bearer->heard == modes[ADVICE_FAST];
}

enum mode_id bearer_sent(const struct bearer *bearer)
{
	return modes[bearer->theirs];
}

enum mode_id bearer_heard(const struct bearer *bearer)
{
	return modes[bearer->ours];
}
