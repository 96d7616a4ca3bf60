/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Every limit and timeout of a call. Times are in ticks. */
#ifndef DOV_CALL_LIMITS_H
#define DOV_CALL_LIMITS_H

#include "base/util.h"
#include "link/mode.h"

#define SECONDS(s) ((int64_t)(s)*TICKS_PER_SECOND)

/* States. */
#define IDLE_AFTER SECONDS(3) /* with both streams stopped */
#define LOST_AFTER SECONDS(1) /* without a frame */
#define FIRST_FRAME_WITHIN SECONDS(3) /* the same after a handshake: it takes a round trip */
#define CALL_AGAIN_AFTER SECONDS(10) /* of being lost */
#define CLEAR_FOR SECONDS(600)
#define PEER_CHANGE_WITHIN SECONDS(120) /* of a loss, shuts the microphone */
#define DIGITS_IN_MIND_FOR SECONDS(120) /* after the call with their peer */
#define WARY_FOR SECONDS(120) /* after a loss, or the last sign of a dov */
#define SIGNAL_IS_DOV_AFTER SECONDS(1) /* though no frame of it can be read */
#define CLEAR_SILENT_FOR SECONDS(30) /* of a silent line ends the clear */
#define SILENT_LINE_RMS 128 /* -48 dBFS: above comfort noise, below quiet speech */
#define LONGEST_CLICK MS_TO_TICKS(20) /* does not break a silence */

/* Tries at the digits. Documentation/security.md works out the odds from these. */
#define DIGITS_READ_WITHIN SECONDS(20) /* of being secure; a shorter handshake was wasted */
#define WASTED_WINDOW SECONDS(600)
#define WASTED_LIMIT 3 /* in the window: a warning */

/* The handshake. */
#define PROTOCOL_VERSION 1
#define ANSWER_WITHIN SECONDS(10)
#define QUIET_PERIOD SECONDS(4) /* unanswered, one short hello in each */
#define QUIET_HELLO_FOR MS_TO_TICKS(640)
#define VOICED_HELLO_AT SECONDS(2) /* in each such period, which is where a short hello ends */
#define VOICED_HELLO_FOR MS_TO_TICKS(800)
#define UNHEARD_AFTER MS_TO_TICKS(2500) /* of a far end that only repeats itself */
#define UNHEARD_HOLDS SECONDS(9) /* longer than its pauses */
#define RECENT_HELLOS 8 /* of our own, known as echo */
#define ABANDONED_LIMIT 3
#define BACK_OFF_FIRST SECONDS(10) /* doubles with each further attempt abandoned */
#define BACK_OFF_MAX SECONDS(80)
/* The far end's sound waits this long, so that a signal is known before any of it is heard. */
#define PASS_THROUGH_DELAY MS_TO_TICKS(600)
#define PASS_THROUGH_SHUT SECONDS(3) /* after a signal: a bad line hides it at times */

/* The mode of the handshake, between extended ends. */
#define BEARER_HEARD_FOR MS_TO_TICKS(640) /* after a frame, its mode and its advice count */
#define BEARER_HEARING_FOR MS_TO_TICKS(200) /* after a frame, the next is not yet overdue */
#define BEARER_TURN MS_TO_TICKS(800) /* of each signal, without advice */
#define UNMUTED_AFTER MS_TO_TICKS(800) /* of the peer's frames: earlier advice may be stale */
/* Once its voiced frames no longer count, and a plain turn of the peer's would be over. */
#define FEED_CANCELLER_FROM MS_TO_TICKS(480)
#define FEED_CANCELLER_UNTIL SECONDS(7)
#define GAPS_TO_VOICE 2 /* between plain frames, if the level fades too */
#define GUESS_FOR MS_TO_TICKS(480) /* after the first frame heard, no advice can be back yet */
#define GUESS_AGAIN_AFTER SECONDS(5) /* without a frame */
#define FAST_WITHIN SECONDS(1) /* of our advice, or it is taken back */
#define FAST_BARRED_FOR SECONDS(10)

/* Turns and the chime, behind echo cancellers. */
#define CHIME_AFTER_UNHEARD MS_TO_TICKS(800) /* of frames that give no advice */
#define SCRAP_AT_LEAST MS_TO_TICKS(80)
#define SCRAP_AT_MOST MS_TO_TICKS(700)
#define SCRAP_ENDS_AFTER MS_TO_TICKS(60)
#define MOST_CHIMES 4 /* begun, and answered: the far end may be a person without dov */
#define CHIME_APART MS_TO_TICKS(500)
#define CHIME_FOR MS_TO_TICKS(450) /* and until the far end is quiet */
#define CHIME_AT_MOST MS_TO_TICKS(800) /* if it is not */
#define CHIME_HEARD_AFTER MS_TO_TICKS(200) /* a chime that is cut short sooner does not count */
#define CHIME_KNOWN_AFTER MS_TO_TICKS(60)
#define CHIME_ANSWER_FOR MS_TO_TICKS(200)
#define TURN_GUARD MS_TO_TICKS(160) /* of quiet, which ends the far end's turn */
#define TURN_WITHIN MS_TO_TICKS(900) /* of ours, or the far end has missed its own */
#define FIRST_TURN_AT_MOST MS_TO_TICKS(450) /* a far end that sends on needs our chime */
#define TURN_AT_MOST MS_TO_TICKS(1600) /* from the end of ours to the end of theirs */
#define TURN_SPARE_FRAMES 1 /* in the first */
#define MOST_TURNS 6
#define MOST_TURNS_MISSED 1 /* in a call, by a far end that has chimed */
#define REMINDER_FOR MS_TO_TICKS(160)
#define REMIND_AFTER MS_TO_TICKS(700) /* of quiet, which is longer than a round trip */
#define REMINDERS_APART MS_TO_TICKS(1500) /* a canceller takes a second to let go */
/* After this much sound, a canceller concludes that there is no echo. */
#define CANCELLER_SETTLES_AFTER MS_TO_TICKS(6100)

/* Frames. The ration of tag checks is in crypto/budget.h. */
#define INDEX_STEP MS_TO_TICKS(40) /* in the numbered modes; a paper mode's is its frame */
#define INDEX_SLACK MS_TO_TICKS(80) /* either side of the predicted index, for any guess */
#define INDEX_SEARCH SECONDS(4) /* the same, for the likeliest guesses */
#define INDEX_SEARCH_RANKS 2
#define RECENT_FRAMES 128 /* of our own, known as echo */

/* Our own signal, where the line returns it. */
#define SIDETONE_WITHIN MS_TO_TICKS(500) /* with the delay of the devices */
#define SIDETONE_SPAN MS_TO_TICKS(48) /* around its strongest part */
#define LOOKALIKE_FOR MS_TO_TICKS(500) /* after a frame of a handshake */

/* Choosing the mode. */
#define CLIMB_AFTER MS_TO_TICKS(400) /* of frames that all promise a better mode */
#define DESCEND_AFTER MS_TO_TICKS(480) /* of frames that all have too little margin */
#define TROUBLE_PER_LOSS 32 /* each good frame takes 1 off, so 3 % of loss is borne */
#define TROUBLE_PER_GAP (2 * TROUBLE_PER_LOSS) /* at most: a dropout says little of the mode */
#define TROUBLE_LIMIT (4 * TROUBLE_PER_LOSS)
#define SILENT_AFTER MS_TO_TICKS(480) /* without a frame, ask for less */
#define FALL_BACK_AFTER MS_TO_TICKS(800) /* without a frame, ask for and send the least */
#define CLIMB_IN_DOUBT SECONDS(2) /* silence this soon after a climb is blamed on it */
#define CLIMB_ON_TRIAL SECONDS(60) /* and so is trouble this soon */
#define HOLD_OFF_FIRST SECONDS(10) /* without loss; doubles with each failed climb to that mode */
#define HOLD_OFF_MAX SECONDS(160)

#endif
