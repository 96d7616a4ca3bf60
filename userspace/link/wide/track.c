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

static int frame_samples(const struct wide_line *line)
{
	return WIDE_SYMBOLS * line->wave.length;
}

static int64_t frame_q16(const struct wide_track *track, const struct wide_line *line)
{
	return frame_samples(line) * ((1LL << 24) + track->drift_q24) >> 8;
}

void wide_track_read(const struct wide_track *track, const struct wide_line *line,
		     const struct wide_format *format, struct wide_reading *reading)
{
	reading->format = format;
	reading->start_q16 = track->start_q16;
	reading->split = track->split;
	reading->scales = track->scales;
	reading->channel = track->channel;
	wide_read(reading, line, track->drift_q24);
}

void wide_track_reread(const struct wide_track *track, struct wide_reading *reading)
{
	struct wide_sums sums = track->sums;

	wide_learn_guess(reading);
	wide_sums_shift(&sums, -wide_channel_lateness(&track->channel, &reading->sums));
	wide_sums_add(&sums, REREAD_KEEP_Q8, &reading->sums);
	wide_channel_estimate(&reading->channel, &sums);
}

void wide_track_miss(struct wide_track *track, const struct wide_line *line)
{
	track->start_q16 += frame_q16(track, line);
	track->missed++;
}

/*
 * A frame came @late_q16 after the track expected it, with @missed others between it and the last.
 */
static void learn_drift(struct wide_track *track, const struct wide_line *line, int64_t late_q16,
			int missed)
{
	const int64_t error_q24 = late_q16 * 256 / frame_samples(line) / (missed + 1);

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

static void advance(struct wide_track *track, const struct wide_line *line,
		    const struct wide_reading *reading, int64_t start_q16)
{
	if (track->format != reading->format)
		track->margin = (struct wide_margin){ 0 };
	track->format = reading->format;
	wide_channel_estimate(&track->channel, &track->sums);
	wide_margin_add(&track->margin, reading->format, &reading->sums, &track->channel);
	track->level += (reading->level - track->level) / MAX(track->margin.count, 1);
	track->start_q16 = start_q16 + frame_q16(track, line);
	track->missed = 0;
}

void wide_track_train(struct wide_track *track, const struct wide_line *line,
		      struct wide_reading *reading)
{
	int64_t late_q16, moved_q16 = centre(track, line, CENTRING);
	int32_t late_q20;

	wide_learn_guess(reading);
	late_q20 = wide_channel_lateness(&track->channel, &reading->sums);
	late_q16 = wide_delay_to_samples_q16(line, late_q20);
	wide_sums_shift(&reading->sums, late_q20 + moved_q16 * 16 / line->wave.length);
	wide_sums_add(&track->sums, KEEP_Q8, &reading->sums);
	learn_drift(track, line, late_q16, track->missed);
	advance(track, line, reading, reading->start_q16 + late_q16 + moved_q16);
}

void wide_track_restart(struct wide_track *track, const struct wide_line *line,
			struct wide_reading *reading, int32_t drift_q24)
{
	int64_t start_q16 = reading->start_q16, late_q16;
	int missed = track->missed;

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

	/* The track has most often tried this frame, and gone past it. */
	late_q16 = start_q16 - track->start_q16;
	if (late_q16 < -frame_q16(track, line) / 2 && missed) {
		late_q16 += frame_q16(track, line);
		missed--;
	}
	if (track->format == reading->format)
		learn_drift(track, line, late_q16, missed);
	advance(track, line, reading, start_q16);
}
