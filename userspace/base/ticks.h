/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sample rates, and the units in which the engine counts time: ticks and blocks. */
#ifndef DOV_BASE_TICKS_H
#define DOV_BASE_TICKS_H

#include "base/util.h"

/* The link takes and gives the line at one of these rates, in Hz. */
#define NARROW_RATE 8000
#define LINE_MID_RATE 16000
#define LINE_MAX_RATE 48000

/* From the link up, time on the line is counted in ticks, whatever rate its samples have. */
#define TICKS_PER_SECOND NARROW_RATE
#define TICKS_PER_MS 8
#define MS_TO_TICKS(ms) (TICKS_PER_MS * (ms))
#define TICKS_TO_MS(ticks) ((ticks) / TICKS_PER_MS)
#define TICKS_TO_US(ticks) ((int64_t)(ticks) * (1000000 / TICKS_PER_SECOND))
#define TICKS_TO_SAMPLES(ticks, rate) ((ticks) * ((rate) / TICKS_PER_SECOND))
#define SECONDS(s) ((int64_t)(s)*TICKS_PER_SECOND)

/* A real device adds this much delay at each end. Every frame is a whole number of blocks. */
#define CALL_BLOCK_MS 10
#define CALL_BLOCK_TICKS MS_TO_TICKS(CALL_BLOCK_MS)
/* The samples in a block. */
#define CALL_BLOCK(rate) MS_TO_SAMPLES(CALL_BLOCK_MS, rate)
/* Of microphone and speaker, unless they have only NARROW_RATE to give. */
#define CALL_VOICE_RATE 16000

#endif
