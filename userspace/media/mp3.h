/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the header of a frame of MPEG audio says, in layers II and III (ISO 11172-3 and 13818-3). */
#ifndef DOV_MEDIA_MP3_H
#define DOV_MEDIA_MP3_H

#include <stdbool.h>
#include <stdint.h>

struct mp3_frame {
	int size; /* in bytes; 0 if there is no frame, and then the rest is 0 too */
	int samples;
	int format; /* equal in frames of the same layer, rate and number of channels */
	bool leads; /* it holds no sound, and describes the file that it starts */
	uint32_t stated_frames, stated_bytes; /* by that description, or 0 */
};

/* Reads 64 @bytes at most. */
struct mp3_frame mp3_frame(const uint8_t *bytes);

#endif
