/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A drift too great or too sudden to track, judged by how far apart the headers are. A program may
 * drain its buffer by playing up to a percent faster for some seconds.
 */
#ifndef DOV_LINK_STRIDE_H
#define DOV_LINK_STRIDE_H

#include <stdbool.h>
#include <stdint.h>

#define STRIDE_STARTS 8

/* The fields are private. All zeros has seen no header. */
struct stride {
	int64_t starts_q16[STRIDE_STARTS];
	unsigned int count;
};

/* Notes a header. If there was another about @frame_q16 earlier, gives the drift they show. */
bool stride_note(struct stride *stride, int64_t start_q16, int64_t frame_q16, int32_t *drift_q24);

#endif
