/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The times and thresholds by which extended ends choose their modes. Times are in ticks. */
#ifndef DOV_CALL_RATE_LIMITS_H
#define DOV_CALL_RATE_LIMITS_H

#include "link/mode.h"

#define DB_Q8(tenths) ((tenths)*256 / 10)

/* Falling back. */
#define DEAF_AFTER_FRAMES 8 /* lost in a row, which chance all but never does */
#define DEAF_AFTER_AT_MOST MS_TO_TICKS(1120)
#define FIRST_DEAF_AFTER MS_TO_TICKS(1200) /* the first frame takes a round trip */
#define FALL_BACK_TURN MS_TO_TICKS(800) /* of the plain signal, then of the voiced one */
#define FOLLOW_AFTER MS_TO_TICKS(2000) /* of frames in a mode that was not asked for */

/* So much of the first climb has no envelope. A voice detector takes as long to mute it. */
#define STEADY_FOR MS_TO_TICKS(3000)

/* A line that leaves out samples to drain a buffer spoils the wide modes, and does so again. */
#define HURRY_PPM (-1000)
#define HURRY_RECURS_WITHIN SECONDS(30)

/* A classic suppressor takes more off the level than this, and no envelope does. */
#define SUPPRESSED_FALL_DB 12
/* It may show earlier, in the dips of the narrow modes' envelope. */
#define SUSPECT_DIP_DB 8 /* where a trial of 6000 is lost whole */
#define SUPPRESSED_DIP_DB 16
#define HARSH_DIP_DB 21
/* Behind one, Opus leaves mode 3200 this much signal to distortion from 28 kb/s on. */
#define SUPPRESSED_FULL_SNR DB_Q8(84)
/* With less, the wide modes have no margin for the time in which it learns the signal. */
#define SUPPRESSOR_LEARNS_FOR SECONDS(3)
/* It has been switched off. */
#define OWN_DIP_DB 6
#define RELIEVED_BY_DB 6
#define RELIEVED_FRAMES 25

/* Trials. */
#define TRIAL_AT_LEAST MS_TO_TICKS(120) /* and whole frames of both modes */
#define TRIAL_LEAD MS_TO_TICKS(160) /* more for 7200-full, in which a codec may widen its band */
#define TRIAL_WITHIN MS_TO_TICKS(2500) /* of the request */
#define TRIAL_REPEATS 2 /* when packets were lost in it */
#define LOSSY_FOR SECONDS(3) /* after a frame is lost, a trial may be lost by chance too */
#define LOSSES_TO_VOICE 3 /* in such a time, if the level fades too */
#define BETWEEN_TRIALS MS_TO_TICKS(240) /* of one mode, so that the peer sees a new request */
#define REFUSAL_HOLDS SECONDS(5)
#define REFUSAL_HOLDS_AT_FIRST MS_TO_TICKS(640) /* the peer may be waiting for its canceller */
#define RETRY_FIRST SECONDS(15) /* doubles with each failure */
#define RETRY_THIN SECONDS(1) /* the same, after a trial that failed narrowly */
#define RETRY_MAX SECONDS(240)
/* Each frame that a trial loses is paid for by this many that arrive. */
#define TRIAL_PRICE 500
#define TRIAL_PRICE_WIDE 100 /* where a wide mode is in use */

/* Probes, from a voiced mode, of whether the suppressor is still there. */
#define PROBE_FIRST_AGAIN SECONDS(10) /* doubles */
#define PROBE_EVERY SECONDS(20)
#define PROBES_TO_PASS 5 /* in a row, once a suppressor has shown itself */
#define PROBES_APART MS_TO_TICKS(640)
#define SUPPRESSED_BY_DB 3
#define PROBE_1200_MARGIN DB_Q8(30) /* of 700-voiced; with less, a codec may fail mode 1200 */
#define RELAPSE_WITHIN SECONDS(60)

/* Margins, over what a mode needs. */
#define MARGIN_TO_ADOPT DB_Q8(3)
#define MARGIN_FOR_2400 DB_Q8(-4) /* the two frames of its trial underrate the line */
#define MARGIN_FOR_OPUS DB_Q8(0) /* the step from Codec2 is worth some loss */
#define MARGIN_TO_RISE DB_Q8(13) /* from one wide mode to another */
#define MARGIN_TO_FILL DB_Q8(18) /* the same, out to the whole band */
#define MARGIN_TO_CROWD DB_Q8(16) /* the same, where the band is full already */
#define MARGIN_TO_SWELL DB_Q8(4) /* for 12000, which keeps Opus in the coder that was measured */
#define MARGIN_TO_RETRY DB_Q8(5) /* more, for a mode that has failed, or on a settled line */
#define MARGIN_TO_REPEAT DB_Q8(45) /* of 3200; with less, a failed trial is no bad luck */
#define MARGIN_FLATTERY DB_Q8(15) /* by which a mode's first frames may overrate the line */
#define FIRST_FRAMES 20
#define MARGIN_IN_DOUBT DB_Q8(3) /* less, as predicted, for a trial */
/*
 * As predicted, for a first trial above 8 kHz. For half a minute afterwards, Opus spreads its bits
 * over the whole band, so a failure harms the present mode too.
 */
#define MARGIN_TO_WIDEN DB_Q8(23)
#define MARGIN_TO_WIDEN_SOON DB_Q8(32) /* by the first frames of 7200, after those of 6000 */
#define MARGIN_TO_WIDEN_AT_ONCE DB_Q8(50) /* by any other first frames, or beyond 9600 */
/* A classic suppressor distorts all frames alike, so that less will do than with a codec. */
#define MARGIN_SUPPRESSED DB_Q8(-9)
#define MARGIN_SUPPRESSED_MID DB_Q8(20) /* but 6000 and 7200 suffer more as it learns them */
#define MARGIN_TO_WORSEN DB_Q8(25) /* for 16000, and in browsers, by the time it has learnt all */
#define MARGIN_STEADY DB_Q8(0) /* from 12000-narrow: G.722 has yet to adapt to the first frames */
#define MARGIN_THIN DB_Q8(15) /* below this, loss is laid to the mode and not to lost packets */
#define MARGIN_NONE DB_Q8(-14)
#define LINE_IMPROVED DB_Q8(25) /* a rise that makes earlier failures void */
#define LINE_IMPROVED_SUPPRESSED DB_Q8(45) /* a classic suppressor swings the margin by itself */

/* Leaving a mode. Loss is in thousandths. */
#define BEARABLE_THIN 16
#define BEARABLE_3200 30 /* the longer frames below it outlast a lost packet */
#define BEARABLE_CODEC2 170
#define BEARABLE_PACKETS 300 /* Opus still sounds as good as Codec2 with none */
#define PACKET_FRAMES 256 /* over which the loss that no margin explains is known */
#define UNBEARABLE 400 /* no steady line loses this much */
#define LOSSES_WITHOUT_MARGIN 3 /* above 9600, which sounds nearly as good */
#define LOSSES_PER_GAP 2 /* at most: a dropout says little of the mode */
#define SUDDEN_WITHIN SECONDS(2) /* trouble that builds more slowly is the line's nature */
#define PROBATION SECONDS(3) /* silence this soon after a climb is blamed on it */
#define SHUN_FOR SECONDS(300) /* a mode that the line's nature ruled out */

/* Once the line has been steady for the first time, changes are the second apart. */
#define SETTLE_WITHIN SECONDS(12)
#define CHANGES_APART SECONDS(125)

static inline int trial_lead(enum mode_id tried)
{
	return tried == MODE_7200_FULL ? TRIAL_LEAD : 0;
}

static inline int trial_ticks(enum mode_id present, enum mode_id tried)
{
	const int step = MAX(mode_get(present)->frame_ticks, mode_get(tried)->frame_ticks);

	return DIV_ROUND_UP(TRIAL_AT_LEAST + trial_lead(tried), step) * step;
}

#define CLIMB_AFTER MS_TO_TICKS(400)
#define DESCEND_AFTER MS_TO_TICKS(480)

#endif
