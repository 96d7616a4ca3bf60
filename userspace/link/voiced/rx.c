// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver of the voiced modes. While frames arrive it follows their track. When one fails, the
 * track goes on by itself for a while, and the search runs beside it.
 */
#include <stdlib.h>

#include "link/dropouts.h"
#include "link/guess_budget.h"
#include "link/receiver.h"
#include "link/narrow/splice.h"
#include "link/voiced/code.h"
#include "modem/voiced/pitch.h"
#include "modem/voiced/track.h"

_Static_assert(SYLLABLE_SAMPLES == MODE_MAX_FRAME_TICKS, "a syllable is a frame");

/* The evidence that makes a frame all but certain, and that makes it worth a check. */
#define CERTAIN_BITS 20
#define PLAUSIBLE_BITS (-40)
/* The most guesses beyond the first, which keeps the slowest block short. */
#define LIST 256U

/* The least match of the pitch that is followed up, and that lets the other families rest. */
#define LEAST_MATCH_Q8 60
#define LEAST_OPENING_Q8 56

#define LOOK_BACK_FRAMES 4
/* A track is given up after so many frames that fail. */
#define MAX_UNHEARD 12
#define CARRIER_SAMPLES MS_TO_TICKS(500)
/* A tracked frame is read once this many samples past its end are there. */
#define LOOKAHEAD 4

struct voiced_rx {
	link_offer_fn offer;
	void *owner;
	unsigned int modes;
	struct conv_decoder *decoder;
	struct guess_budget budget;

	bool tracking;
	struct tune_track track; /* stands at the next frame */
	bool peeked; /* at that frame's opening */
	bool opens; /* as a voiced frame does, or not yet at all */
	int level;
	struct dropouts dropouts;

	bool searching;
	struct pitch_search search;
	int64_t seen_end; /* of the last frame that was accepted or all but certain */
	int64_t carrier_end;

	struct history history;
};

/* A reading, and a guess at its bytes. */
struct guess {
	struct tune_reading reading;
	enum mode_id mode;
	uint8_t bytes[CONV_MAX_BYTES];
};

static void *create(link_offer_fn offer, void *owner)
{
	struct voiced_rx *rx = calloc(1, sizeof(*rx));

	if (!rx)
		return NULL;
	rx->decoder = conv_create();
	if (!rx->decoder) {
		free(rx);
		return NULL;
	}
	rx->offer = offer;
	rx->owner = owner;
	rx->searching = true;
	pitch_init(&rx->search);
	history_init(&rx->history);
	return rx;
}

static void destroy(void *receiver)
{
	struct voiced_rx *rx = receiver;

	conv_destroy(rx->decoder);
	free(rx);
}

static void listen_for(void *receiver, unsigned int modes)
{
	struct voiced_rx *rx = receiver;

	rx->modes = modes;
}

/* Makes the likeliest guess at its reading, and returns the evidence. */
static int decode(struct voiced_rx *rx, struct guess *guess)
{
	int evidence;

	guess->mode = VOICED_MODE(guess->reading.timing.kind);
	evidence = voiced_decode(rx->decoder, guess->mode, guess->reading.slots.syllable,
				 &guess->reading.soft, guess->bytes);
	if (evidence >= CERTAIN_BITS)
		rx->carrier_end = rx->history.end + CARRIER_SAMPLES;
	return evidence;
}

/* Offers the guesses at the frame where @track stands. Leaves the accepted one in @guess. */
static bool offer_guesses(struct voiced_rx *rx, const struct tune_track *track, struct guess *guess)
{
	struct link_frame frame = { .start = MAX(tune_start(track), 0), .bytes = guess->bytes };
	const unsigned int spare = guess_budget_spare(&rx->budget, rx->history.end);
	enum link_verdict verdict;

	if (decode(rx, guess) < PLAUSIBLE_BITS || !(rx->modes & MODE_BIT(guess->mode)))
		return false;
	frame.mode = guess->mode;
	while ((verdict = rx->offer(rx->owner, &frame)) == LINK_WRONG) {
		if (frame.rank == MIN(spare, LIST) ||
		    !voiced_decode_next(rx->decoder, guess->mode, guess->bytes))
			break;
		frame.rank++;
	}
	rx->budget.spent += frame.rank;
	return verdict == LINK_ACCEPT;
}

static void learn(struct tune_track *track, const struct guess *guess)
{
	uint8_t digits[SYLLABLE_MAX_SLOTS];

	voiced_encode(guess->mode, guess->reading.slots.syllable, guess->bytes, digits);
	tune_learn(track, &guess->reading, digits);
}

static void search_from(struct voiced_rx *rx, int64_t end)
{
	rx->seen_end = end;
	pitch_restart(&rx->search, end - SPLICE_MAX_SAMPLES);
}

/* The frame at which @track stands has been accepted: follow that track. */
static void follow(struct voiced_rx *rx, const struct tune_track *track, const struct guess *guess)
{
	const int level = guess->reading.slots.level;

	rx->level = rx->tracking ? rx->level + (level - rx->level) / 8 : level;
	rx->track = *track;
	tune_move(&rx->track, 1);
	rx->tracking = rx->opens = true;
	rx->peeked = rx->searching = false;
	rx->carrier_end = rx->history.end + CARRIER_SAMPLES;
	search_from(rx, tune_start(&rx->track));
	dropouts_accept(&rx->dropouts, guess->mode, tune_start(&rx->track));
}

/* If the next frame does not open as it should, the other families must not wait for its end. */
static void peek(struct voiced_rx *rx)
{
	rx->peeked = true;
	rx->opens = pitch_opening_q8(&rx->search, &rx->history, rx->track.syllable,
				     tune_start(&rx->track)) >= LEAST_OPENING_Q8;
}

static void receive_tracked(struct voiced_rx *rx)
{
	struct guess guess;

	if (tune_read(&rx->track, &rx->history, &guess.reading) &&
	    offer_guesses(rx, &rx->track, &guess)) {
		learn(&rx->track, &guess);
		follow(rx, &rx->track, &guess);
		return;
	}
	tune_move(&rx->track, 1);
	rx->tracking = rx->track.unheard <= MAX_UNHEARD;
	rx->searching = true;
}

/* If the old track has the same syllable near that of @track, @reading takes the best of both. */
static bool mend_splice(const struct voiced_rx *rx, const struct tune_track *track,
			struct tune_reading *reading)
{
	struct tune_track old = rx->track;
	struct tune_reading before;

	if (!rx->tracking)
		return false;
	while (tune_start(&old) - tune_start(track) > SYLLABLE_SAMPLES / 2)
		tune_move(&old, -1);
	if (syllable_get(old.syllable) != reading->slots.syllable ||
	    llabs(tune_start(&old) - tune_start(track)) > SPLICE_MAX_SAMPLES ||
	    !tune_read(&old, &rx->history, &before))
		return false;
	tune_join(&before, reading);
	return true;
}

/* Tries the frames that were missed before the one of @found, until one is accepted. */
static bool look_back(struct voiced_rx *rx, const struct tune_track *found)
{
	for (int back = LOOK_BACK_FRAMES; back > 0; back--) {
		struct tune_track track = *found;
		struct guess guess;
		bool there;

		tune_move(&track, -back);
		if (tune_start(&track) < rx->seen_end - SPLICE_MAX_SAMPLES)
			continue;
		there = tune_read(&track, &rx->history, &guess.reading);
		there |= mend_splice(rx, &track, &guess.reading);
		if (there && offer_guesses(rx, &track, &guess)) {
			follow(rx, &track, &guess);
			return true;
		}
	}
	return false;
}

static void receive_found(struct voiced_rx *rx, const struct pitch_find *find)
{
	/* The drift of a track that was lost may be why it was lost. */
	struct tune_track track = { .syllable = find->syllable,
				    .middle_q16 = (find->start + SYLLABLE_SAMPLES / 2) * 65536,
				    .drift_q24 = rx->tracking ? rx->track.drift_q24 : 0 };
	struct guess guess;

	if (!tune_find(&track, &rx->history, &guess.reading))
		return;
	if (decode(rx, &guess) >= CERTAIN_BITS) {
		struct tune_track trained = track;

		learn(&trained, &guess);
		/* The track then comes to this frame by itself. */
		if (look_back(rx, &trained))
			return;
		rx->seen_end = tune_start(&track) + SYLLABLE_SAMPLES;
	}
	if (offer_guesses(rx, &track, &guess)) {
		learn(&track, &guess);
		follow(rx, &track, &guess);
	}
}

static void search(struct voiced_rx *rx)
{
	struct pitch_find find;

	pitch_step(&rx->search, &rx->history, &find);
	if (find.match_q8 >= LEAST_MATCH_Q8 &&
	    find.start >= rx->seen_end - SPLICE_MAX_SAMPLES - TUNE_FIND_REACH)
		receive_found(rx, &find);
}

static int64_t work(void *receiver)
{
	struct voiced_rx *rx = receiver;
	const int needed = rx->peeked ? SYLLABLE_SAMPLES + LOOKAHEAD : PITCH_OPENING_SAMPLES;
	const int64_t track_due = rx->tracking ? tune_start(&rx->track) + needed : INT64_MAX;
	const int64_t search_due = rx->searching ? pitch_due(&rx->search) : INT64_MAX;

	if (MIN(track_due, search_due) > rx->history.end)
		return MIN(track_due, search_due);
	if (search_due < track_due)
		search(rx);
	else if (rx->peeked)
		receive_tracked(rx);
	else
		peek(rx);
	return 0;
}

static void push(void *receiver, const int16_t *samples, size_t count, bool rest)
{
	struct voiced_rx *rx = receiver;

	receiver_feed(rx, rest ? NULL : work, &rx->history, samples, count);
}

static void yield(void *receiver, int64_t end)
{
	struct voiced_rx *rx = receiver;

	rx->tracking = false;
	rx->searching = true;
	search_from(rx, end);
}

static bool locked(const void *receiver)
{
	const struct voiced_rx *rx = receiver;

	return !rx->searching && rx->opens;
}

static struct link_quality get_quality(const void *receiver)
{
	const struct voiced_rx *rx = receiver;
	struct link_quality quality = { .carrier = rx->history.end < rx->carrier_end,
					.frames = rx->dropouts.counts };

	if (!rx->track.response.syllables)
		return quality;
	quality.snr_db_q8 = response_snr_db_q8(&rx->track.response);
	quality.level_dbfs = (int)fixed_round(2LL * fixed_db_q8(MAX(rx->level, 1), 32768), 8);
	quality.drift_ppm = (int)fixed_round(rx->track.drift_q24 * 1000000LL, 24);
	return quality;
}

/* The modes share their waveform, so each tells the other's margin as well as its own. */
static int margin(const void *receiver, enum mode_id mode)
{
	/* Where the speech codecs of the lab cost about 1 % of the frames. */
	static const int needed_db_q8[PHASE_KINDS] = { 45 * 256 / 10, 95 * 256 / 10 };
	const struct voiced_rx *rx = receiver;

	if (!rx->track.response.syllables)
		return LINK_NO_MARGIN;
	return response_snr_db_q8(&rx->track.response) - needed_db_q8[VOICED_KIND(mode)];
}

const struct receiver_ops voiced_receiver = {
	.create = create,
	.destroy = destroy,
	.listen = listen_for,
	.push = push,
	.yield = yield,
	.locked = locked,
	.quality = get_quality,
	.margin = margin,
};
