// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver of the narrow modes. While frames arrive, it follows their track and does nothing
 * else. When one fails, the track goes on by itself, for the signal may return where it was; and
 * the search runs beside it, for the signal may have moved, changed its mode, or be another.
 */
#include <stdlib.h>

#include "link/narrow/dips.h"
#include "link/dropouts.h"
#include "link/guess_budget.h"
#include "link/receiver.h"
#include "link/narrow/margin.h"
#include "link/narrow/search.h"
#include "link/narrow/splice.h"
#include "link/stride.h"
#include "modem/narrow/track.h"

#define LONG_LIST CONV_MAX_LIST
#define SHORT_LIST 32

/*
 * The evidence that makes a frame all but certain, and that makes a numbered one worth a check. A
 * paper frame must be certain, since noise passes its CRC-8 now and then.
 */
#define CERTAIN_BITS 20
#define PLAUSIBLE_BITS (-15)

/* After a failed frame, a header that matches the channel so well may show a jump. */
#define JUMP_HEADER_BITS 6
/* So many of the frames that follow an accepted one are mended. */
#define MEND_FRAMES 3
#define LOOK_BACK_FRAMES 3
#define CARRIER_SAMPLES MS_TO_TICKS(500)
/* Two starts this close are the same. */
#define SAME_START_Q16 (2 * 65536)
/* A frame can be read with a drift that is wrong by this much over its length. */
#define HARMLESS_SLIP_Q16 (65536 / 2)
#define PACE_STEP_Q24 ((1 << 24) / 750)

struct narrow_rx {
	link_offer_fn offer;
	void *owner;
	unsigned int modes;
	struct coder *coder;

	const struct format *format; /* of the track, which stands at the next frame; or NULL */
	struct track track;
	int level;
	struct narrow_margin margin;
	struct dips dips;
	bool failing; /* the last frame of the track was not accepted */
	bool peeked; /* at the header of its next frame */

	struct dropouts dropouts;
	int64_t jump_from; /* the first start that seek_jump() has not tried */

	bool searching;
	struct search search;
	struct stride strides[NARROW_MODE_COUNT];
	int64_t seen_end; /* of the last frame that was accepted or all but certain */
	int64_t carrier_end;

	struct guess_budget budget;

	struct format formats[NARROW_MODE_COUNT];
	struct history history;
};

static void *create(link_offer_fn offer, void *owner)
{
	struct narrow_rx *rx = calloc(1, sizeof(*rx));

	if (!rx)
		return NULL;
	rx->coder = coder_create();
	if (!rx->coder) {
		free(rx);
		return NULL;
	}
	rx->offer = offer;
	rx->owner = owner;
	for (int id = 0; id < NARROW_MODE_COUNT; id++)
		format_init(&rx->formats[id], id);
	history_init(&rx->history);
	rx->search.formats = rx->formats;
	search_restart(&rx->search, 0);
	rx->searching = true;
	return rx;
}

static void destroy(void *receiver)
{
	struct narrow_rx *rx = receiver;

	coder_destroy(rx->coder);
	free(rx);
}

static void listen_for(void *receiver, unsigned int modes)
{
	struct narrow_rx *rx = receiver;

	rx->modes = modes;
}

void narrow_receiver_only_700(void *receiver)
{
	struct narrow_rx *rx = receiver;

	search_only_700(&rx->search);
}

static bool listens(const struct narrow_rx *rx, const struct format *format)
{
	return rx->modes & MODE_BIT(format->id);
}

static bool has_carrier(const struct narrow_rx *rx)
{
	return rx->history.end < rx->carrier_end;
}

static bool plausible(const struct format *format, int evidence)
{
	return evidence >= (format->mode->paper ? CERTAIN_BITS : PLAUSIBLE_BITS);
}

/* Offers the guess in @bytes and up to @more behind it. Leaves there the one that is accepted. */
static bool offer_guesses(struct narrow_rx *rx, const struct format *format, int64_t start_q16,
			  uint8_t *bytes, unsigned int more)
{
	struct link_frame frame = { .mode = format->id,
				    .start = MAX(fixed_round(start_q16, 16), 0),
				    .bytes = bytes };
	const unsigned int spare = guess_budget_spare(&rx->budget, rx->history.end);
	enum link_verdict verdict;

	while ((verdict = rx->offer(rx->owner, &frame)) == LINK_WRONG) {
		if (frame.rank == MIN(more, spare) || !coder_next(rx->coder, format, bytes))
			break;
		frame.rank++;
	}
	rx->budget.spent += frame.rank;
	return verdict == LINK_ACCEPT;
}

static void train(const struct narrow_rx *rx, const struct format *format, struct track *track,
		  const struct reading *reading, const uint8_t *bytes)
{
	uint8_t digits[WAVEFORM_MAX_SLOTS];

	coder_encode(format, bytes, digits);
	track_train(track, &rx->history, reading, digits);
}

/* The frame at which @track stands has been accepted: follow that track. */
static void follow(struct narrow_rx *rx, const struct format *format, struct track track, int level)
{
	track.start_q16 += track_frame_q16(&track);
	rx->level = format == rx->format ? rx->level + (level - rx->level) / 8 : level;
	if (format != rx->format)
		rx->margin = (struct narrow_margin){ 0 };
	narrow_margin_add(&rx->margin, &track);
	dips_note(&rx->dips, track.start_q16 >> 16, level);
	rx->format = format;
	rx->track = track;
	rx->failing = rx->peeked = rx->searching = false;
	rx->seen_end = track.start_q16 >> 16;
	rx->carrier_end = rx->history.end + CARRIER_SAMPLES;
	search_restart(&rx->search, rx->seen_end);
	rx->jump_from = rx->seen_end + format->mode->frame_ticks / 2;
	dropouts_accept(&rx->dropouts, format->id, rx->seen_end);
}

/*
 * A line may change its pace by more than the track can follow, and by too little for the headers
 * to show. This tries the track's frame as if that had happened a frame ago.
 */
static bool receive_at_other_pace(struct narrow_rx *rx, int32_t change_q24)
{
	const struct format *format = rx->format;
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
	struct track track = rx->track;
	struct reading reading;

	track.drift_q24 += change_q24;
	if (track.drift_q24 < -HISTORY_HURRY_Q24 || track.drift_q24 > PACE_STEP_Q24 / 2)
		return false;
	track.start_q16 += track_frame_q16(&track) - track_frame_q16(&rx->track);
	track_read(&track, &rx->history, &reading);
	if (coder_weigh(rx->coder, format, &reading.soft, bytes) < CERTAIN_BITS ||
	    !offer_guesses(rx, format, track.start_q16, bytes, 0))
		return false;
	train(rx, format, &track, &reading, bytes);
	follow(rx, format, track, reading.level);
	return true;
}

/* A suppressor follows each step of the envelope with one of its own, in the middle of a frame. */
static bool receive_levelled(struct narrow_rx *rx, struct reading *reading)
{
	uint8_t bytes[MODE_MAX_FRAME_BYTES];

	if (!track_read_levelled(&rx->track, reading) ||
	    !coder_decode(rx->coder, rx->format, &reading->soft, bytes) ||
	    !offer_guesses(rx, rx->format, rx->track.start_q16, bytes, SHORT_LIST))
		return false;
	follow(rx, rx->format, rx->track, reading->level);
	return true;
}

static void receive_tracked(struct narrow_rx *rx)
{
	const struct format *format = rx->format;
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
	struct reading reading;

	if (listens(rx, format)) {
		bool guessed;

		track_read(&rx->track, &rx->history, &reading);
		if (!format->mode->paper && (!rx->failing || reading.soft.likely))
			guessed = coder_decode(rx->coder, format, &reading.soft, bytes);
		else
			guessed = plausible(format,
					    coder_weigh(rx->coder, format, &reading.soft, bytes));
		if (guessed && offer_guesses(rx, format, rx->track.start_q16, bytes,
					     reading.soft.likely ? LONG_LIST : SHORT_LIST)) {
			train(rx, format, &rx->track, &reading, bytes);
			follow(rx, format, rx->track, reading.level);
			return;
		}
		if (!rx->failing && !format->mode->paper &&
		    (receive_levelled(rx, &reading) || receive_at_other_pace(rx, -PACE_STEP_Q24) ||
		     receive_at_other_pace(rx, PACE_STEP_Q24)))
			return;
		dropouts_miss(&rx->dropouts, soft_is_broken(&reading.soft, &format->wave));
	}
	rx->track.start_q16 += track_frame_q16(&rx->track);
	rx->failing = rx->searching = rx->peeked = true;
}

/* Without its header the next frame may be in a shorter mode, which should not have to wait. */
static void peek(struct narrow_rx *rx)
{
	const int64_t first = (rx->track.start_q16 >> 16) - MATRIX_BAND / 2 + 1;
	int32_t start_q16;

	rx->peeked = true;
	if (!header_find(&rx->format->header, history_at(&rx->history, first), MATRIX_BAND,
			 &start_q16))
		rx->searching = true;
}

/* Tries the frame of @track, joined to the old track's if that has one near it. */
static bool receive_mended(struct narrow_rx *rx, const struct format *format,
			   const struct track *track, unsigned int more)
{
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
	struct reading reading;

	track_read(track, &rx->history, &reading);
	if (format == rx->format)
		splice_mend(rx->coder, format, &rx->history, rx->track, track->start_q16,
			    &reading.soft);
	if (!plausible(format, coder_weigh(rx->coder, format, &reading.soft, bytes)) ||
	    !offer_guesses(rx, format, track->start_q16, bytes, more))
		return false;
	follow(rx, format, *track, reading.level);
	return true;
}

/* Tries the frames that were missed before the one of @found, until one is accepted. */
static bool look_back(struct narrow_rx *rx, const struct format *format, const struct track *found)
{
	for (int back = LOOK_BACK_FRAMES; back > 0; back--) {
		struct track track = *found;

		track.start_q16 -= back * track_frame_q16(found);
		if (track.start_q16 >> 16 >= search_earliest(format, rx->seen_end) &&
		    receive_mended(rx, format, &track, LONG_LIST / 4))
			return true;
	}
	return false;
}

/* Whether the next span is to be tried. The track's frame that ends nearest to it has failed. */
static bool seeks_jump(const struct narrow_rx *rx)
{
	const int frame = rx->format ? rx->format->mode->frame_ticks : 0;

	return rx->format && rx->failing &&
	       rx->jump_from < rx->seen_end + (MEND_FRAMES + 1) * frame &&
	       rx->jump_from + 2 * SEARCH_SPAN <= (rx->track.start_q16 >> 16) + frame / 2;
}

/*
 * The next header shows where a failed frame ended. look_back() would mend that frame too, but a
 * whole frame later, and only if the next one is sound.
 */
static void seek_jump(struct narrow_rx *rx)
{
	const struct format *format = rx->format;
	const int64_t first = rx->jump_from;
	struct track track = rx->track;
	int32_t start_q16;

	rx->jump_from += SEARCH_SPAN;
	if (format->mode->paper || !listens(rx, format) ||
	    !header_find(&format->header, history_at(&rx->history, first), SEARCH_SPAN, &start_q16))
		return;
	track.start_q16 = first * 65536 + start_q16;
	if (track_align(&track, &rx->history, &format->header) < JUMP_HEADER_BITS ||
	    llabs(track.start_q16 - rx->track.start_q16) < HARMLESS_SLIP_Q16)
		return;
	track.start_q16 -= track_frame_q16(&track);
	receive_mended(rx, format, &track, SHORT_LIST);
}

/* Returns whether the frame could be read, accepted or not. */
static bool receive_found(struct narrow_rx *rx, const struct search_find *find, int32_t drift_q24)
{
	const struct format *format = find->format;
	struct track track = { .wave = &format->wave,
			       .start_q16 = find->start_q16,
			       .drift_q24 = drift_q24 };
	struct track trained;
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
	struct reading reading;
	int evidence;

	track_read_first(&track, &rx->history, &format->header, &reading);
	evidence = coder_weigh(rx->coder, format, &reading.soft, bytes);
	if (!plausible(format, evidence))
		return false;

	if (evidence >= CERTAIN_BITS) {
		rx->carrier_end = rx->history.end + CARRIER_SAMPLES;
		trained = track;
		train(rx, format, &trained, &reading, bytes);
		/* The track then comes to this frame by itself. */
		if (look_back(rx, format, &trained))
			return true;
		rx->seen_end =
			MAX(rx->seen_end, (find->start_q16 >> 16) + format->mode->frame_ticks);
		/* After a long gap, the place where the search for a jump stopped is history. */
		rx->jump_from = MAX(rx->jump_from, find->start_q16 >> 16);
		coder_decode(rx->coder, format, &reading.soft, bytes);
	}
	if (!offer_guesses(rx, format, find->start_q16, bytes, SHORT_LIST))
		return evidence >= CERTAIN_BITS;
	train(rx, format, &track, &reading, bytes);
	follow(rx, format, track, reading.level);
	return true;
}

/* Tries the track's drift, then none if that is no clock's, and then what the headers show. */
static void receive_at_any_drift(struct narrow_rx *rx, const struct search_find *find)
{
	const struct mode *mode = find->format->mode;
	const int32_t clock_q24 =
		abs(rx->track.drift_q24) <= HISTORY_CLOCK_DRIFT_Q24 ? rx->track.drift_q24 : 0;
	int32_t seen_q24;
	const bool seen = stride_note(&rx->strides[find->format->id], find->start_q16,
				      mode->frame_ticks * 65536LL, &seen_q24);

	if (clock_q24 != rx->track.drift_q24 && receive_found(rx, find, rx->track.drift_q24))
		return;
	if (!receive_found(rx, find, clock_q24) && seen && !mode->paper &&
	    abs(seen_q24 - clock_q24) / 256 * mode->frame_ticks > HARMLESS_SLIP_Q16)
		receive_found(rx, find, seen_q24);
}

static void search(struct narrow_rx *rx)
{
	struct search_find find;

	if (!search_step(&rx->search, &rx->history, &find))
		return;
	if (find.recurs)
		rx->carrier_end = rx->history.end + CARRIER_SAMPLES;
	/* The track knows the channel better, and has yet to try that frame. */
	if (find.format == rx->format &&
	    llabs(find.start_q16 - rx->track.start_q16) < SAME_START_Q16)
		return;
	/* On a line with no signal, decoding every weak match would cost more than all else. */
	if (listens(rx, find.format) && (find.promising || has_carrier(rx)))
		receive_at_any_drift(rx, &find);
}

static int64_t work(void *receiver)
{
	struct narrow_rx *rx = receiver;
	int64_t track_due = INT64_MAX, search_at = INT64_MAX, jump_at = INT64_MAX, due;

	if (rx->format && rx->peeked)
		track_due = (rx->track.start_q16 + track_frame_q16(&rx->track)) >> 16;
	else if (rx->format)
		track_due =
			(rx->track.start_q16 >> 16) + rx->format->header.samples + HEADER_OVERRUN;
	if (rx->searching)
		search_at = search_due(&rx->search);

	if (seeks_jump(rx))
		jump_at = rx->jump_from + SEARCH_SPAN + rx->format->header.samples;

	due = MIN(MIN(track_due, search_at), jump_at) + LINK_RX_LOOKAHEAD;
	if (due > rx->history.end)
		return due;
	if (jump_at < MIN(track_due, search_at))
		seek_jump(rx);
	else if (!rx->format || search_at < track_due)
		search(rx);
	else if (rx->peeked)
		receive_tracked(rx);
	else
		peek(rx);
	return 0;
}

static void push(void *receiver, const int16_t *samples, size_t count, bool rest)
{
	struct narrow_rx *rx = receiver;

	receiver_feed(rx, rest ? NULL : work, &rx->history, samples, count);
}

static void yield(void *receiver, int64_t end)
{
	struct narrow_rx *rx = receiver;

	rx->format = NULL;
	rx->searching = true;
	rx->seen_end = end;
	search_restart(&rx->search, end);
}

static bool locked(const void *receiver)
{
	const struct narrow_rx *rx = receiver;

	return !rx->searching;
}

static struct link_quality get_quality(const void *receiver)
{
	const struct narrow_rx *rx = receiver;
	struct link_quality quality = { .carrier = has_carrier(rx),
					.dip_db = dips_depth_db(&rx->dips, rx->history.end),
					.frames = rx->dropouts.counts };

	if (!rx->format)
		return quality;
	quality.snr_db_q8 = rx->margin.snr_db_q8;
	quality.level_dbfs = fixed_round(2 * fixed_db_q8(MAX(rx->level, 1), 32768), 8);
	quality.drift_ppm = fixed_round(rx->track.drift_q24 * 1000000LL, 24);
	return quality;
}

static int margin(const void *receiver, enum mode_id mode)
{
	const struct narrow_rx *rx = receiver;

	if (!rx->format || rx->format->id != mode)
		return LINK_NO_MARGIN;
	return narrow_margin_db_q8(&rx->margin, rx->format);
}

const struct receiver_ops narrow_receiver = {
	.create = create,
	.destroy = destroy,
	.listen = listen_for,
	.push = push,
	.yield = yield,
	.locked = locked,
	.quality = get_quality,
	.margin = margin,
};
