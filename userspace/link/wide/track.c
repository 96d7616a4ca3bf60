// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "link/wide/track.h"

/* The sums keep this share with each frame, and the second beside a wrong guess at one. */
#define KEEP_Q8 240
#define REREAD_KEEP_Q8 96
/* The drift is the mean over at most so many frames. */
#define DRIFT_FRAMES 32
/* Each frame takes this share of the channel's own delay into the timing. */
#define CENTRING 8
#define MAX_MISSED 25

static int frame_samples(const struct wide_line *line)
{
	return WIDE_SYMBOLS * line->wave.length;
}

int64_t wide_track_frame_q16(const struct wide_track *track, const struct wide_line *line)
{
	return frame_samples(line) * ((1LL << 24) + track->drift_q24) >> 8;
}

void wide_track_read(const struct wide_track *track, const struct wide_line *line,
		     const struct wide_format *format, int64_t start_q16, int symbols,
		     struct wide_reading *reading)
{
	reading->format = format;
	reading->start_q16 = start_q16;
	reading->split = track->split;
	reading->scales = track->scales;
	reading->channel = track->channel;
	wide_read(reading, line, track->drift_q24, symbols);
}

int wide_track_align(const struct wide_track *track, const struct wide_line *line,
		     int64_t *start_q16)
{
	struct wide_reading reading;
	int32_t late_q20;
	int evidence;

	wide_track_read(track, line, track->format, *start_q16, 1, &reading);
	evidence = wide_channel_align(&track->channel, reading.values.at[0], track->format->pilots,
				      &late_q20);
	*start_q16 += wide_delay_to_samples_q16(line, late_q20);
	return evidence;
}

int64_t wide_track_nearest(const struct wide_track *track, const struct wide_line *line,
			   int64_t start_q16, int64_t time_q16)
{
	const int64_t frame_q16 = wide_track_frame_q16(track, line), way_q16 = time_q16 - start_q16;

	return start_q16 +
	       (way_q16 + (way_q16 < 0 ? -frame_q16 : frame_q16) / 2) / frame_q16 * frame_q16;
}

void wide_track_reread(const struct wide_track *track, struct wide_reading *reading)
{
	struct wide_sums sums = track->sums;

	wide_learn_guess(reading);
	wide_sums_shift(&sums, -wide_channel_lateness(&track->channel, &reading->sums));
	wide_sums_add(&sums, REREAD_KEEP_Q8, &reading->sums);
	wide_channel_estimate(&reading->channel, &sums);
}

bool wide_track_is_alive(const struct wide_track *track, const struct wide_line *line)
{
	return track->start_q16 - track->end_q16 < MAX_MISSED * wide_track_frame_q16(track, line);
}

void wide_track_miss(struct wide_track *track, const struct wide_line *line)
{
	track->start_q16 += wide_track_frame_q16(track, line);
}

/* The first frame since the track's end has started at @start_q16. */
static void learn_drift(struct wide_track *track, const struct wide_line *line, int64_t start_q16)
{
	const int64_t due_q16 = wide_track_nearest(track, line, track->end_q16, start_q16);
	const int64_t missed = MAX(due_q16 - track->end_q16, 0) / wide_track_frame_q16(track, line);
	const int64_t error_q24 = (start_q16 - due_q16) * 256 / frame_samples(line) / (missed + 1);

	if (llabs(error_q24) > HISTORY_CLOCK_DRIFT_Q24)
		return;
	track->timed = MIN(track->timed + 1, DRIFT_FRAMES);
	track->drift_q24 = CLAMP(track->drift_q24 + error_q24 / (track->timed + 1),
				 -HISTORY_HURRY_Q24, HISTORY_CLOCK_DRIFT_Q24);
}

/* Keeps the symbols' edges where most harmonics have them. Returns how far the start must move. */
static int64_t centre(struct wide_track *track, const struct wide_line *line, int share)
{
	const int32_t delay_q20 = wide_channel_delay(&track->channel) / share;

	wide_sums_shift(&track->sums, delay_q20);
	return wide_delay_to_samples_q16(line, delay_q20);
}

static void move_on(struct wide_track *track, const struct wide_line *line, int64_t start_q16)
{
	track->start_q16 = track->end_q16 = start_q16 + wide_track_frame_q16(track, line);
}

static void advance(struct wide_track *track, const struct wide_line *line,
		    const struct wide_reading *reading, int64_t start_q16)
{
	if (track->format != reading->format)
		track->margin = (struct wide_margin){ 0 };
	track->format = reading->format;
	wide_channel_estimate(&track->channel, &track->sums);
	wide_margin_add(&track->margin, reading->format, &reading->sums, &track->channel);
	track->level += (reading->level - track->level) / MAX(track->margin.count, 1);
	move_on(track, line, start_q16);
}

bool wide_track_train(struct wide_track *track, const struct wide_line *line,
		      struct wide_reading *reading)
{
	int64_t late_q16, moved_q16;
	int32_t late_q20;

	wide_learn_guess(reading);
	late_q20 = wide_channel_lateness(&track->channel, &reading->sums);
	late_q16 = wide_delay_to_samples_q16(line, late_q20);
	learn_drift(track, line, reading->start_q16 + late_q16);
	if (reading->format == track->format && wide_count_erased(reading)) {
		move_on(track, line, reading->start_q16 + late_q16);
		return false;
	}
	moved_q16 = centre(track, line, CENTRING);
	wide_sums_shift(&reading->sums, late_q20 + moved_q16 * 16 / line->wave.length);
	wide_sums_add(&track->sums, KEEP_Q8, &reading->sums);
	advance(track, line, reading, reading->start_q16 + late_q16 + moved_q16);
	return true;
}

void wide_track_restart(struct wide_track *track, const struct wide_line *line,
			struct wide_reading *reading, int32_t drift_q24)
{
	int64_t start_q16 = reading->start_q16;

	if (drift_q24 != track->drift_q24)
		*track = (struct wide_track){ .format = track->format,
					      .drift_q24 = drift_q24,
					      .level = track->level,
					      .margin = track->margin };
	wide_learn_guess(reading);
	track->split = reading->split;
	track->scales = reading->scales;
	track->sums = reading->sums;
	wide_channel_estimate(&track->channel, &track->sums);
	start_q16 += centre(track, line, 1);
	if (track->format == reading->format && track->end_q16 && wide_track_is_alive(track, line))
		learn_drift(track, line, start_q16);
	advance(track, line, reading, start_q16);
}
