/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One wide frame on its way from samples to bytes. */
#ifndef DOV_LINK_WIDE_READING_H
#define DOV_LINK_WIDE_READING_H

#include "link/wide/format.h"
#include "modem/history.h"
#include "modem/wide/fit.h"
#include "modem/wide/split.h"

/* The line, at its own rate. Times on it are counted in its samples. */
struct wide_line {
	int rate;
	struct wide_wave wave;
	struct history history;
};

static inline int64_t wide_line_ticks(const struct wide_line *line, int64_t samples_q16)
{
	return fixed_round(samples_q16 / TICKS_TO_SAMPLES(1, line->rate), 16);
}

static inline int64_t wide_line_now(const struct wide_line *line)
{
	return line->history.end / TICKS_TO_SAMPLES(1, line->rate);
}

/* A factor for each harmonic, which is applied to all that is read. */
struct wide_scales {
	int q12[WIDE_MAX_HARMONICS];
};

struct wide_reading {
	const struct wide_format *format;
	int64_t start_q16;
	bool split; /* the line is as wide_split.h has it */
	int level; /* about the samples' RMS */
	struct wide_slots values; /* scaled to WIDE_UNIT */
	struct wide_scales scales;
	struct wide_fit fits[WIDE_SYMBOLS]; /* after wide_weigh() */

	/* What the next guess assumes. */
	struct wide_channel channel;
	int trust_q8[WIDE_SYMBOLS];

	uint8_t bytes[CONV_MAX_BYTES]; /* the latest guess */
	struct wide_sums sums; /* of this frame alone */
};

static inline int64_t wide_delay_to_samples_q16(const struct wide_line *line, int32_t delay_q20)
{
	return (int64_t)delay_q20 * line->wave.length / 16;
}

/* Takes apart @symbols from @start_q16 on, into at least their first @harmonics. */
void wide_line_analyse(const struct wide_line *line, bool split, int64_t start_q16,
		       int32_t drift_q24, int symbols, int harmonics, struct wide_slots *values);

/* Takes apart the first @symbols at the reading's start, with its scales, and trusts them all. */
void wide_read(struct wide_reading *reading, const struct wide_line *line, int32_t drift_q24,
	       int symbols);

/*
 * The same for a whole frame, where nothing is known of the line. A classic suppressor that has
 * learnt a narrower signal lifts the band above it. The scales then even that out, so that
 * neighbours can help each harmonic as usual.
 */
void wide_read_afresh(struct wide_reading *reading, const struct wide_line *line,
		      int32_t drift_q24);

/* Levels the symbols, and measures their fits to the reading's channel. */
void wide_weigh(struct wide_reading *reading);

/* Both are weighed. Puts as many of @head's first symbols into @tail as makes the best fit. */
void wide_splice(struct wide_reading *tail, const struct wide_reading *head);

/* How many symbols have next to no trust. */
int wide_count_erased(const struct wide_reading *reading);

/* Sets the channel from the pilots alone. */
void wide_learn_pilots(struct wide_reading *reading);

/* Takes the latest guess for what was sent, and sets the trust and the sums by it. */
void wide_learn_guess(struct wide_reading *reading);

/*
 * Makes the likeliest guess, and starts a list. Returns the evidence, in bits, that the values come
 * from a frame at all: see coder_weigh().
 */
int wide_guess(struct wide_reading *reading, struct conv_decoder *decoder);

/* Makes the next guess of the list, if there is one. */
bool wide_guess_again(struct wide_reading *reading, struct conv_decoder *decoder);

#endif
