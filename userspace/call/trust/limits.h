/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The limits on who may hear the microphone. Times are in ticks. */
#ifndef DOV_CALL_TRUST_LIMITS_H
#define DOV_CALL_TRUST_LIMITS_H

#include "base/ticks.h"

#define PEER_REMEMBERED_FOR SECONDS(120) /* after its call */
#define WARY_FOR SECONDS(120) /* after a loss, or the last sign of a dov */
#define SIGNAL_IS_DOV_AFTER SECONDS(1) /* though no frame of it can be read */

/* The clear. */
#define NEW_CALLER_AFTER SECONDS(10) /* without a hello; a dov that calls sends one every 4 s */
#define CLEAR_FOR SECONDS(600)
#define CLEAR_SILENT_FOR SECONDS(30) /* in both directions */
#define CLEAR_NOTICE SECONDS(10) /* ahead of either limit */
#define LONGEST_CLICK MS_TO_TICKS(20) /* does not break a silence */
#define TONE_ECHO_WITHIN MS_TO_TICKS(500) /* the microphone may hear our own tone */

/* Tries at the digits. Documentation/security.md works out the odds from these. */
#define DIGITS_READ_WITHIN SECONDS(20) /* of being secure; a shorter handshake was wasted */
#define WASTED_WINDOW SECONDS(600)
#define WASTED_LIMIT 3 /* in the window: a warning */

#endif
