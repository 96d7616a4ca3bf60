/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The limits on who may hear the microphone. Times are in ticks. */
#ifndef DOV_CALL_TRUST_LIMITS_H
#define DOV_CALL_TRUST_LIMITS_H

#include "base/ticks.h"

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

#endif
