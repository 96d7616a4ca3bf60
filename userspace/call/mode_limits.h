/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The times and thresholds by which extended ends choose their modes. Times are in ticks. */
#ifndef DOV_CALL_MODE_LIMITS_H
#define DOV_CALL_MODE_LIMITS_H

#include "call/limits.h"

#define DB_Q8(tenths) ((tenths)*256 / 10)

/* Falling back. */
#define DEAF_AFTER_FRAMES 8 /* lost in a row, which chance all but never does */
#define DEAF_AFTER_AT_MOST MS_TO_TICKS(1120)
#define FIRST_DEAF_AFTER MS_TO_TICKS(1200) /* the first frame takes a round trip */
#define FALL_BACK_TURN MS_TO_TICKS(800) /* of the plain signal, then of the voiced one */
#define FOLLOW_AFTER MS_TO_TICKS(2000) /* of frames in a mode that was not asked for */

/* Trials. */
#define TRIAL_AT_LEAST MS_TO_TICKS(120) /* and whole frames of both modes */
#define TRIAL_WITHIN MS_TO_TICKS(2500) /* of the request */
#define TRIAL_REPEATS 2 /* when packets were lost in it */
#define LOSSY_FOR SECONDS(3) /* after a frame is lost, a trial may be lost by chance too */
#define BETWEEN_TRIALS MS_TO_TICKS(240) /* of one mode, so that the peer sees a new request */
#define REFUSAL_HOLDS SECONDS(5)
#define RETRY_FIRST SECONDS(15) /* doubles with each failure */
#define RETRY_MAX SECONDS(240)
/* Each frame that a trial loses is paid for by this many that arrive. */
#define TRIAL_PRICE 500
#define TRIAL_PRICE_WIDE 100 /* where a wide mode is in use */

/* Probes, from a voiced mode, of whether the suppressor is still there. */
#define PROBE_FIRST_AGAIN SECONDS(5) /* doubles */
#define PROBE_EVERY SECONDS(20)
#define PROBES_TO_PASS 3 /* in a row, once a suppressor has shown itself */
#define PROBES_APART MS_TO_TICKS(640)
#define SUPPRESSED_BY_DB 3
#define PROBE_1200_MARGIN DB_Q8(30) /* of 700-voiced; with less, a codec may fail mode 1200 */
#define RELAPSE_WITHIN SECONDS(60)

/* Margins, over what a mode needs. */
#define MARGIN_TO_ADOPT DB_Q8(3)
#define MARGIN_TO_RETRY DB_Q8(10) /* for a mode that has failed on this line */
#define MARGIN_TO_TRY DB_Q8(-3) /* as predicted */
#define MARGIN_THIN DB_Q8(15) /* below this, loss is laid to the mode and not to lost packets */
#define MARGIN_NONE DB_Q8(-10)
#define LINE_IMPROVED DB_Q8(25) /* a rise that makes earlier failures void */

/* Leaving a mode. Loss is in thousandths. */
#define BEARABLE_THIN 16
#define BEARABLE_3200 30 /* the longer frames below it outlast a lost packet */
#define BEARABLE_CODEC2 170
#define BEARABLE_PACKETS 300 /* Opus still sounds as good as Codec2 with none */
#define UNBEARABLE 400 /* no steady line loses this much */
#define LOSSES_PER_GAP 2 /* at most: a dropout says little of the mode */
#define SUDDEN_WITHIN SECONDS(2) /* trouble that builds more slowly is the line's nature */
#define PROBATION SECONDS(3) /* silence this soon after a climb is blamed on it */
#define SHUN_FOR SECONDS(300) /* a mode that the line's nature ruled out */

/* Once the line has been steady for the first time, changes are the second apart. */
#define SETTLE_WITHIN SECONDS(20)
#define CHANGES_APART SECONDS(125)

static inline int trial_ticks(enum mode_id present, enum mode_id tried)
{
	const int step = MAX(mode_get(present)->frame_ticks, mode_get(tried)->frame_ticks);

	return DIV_ROUND_UP(TRIAL_AT_LEAST, step) * step;
}

#endif
