/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The limits on cancelling our own signal, where the line returns it. Times are in ticks. */
#ifndef DOV_CALL_LINE_LIMITS_H
#define DOV_CALL_LINE_LIMITS_H

#include "base/ticks.h"

#define SIDETONE_WITHIN MS_TO_TICKS(500) /* with the delay of the devices */
#define SIDETONE_SPAN MS_TO_TICKS(48) /* around its strongest part */
#define LOOKALIKE_FOR MS_TO_TICKS(500) /* after a frame of a handshake */

#endif
