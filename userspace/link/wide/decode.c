// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/wide/decode.h"

#define LONG_LIST CONV_MAX_LIST
#define SHORT_LIST 8
/* The evidence below which a guess is not worth improving, a check, and a list. */
#define HOPELESS_BITS (-900)
#define PLAUSIBLE_BITS (-40)
#define LIKELY_BITS 0
/* A found frame's channel is learnt from a guess so many times. */
#define COLD_ROUNDS 2

/*
 * Offers the reading's guess, which has that @evidence, and up to @more behind it. An owner spends
 * many checks on a guess of rank 0, and keeps some back for those. So an unlikely guess does not
 * get that rank, and a list that the owner cuts short is no reason to give up the frame.
 */
static enum link_verdict offer_guesses(struct wide_decoder *decoder, int evidence,
				       unsigned int more)
{
	struct wide_reading *reading = &decoder->reading;
	const int64_t start = wide_line_ticks(decoder->line, reading->start_q16);
	struct link_frame frame = { .mode = reading->format->id,
				    .start = MAX(start, 0),
				    .rank = evidence < LIKELY_BITS,
				    .bytes = reading->bytes };
	const unsigned int spare =
		guess_budget_spare(&decoder->budget, wide_line_now(decoder->line));
	enum link_verdict verdict;

	if (evidence < PLAUSIBLE_BITS)
		return LINK_WRONG;
	more = evidence < LIKELY_BITS ? 0 : MIN(more, spare);
	while ((verdict = decoder->offer(decoder->owner, &frame)) == LINK_WRONG &&
	       frame.rank < more && wide_guess_again(reading, decoder->conv)) {
		frame.rank++;
		decoder->budget.spent++;
	}
	return verdict == LINK_DROP && frame.rank ? LINK_WRONG : verdict;
}

static enum link_verdict guess(struct wide_decoder *decoder, unsigned int more)
{
	return offer_guesses(decoder, wide_guess(&decoder->reading, decoder->conv), more);
}

/* For a reading whose symbols have their fits. */
static enum link_verdict decode_weighed(struct wide_decoder *decoder,
					const struct wide_track *track)
{
	struct wide_reading *reading = &decoder->reading;
	enum link_verdict verdict;

	wide_fit_trust(reading->fits, reading->trust_q8);
	decoder->erased = wide_count_erased(reading);
	verdict = guess(decoder, SHORT_LIST);
	if (verdict != LINK_WRONG)
		return verdict;
	wide_track_reread(track, reading);
	return guess(decoder, LONG_LIST);
}

enum link_verdict wide_decode_tracked(struct wide_decoder *decoder, const struct wide_track *track,
				      const struct wide_format *format)
{
	enum link_verdict verdict;

	wide_track_read(track, decoder->line, format, track->start_q16, WIDE_SYMBOLS,
			&decoder->reading);
	verdict = guess(decoder, SHORT_LIST);
	if (verdict != LINK_WRONG)
		return verdict;
	wide_weigh(&decoder->reading);
	return decode_weighed(decoder, track);
}

enum link_verdict wide_decode_spliced(struct wide_decoder *decoder, const struct wide_track *track,
				      int64_t head_q16)
{
	const struct wide_line *line = decoder->line;
	const int64_t room = ((track->start_q16 - head_q16) >> 16) / line->wave.length;
	struct wide_reading head, *tail = &decoder->reading;

	wide_track_read(track, line, track->format, head_q16, (int)MIN(room, WIDE_SYMBOLS), &head);
	wide_track_read(track, line, track->format,
			track->start_q16 - wide_track_frame_q16(track, line), WIDE_SYMBOLS, tail);
	wide_weigh(&head);
	wide_weigh(tail);
	wide_splice(tail, &head);
	return decode_weighed(decoder, track);
}

enum link_verdict wide_decode_afresh(struct wide_decoder *decoder)
{
	struct wide_reading *reading = &decoder->reading;

	wide_learn_pilots(reading);
	for (int round = 0;; round++) {
		/* A channel that was fitted to a guess lends it evidence, right or wrong. */
		const int fitted = round ? reading->format->harmonics / 2 : 0;
		const int evidence = wide_guess(reading, decoder->conv) - fitted;
		const enum link_verdict verdict =
			offer_guesses(decoder, evidence, round == COLD_ROUNDS ? LONG_LIST / 4 : 0);

		if (verdict != LINK_WRONG || round == COLD_ROUNDS ||
		    evidence < (round ? PLAUSIBLE_BITS : HOPELESS_BITS))
			return verdict;
		wide_learn_guess(reading);
		wide_channel_estimate(&reading->channel, &reading->sums);
	}
}
