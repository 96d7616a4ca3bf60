/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the accepted frames of one wide mode say of the next: its start, length and channel. */
#ifndef DOV_LINK_WIDE_TRACK_H
#define DOV_LINK_WIDE_TRACK_H

#include "link/wide/margin.h"
#include "link/wide/reading.h"

struct wide_track {
	const struct wide_format *format; /* or NULL, before the first frame */
	bool split;
	int64_t start_q16; /* of the next frame */
	int64_t end_q16; /* of the last that was accepted */
	int32_t drift_q24;
	int timed; /* frames that have measured the drift */
	int level;
	struct wide_scales scales;
	struct wide_sums sums;
	struct wide_channel channel;
	struct wide_margin margin;
};

int64_t wide_track_frame_q16(const struct wide_track *track, const struct wide_line *line);

/* Reads @symbols with all that the track knows, as a frame of a @format with its harmonics. */
void wide_track_read(const struct wide_track *track, const struct wide_line *line,
		     const struct wide_format *format, int64_t start_q16, int symbols,
		     struct wide_reading *reading);

/* As wide_channel_align(), for the track's pilots near @start_q16, which it moves onto them. */
int wide_track_align(const struct wide_track *track, const struct wide_line *line,
		     int64_t *start_q16);

/* The nearest place to @time_q16 that is a whole number of frames from @start_q16. */
int64_t wide_track_nearest(const struct wide_track *track, const struct wide_line *line,
			   int64_t start_q16, int64_t time_q16);

/* After a wrong guess at a frame that the track has read, prepares the reading for a better one. */
void wide_track_reread(const struct wide_track *track, struct wide_reading *reading);

/* Whether few enough frames have failed since its end. */
bool wide_track_is_alive(const struct wide_track *track, const struct wide_line *line);

/* Each moves on by one frame. */
void wide_track_miss(struct wide_track *track, const struct wide_line *line);
/*
 * The frame that the track has read is accepted. Returns whether it was whole: one with an erased
 * symbol gives its timing, and says nothing of the channel or the margin.
 */
bool wide_track_train(struct wide_track *track, const struct wide_line *line,
		      struct wide_reading *reading);
/* A frame that the search has found, and that was read with that drift, is accepted. */
void wide_track_restart(struct wide_track *track, const struct wide_line *line,
			struct wide_reading *reading, int32_t drift_q24);

#endif
