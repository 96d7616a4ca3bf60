/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The limits and timeouts of the handshake. Times are in ticks. */
#ifndef DOV_CALL_HANDSHAKE_LIMITS_H
#define DOV_CALL_HANDSHAKE_LIMITS_H

#include "base/ticks.h"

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

#endif
