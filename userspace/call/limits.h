/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The timeouts of a call's states. Times are in ticks. */
#ifndef DOV_CALL_LIMITS_H
#define DOV_CALL_LIMITS_H

#include "base/ticks.h"

#define IDLE_AFTER SECONDS(3) /* with both streams stopped */
#define LOST_AFTER SECONDS(1) /* without a frame */
#define FIRST_FRAME_WITHIN SECONDS(3) /* the same after a handshake: it takes a round trip */
#define CALL_AGAIN_AFTER SECONDS(10) /* of being lost, unless the far end may be muted */

/* Of a dov's signal in which no frame verifies. */
#define UNREADABLE_AFTER SECONDS(3) /* the far end is not muted, then */
#define OUT_OF_STEP_AFTER SECONDS(5)

#define ECHO_REMEMBERED_FOR SECONDS(15)
#define ECHO_DUE_WITHIN SECONDS(5) /* a dov that calls sends a hello every 4 s */

#define SILENT_RMS 128 /* -48 dBFS: above comfort noise, below quiet speech */

/* The far end's sound waits this long, so that a signal is known before any of it is heard. */
#define PASS_THROUGH_DELAY MS_TO_TICKS(600)
#define PASS_THROUGH_SHUT SECONDS(3) /* after a signal: a bad line hides it at times */

#endif
