/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sizes that the person's side of a call is built for. */
#ifndef DOV_VOICE_LIMITS_H
#define DOV_VOICE_LIMITS_H

#include "base/util.h"

/* Each object is given its rate, 8000 or 16000 Hz. Buffers have room for the higher. */
#define VOICE_MAX_RATE 16000
#define VOICE_ROOM(ms) MS_TO_SAMPLES(ms, VOICE_MAX_RATE)

#define VOICE_BLOCK_MS 10
#define VOICE_MAX_FRAME_MS 160

#endif
