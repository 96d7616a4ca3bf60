/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The timeouts of getting a handshake through the line. Times are in ticks. */
#ifndef DOV_CALL_START_LIMITS_H
#define DOV_CALL_START_LIMITS_H

#include "base/ticks.h"

/* The mode of the handshake. */
#define BEARER_HEARD_FOR MS_TO_TICKS(640) /* after a frame, its mode and its advice count */
#define BEARER_HEARING_FOR MS_TO_TICKS(200) /* after a frame, the next is not yet overdue */
#define BEARER_TURN MS_TO_TICKS(800) /* of each signal, without advice */
#define UNMUTED_AFTER MS_TO_TICKS(800) /* of the peer's frames: earlier advice may be stale */
/* Once its voiced frames no longer count, and a plain turn of the peer's would be over. */
#define FEED_CANCELLER_FROM MS_TO_TICKS(480)
#define FEED_CANCELLER_UNTIL SECONDS(7)
#define GUESS_FOR MS_TO_TICKS(480) /* after the first frame heard, no advice can be back yet */
#define GUESS_AGAIN_AFTER SECONDS(5) /* without a frame */
#define FAST_TRIAL_FOR MS_TO_TICKS(160)
#define FAST_WITHIN SECONDS(1) /* of our advice, or it is taken back */
#define FAST_BARRED_FOR SECONDS(10)

/* Turns and the chime, behind echo cancellers. */
#define CHIME_AFTER_UNHEARD MS_TO_TICKS(800) /* of frames that give no advice */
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

#endif
