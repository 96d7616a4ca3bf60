// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver of the wide modes. A track follows the frames while they arrive, and the search runs
 * beside it once one fails or lacks its pilots. What the search finds is decoded from its own
 * samples alone, so that it also serves when the line's codec has changed its ways.
 */
#include <stdlib.h>

#include "link/dropouts.h"
#include "link/receiver.h"
#include "link/stride.h"
#include "link/wide/decode.h"
#include "link/wide/search.h"

/* What the search follows up: anywhere, and where or while a frame is to be expected. */
#define FRESH_SYNC_Q8 128
#define FRESH_PILOT_BITS 17
#define NEARBY_PILOT_BITS 12
#define EXPECTED_PILOT_BITS 6
#define EXPECTED_TICKS 12
/* For so long after any frame, the line may turn out to be split. */
#define SPLIT_WITHIN MS_TO_TICKS(2000)
/* The track jumps to pilots that match its channel so well, unless it is within 40 us of them. */
#define JUMP_PILOT_BITS 16
#define JUMP_LEAST_Q20 ((1 << 20) / 128)
/* After so many whole frames the other analysis is tried, and kept if it is so much better. */
#define REVIEW_FRAMES 16
#define REVIEW_GAIN_DB_Q8 96
/* A frame that fails with so many symbols erased has met a lost packet. */
#define HIT_SYMBOLS 2
/* A second mode is tried if its pilots match within this of the first's. */
#define RIVAL_BITS 5

/* Pilots that come back so many times, a frame apart, are a carrier. */
#define CARRIER_REPEATS 2
#define CARRIER_TICKS MS_TO_TICKS(500)
/* Two starts can show this much drift by chance, and the track can follow as much. */
#define HARMLESS_DRIFT_Q24 ((1 << 24) / 700)
/* The interpolator's reach, and room for the timing to move. */
#define LOOKAHEAD_SAMPLES (HISTORY_TAPS / 2 + 4)

/* Where in one span of a frame's length the search last found pilots. */
struct sighting {
	int64_t start; /* in ticks */
	int repeats;
};

struct wide_rx {
	unsigned int modes; /* that are wanted, and that the line's rate holds */
	unsigned int wanted;

	struct wide_track track;
	bool tracking;
	bool peeked; /* at the pilots of the track's next frame */
	int until_review; /* whole frames */
	struct dropouts dropouts;
	const struct wide_format *sibling; /* whose pilots those seemed to be, or NULL */

	bool searching;
	int64_t search_from; /* this and the next three are in ticks */
	int64_t seen_end; /* of the last frame of any family */
	int64_t carrier_end;
	struct wide_find find; /* which waits for the end of its frame */
	struct sighting sightings[WIDE_FRAME_TICKS / WIDE_SEARCH_SPAN];
	struct stride stride;
	struct wide_search search;

	struct wide_decoder decoder;
	struct wide_format formats[WIDE_MODE_COUNT];
	struct wide_line line;
};

static int64_t to_samples(const struct wide_rx *rx, int64_t ticks)
{
	return TICKS_TO_SAMPLES(ticks, rx->line.rate);
}

static int64_t now(const struct wide_rx *rx)
{
	return wide_line_now(&rx->line);
}

static void listen_for(void *receiver, unsigned int modes)
{
	struct wide_rx *rx = receiver;

	rx->wanted = modes;
	rx->modes = modes & modes_at_rate(rx->line.rate);
}

static void expect_from(struct wide_rx *rx, int64_t end)
{
	rx->seen_end = end;
	rx->search_from = end - WIDE_FRAME_TICKS / 2;
	rx->find.best.format = NULL;
}

static void yield(void *receiver, int64_t end)
{
	struct wide_rx *rx = receiver;

	rx->tracking = false;
	rx->track.format = NULL;
	rx->searching = true;
	expect_from(rx, end);
}

static void set_rate(void *receiver, int rate)
{
	struct wide_rx *rx = receiver;
	const int64_t ticks = now(rx);

	rx->line.rate = rate;
	wide_wave_init_analysis(&rx->line.wave, rate);
	history_init(&rx->line.history);
	rx->line.history.end = to_samples(rx, ticks);
	listen_for(rx, rx->wanted);
	yield(rx, ticks);
}

static void *create(link_offer_fn offer, void *owner)
{
	struct wide_rx *rx = calloc(1, sizeof(*rx));

	if (!rx)
		return NULL;
	rx->decoder = (struct wide_decoder){ offer, owner, &rx->line, .conv = conv_create() };
	if (!rx->decoder.conv) {
		free(rx);
		return NULL;
	}
	for (int i = 0; i < WIDE_MODE_COUNT; i++)
		wide_format_init(&rx->formats[i], WIDE_FIRST_MODE + i);
	wide_search_init(&rx->search, rx->formats);
	rx->line.rate = NARROW_RATE;
	set_rate(rx, NARROW_RATE);
	return rx;
}

static void destroy(void *receiver)
{
	struct wide_rx *rx = receiver;

	conv_destroy(rx->decoder.conv);
	free(rx);
}

/* The track has just moved past an accepted frame. */
static void follow(struct wide_rx *rx)
{
	dropouts_accept(&rx->dropouts, rx->track.format->id,
			wide_line_ticks(&rx->line, rx->track.end_q16));
	rx->tracking = true;
	rx->peeked = rx->searching = false;
	rx->carrier_end = now(rx) + CARRIER_TICKS;
	expect_from(rx, wide_line_ticks(&rx->line, rx->track.start_q16));
}

static bool decode_tracked(struct wide_rx *rx, const struct wide_format *format)
{
	return format && rx->modes & MODE_BIT(format->id) &&
	       wide_decode_tracked(&rx->decoder, &rx->track, format) == LINK_ACCEPT;
}

static void receive_tracked(struct wide_rx *rx)
{
	if (decode_tracked(rx, rx->sibling) || decode_tracked(rx, rx->track.format)) {
		if (wide_track_train(&rx->track, &rx->line, &rx->decoder.reading))
			rx->until_review--;
		follow(rx);
		return;
	}
	dropouts_miss(&rx->dropouts, rx->decoder.erased >= HIT_SYMBOLS);
	wide_track_miss(&rx->track, &rx->line);
	rx->sibling = NULL;
	rx->searching = true;
	rx->tracking = wide_track_is_alive(&rx->track, &rx->line);
}

/* The other modes with the track's harmonics, for which its channel holds too. */
static unsigned int siblings(const struct wide_rx *rx)
{
	unsigned int modes = 0;

	for (const struct wide_format *other = rx->formats; other < rx->formats + WIDE_MODE_COUNT;
	     other++)
		if (other != rx->track.format && other->harmonics == rx->track.format->harmonics &&
		    other->spec->fall_q15 == rx->track.format->spec->fall_q15)
			modes |= MODE_BIT(other->id);
	return modes & rx->modes;
}

/* The modes for which it matters whether the line is split. */
static unsigned int full_band_modes(const struct wide_rx *rx)
{
	return rx->modes & ~modes_at_rate(LINE_MID_RATE);
}

/* One symbol's pilots often mistake whether the line is split. A frame that is known does not. */
static void review_split(struct wide_rx *rx)
{
	struct wide_reading *reading = &rx->decoder.reading;
	const unsigned int mode = MODE_BIT(reading->format->id) & full_band_modes(rx);
	struct wide_find find = { 0 };

	rx->until_review = REVIEW_FRAMES;
	if (mode)
		wide_search_modes(&rx->search, &rx->line, mode, !reading->split, reading->start_q16,
				  &find);
	if (!find.best.format)
		return;
	reading->split = find.best.split;
	reading->start_q16 = find.best.start_q16;
	wide_read(reading, &rx->line, rx->track.drift_q24, WIDE_SYMBOLS);
	wide_learn_pilots(reading);
	wide_learn_guess(reading);
	if (wide_margin_of_frame(reading->format, &reading->sums) >
	    rx->track.margin.frames_db_q8[0] + REVIEW_GAIN_DB_Q8)
		wide_track_restart(&rx->track, &rx->line, reading, rx->track.drift_q24);
}

/* Without its pilots the next frame may be of another mode, which should not have to wait. */
static void peek(struct wide_rx *rx)
{
	const struct wide_track *track = &rx->track;
	struct wide_find find = { 0 };

	rx->peeked = true;
	rx->sibling = NULL;
	wide_search_modes(&rx->search, &rx->line, MODE_BIT(track->format->id), track->split,
			  track->start_q16, &find);
	if (find.best.evidence >= NEARBY_PILOT_BITS)
		return;
	rx->searching = true;
	wide_search_modes(&rx->search, &rx->line, siblings(rx), track->split, track->start_q16,
			  &find);
	if (find.best.format != track->format && find.best.evidence >= EXPECTED_PILOT_BITS)
		rx->sibling = find.best.format;
}

static enum link_verdict decode_found(struct wide_rx *rx, const struct wide_match *match,
				      int32_t drift_q24)
{
	struct wide_reading *reading = &rx->decoder.reading;

	reading->format = match->format;
	reading->start_q16 = match->start_q16;
	reading->split = match->split;
	wide_read_afresh(reading, &rx->line, drift_q24);
	return wide_decode_afresh(&rx->decoder);
}

/* The drift of the last frames may be over, so the pilots' own has the second try. */
static void receive_found(struct wide_rx *rx)
{
	const struct wide_find find = rx->find;
	const int64_t frame_q16 = to_samples(rx, WIDE_FRAME_TICKS) * 65536;
	int32_t drift_q24 = rx->track.drift_q24, seen_q24;
	const bool seen = stride_note(&rx->stride, find.best.start_q16, frame_q16, &seen_q24);
	enum link_verdict verdict = decode_found(rx, &find.best, drift_q24);

	rx->find.best.format = NULL;
	if (verdict == LINK_WRONG && seen && abs(seen_q24 - drift_q24) > HARMLESS_DRIFT_Q24) {
		drift_q24 = seen_q24;
		verdict = decode_found(rx, &find.best, drift_q24);
	} else if (verdict == LINK_WRONG && find.second.evidence >= EXPECTED_PILOT_BITS &&
		   find.second.evidence + RIVAL_BITS >= find.best.evidence) {
		verdict = decode_found(rx, &find.second, drift_q24);
	}
	if (verdict == LINK_ACCEPT) {
		wide_track_restart(&rx->track, &rx->line, &rx->decoder.reading, drift_q24);
		rx->until_review = 1;
		follow(rx);
	}
}

/* Returns how often pilots have been seen at @start before, one or two frames apart each time. */
static int note_sighting(struct wide_rx *rx, int64_t start)
{
	struct sighting *oldest = rx->sightings;

	for (size_t i = 0; i < ARRAY_SIZE(rx->sightings); i++) {
		struct sighting *seen = &rx->sightings[i];
		const int64_t ago = start - seen->start;

		if (llabs(ago - WIDE_FRAME_TICKS) <= 1 || llabs(ago - 2 * WIDE_FRAME_TICKS) <= 1) {
			*seen = (struct sighting){ start, MIN(seen->repeats + 1, CARRIER_REPEATS) };
			return seen->repeats;
		}
		if (seen->start < oldest->start)
			oldest = seen;
	}
	*oldest = (struct sighting){ start, 0 };
	return 0;
}

/* On a line with no signal, to try them twice would double the search's cost. */
static unsigned int split_modes(const struct wide_rx *rx)
{
	return rx->track.split || now(rx) - rx->seen_end <= SPLIT_WITHIN ? full_band_modes(rx) : 0;
}

/*
 * A jitter buffer that has concealed a packet, or changed its depth, goes on at another timing. The
 * next pilots show it, and so also where the last symbols of the frame before them lie. Returns
 * whether that frame is accepted.
 */
static bool follow_jump(struct wide_rx *rx, int64_t start_q16)
{
	struct wide_track *track = &rx->track;
	const int64_t frame_q16 = wide_track_frame_q16(track, &rx->line);
	int64_t due_q16;

	if (!(rx->modes & MODE_BIT(track->format->id)) ||
	    wide_track_align(track, &rx->line, &start_q16) < JUMP_PILOT_BITS)
		return false;
	due_q16 = wide_track_nearest(track, &rx->line, track->start_q16, start_q16);
	if (llabs(start_q16 - due_q16) < wide_delay_to_samples_q16(&rx->line, JUMP_LEAST_Q20))
		return false;
	track->start_q16 = start_q16;
	rx->peeked = false;
	if (start_q16 - track->end_q16 < frame_q16 / 2 ||
	    wide_decode_spliced(&rx->decoder, track, due_q16 - frame_q16) != LINK_ACCEPT)
		return false;
	track->end_q16 = start_q16;
	follow(rx);
	return true;
}

/* To decode every weak match would cost more than all the rest, on a line with no signal. */
static void search(struct wide_rx *rx)
{
	int64_t start_q16, start;
	const int sync_q8 = wide_search_sync(&rx->search, &rx->line, rx->search_from, &start_q16);
	const bool carrier = now(rx) < rx->carrier_end;
	int least = carrier ? NEARBY_PILOT_BITS : FRESH_PILOT_BITS;
	struct wide_find find = { 0 };

	rx->search_from += WIDE_SEARCH_SPAN;
	start = wide_line_ticks(&rx->line, start_q16);
	if (llabs(start - rx->seen_end) <= EXPECTED_TICKS)
		least = EXPECTED_PILOT_BITS;
	if (sync_q8 && rx->tracking && follow_jump(rx, start_q16))
		return;
	if (!sync_q8 || (sync_q8 < FRESH_SYNC_Q8 && least == FRESH_PILOT_BITS))
		return;
	wide_search_modes(&rx->search, &rx->line, rx->modes, false, start_q16, &find);
	if (split_modes(rx))
		wide_search_modes(&rx->search, &rx->line, split_modes(rx), true, start_q16, &find);
	if (find.best.evidence >= NEARBY_PILOT_BITS) {
		const int repeats = note_sighting(rx, start);

		if (repeats)
			least = MIN(least, NEARBY_PILOT_BITS);
		if (repeats == CARRIER_REPEATS && find.best.evidence >= FRESH_PILOT_BITS)
			rx->carrier_end = now(rx) + CARRIER_TICKS;
	}
	if (find.best.evidence >= least &&
	    (!rx->find.best.format || find.best.evidence > rx->find.best.evidence))
		rx->find = find;
}

/* Data often looks a little like pilots, so a find must beat those in the half frame behind it. */
static bool find_is_final(const struct wide_rx *rx)
{
	return rx->find.best.format &&
	       rx->search_from >
		       wide_line_ticks(&rx->line, rx->find.best.start_q16) + WIDE_FRAME_TICKS / 2;
}

/* The number of samples that it takes to read @symbols from @start_q16, at any drift. */
static int64_t read_due(const struct wide_rx *rx, int64_t start_q16, int symbols, bool split)
{
	const int64_t length_q16 =
		(int64_t)symbols * rx->line.wave.length * ((1 << 24) + HISTORY_CLOCK_DRIFT_Q24) >>
		8;

	return ((start_q16 + length_q16) >> 16) + LOOKAHEAD_SAMPLES + (split ? WIDE_SPLIT_TAIL : 0);
}

static int64_t work(void *receiver)
{
	struct wide_rx *rx = receiver;
	const struct wide_match *found = &rx->find.best;
	int64_t track_due = INT64_MAX, search_due = INT64_MAX;

	if (rx->tracking)
		track_due = read_due(rx, rx->track.start_q16, rx->peeked ? WIDE_SYMBOLS : 1,
				     rx->track.split);
	/* The track knows the channel better, so it goes first with a frame that both have. */
	if (find_is_final(rx))
		search_due = read_due(rx, MAX(found->start_q16, rx->find.second.start_q16),
				      WIDE_SYMBOLS, found->split || rx->find.second.split) +
			     to_samples(rx, 1);
	else if (rx->searching)
		search_due = to_samples(rx, rx->search_from + WIDE_SEARCH_READS);

	if (MIN(track_due, search_due) > rx->line.history.end)
		return MIN(track_due, search_due);
	if (track_due <= search_due && rx->peeked)
		receive_tracked(rx);
	else if (track_due <= search_due && !rx->until_review)
		review_split(rx);
	else if (track_due <= search_due)
		peek(rx);
	else if (find_is_final(rx))
		receive_found(rx);
	else
		search(rx);
	return 0;
}

static void push(void *receiver, const int16_t *samples, size_t count, bool rest)
{
	struct wide_rx *rx = receiver;

	receiver_feed(rx, rest ? NULL : work, &rx->line.history, samples, count);
}

static bool locked(const void *receiver)
{
	const struct wide_rx *rx = receiver;

	return !rx->searching;
}

static struct link_quality get_quality(const void *receiver)
{
	const struct wide_rx *rx = receiver;
	struct link_quality quality = { .carrier = now(rx) < rx->carrier_end,
					.frames = rx->dropouts.counts };

	if (!rx->track.format)
		return quality;
	quality.snr_db_q8 = rx->track.margin.snr_db_q8;
	quality.level_dbfs = fixed_round(2 * fixed_db_q8(MAX(rx->track.level, 1), 32768), 8);
	quality.drift_ppm = fixed_round(rx->track.drift_q24 * 1000000LL, 24);
	return quality;
}

static int margin(const void *receiver, enum mode_id mode)
{
	const struct wide_rx *rx = receiver;

	if (!rx->track.format)
		return LINK_NO_MARGIN;
	return wide_margin_predict(&rx->track.margin, rx->track.format,
				   &rx->formats[mode - WIDE_FIRST_MODE]);
}

const struct receiver_ops wide_receiver = {
	.create = create,
	.destroy = destroy,
	.listen = listen_for,
	.set_rate = set_rate,
	.push = push,
	.yield = yield,
	.locked = locked,
	.quality = get_quality,
	.margin = margin,
};
