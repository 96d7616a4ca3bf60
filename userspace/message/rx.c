// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "message/assembly.h"
#include "message/better_mode.h"
#include "message/envelope.h"
#include "message/index.h"
#include "message/keys.h"
#include "message/pace.h"
#include "message/rx.h"
#include "voice/conceal.h"
#include "voice/speech.h"

/* Silence behind the recording lets the link finish a search, and offer a frame at the very end. */
#define FLUSH_TICKS MS_TO_TICKS(200)
#define STEP_TICKS MS_TO_TICKS(160)

/* Speech is incomplete if it lacks more than one frame in so many. */
#define MISSING_SHARE 10
/* The longest period of the paper's silences that is looked for. */
#define MOST_SILENCE_PERIOD 32

/* A line is too poor if it loses more than one frame in so many, in at least so many places. */
#define POOR_SHARE 10
#define POOR_GAPS 3
/* Or if it gives less than a run of frames, though an opening was heard nearly to its end. */
#define LEAST_RUN_TICKS MS_TO_TICKS(480)
#define OPENING_END_TICKS (4 * MESSAGE_OPENING_FRAME_TICKS)

struct message_rx {
	enum message_kind kind;
	struct message_keys *keys; /* of this message */
	/* To try an opening. The first may be NULL. */
	struct message_keys *shared_keys, *envelope_keys;
	struct envelope_reader *reader;
	int64_t addressed_start; /* of the reader's opening */
	struct link_rx *link;
	struct message_report report;
	bool done; /* with this message's frames */
	int rate;
	int64_t samples;
	struct pace pace;

	struct opening opening;
	uint8_t opening_frame[OPENING_FRAME_BYTES]; /* the latest */
	struct link_quality opening_quality;
	int64_t opening_end; /* where it is due */
	int64_t heard_end; /* of the last frame that belongs to this message */

	uint32_t training_frames;
	struct index_finder finder;
	uint32_t delivered, gaps; /* with the training */
	uint32_t expected; /* the index that would make no gap */

	struct assembly data;

	struct speech *narrow_speech, *wide_speech;
	struct speech *speech; /* the one of the two that the mode needs */
	struct conceal conceal;
	uint32_t speech_frames; /* played or concealed so far */
	uint64_t heard_periods; /* bit N: a frame came that a silence of period N would replace */
	message_speech_fn play;
	message_welcome_fn welcome; /* or NULL, for anyone */
	void *owner;
};

static void note(struct message_rx *rx, enum message_result result)
{
	rx->report.result = MAX(rx->report.result, result);
}

static bool is_open(const struct message_rx *rx)
{
	return rx->report.result >= MESSAGE_INCOMPLETE;
}

/* With no @payload, the frame is concealed. */
static void play_frame(struct message_rx *rx, const uint8_t *payload)
{
	const enum mode_id mode = rx->report.info.mode;
	const size_t count = message_speech_samples(mode);
	int16_t samples[MODE_MAX_FRAME_TICKS];
	bool decoded;

	rx->speech_frames++;
	if (!rx->play)
		return;
	if (payload)
		speech_decode(rx->speech, mode_get(mode)->speech_rate, payload, samples, count);
	decoded = payload || speech_conceal(rx->speech, samples, count);
	for (size_t i = 0; i < count; i++)
		samples[i] = decoded ? conceal_pass(&rx->conceal, samples[i]) :
				       conceal_fill(&rx->conceal);
	rx->play(rx->owner, message_speech_rate(mode), samples, count);
	secret_wipe(samples, sizeof(samples));
}

static void conceal_until(struct message_rx *rx, uint32_t frame)
{
	if (rx->play && rx->speech_frames < frame)
		speech_note_gap(rx->speech);
	while (rx->speech_frames < frame)
		play_frame(rx, NULL);
}

static void take_speech(struct message_rx *rx, uint32_t frame, const uint8_t *payload)
{
	uint32_t frames;

	if (message_keys_is_end(rx->keys, payload, &frames)) {
		/* In a paper mode the number may be damaged. */
		conceal_until(rx, MIN(frames, frame));
		note(rx, MESSAGE_COMPLETE);
		rx->done = true;
		return;
	}
	conceal_until(rx, frame);
	play_frame(rx, payload);
	rx->report.frames_ok++;
}

static void take_data(struct message_rx *rx, uint32_t frame, const uint8_t *payload)
{
	rx->done = frame + 1 >= rx->data.layout.frames;
	if (frame >= rx->data.layout.frames)
		return;
	assembly_put(&rx->data, frame, payload);
	rx->report.frames_ok++;
}

static void take_frame(void *owner, uint32_t index, const uint8_t *payload)
{
	struct message_rx *rx = owner;

	rx->delivered++;
	rx->gaps += index != rx->expected;
	rx->expected = index + 1;
	for (int period = 2; period <= MOST_SILENCE_PERIOD; period++)
		rx->heard_periods |= (uint64_t)(rx->expected % period == 0) << period;
	if (index < rx->training_frames || rx->done)
		return;
	(rx->kind == MESSAGE_DATA ? take_data : take_speech)(rx, index - rx->training_frames,
							     payload);
}

static void start_message(struct message_rx *rx)
{
	enum mode_id mode = rx->report.info.mode;
	uint32_t frames;

	if (rx->kind == MESSAGE_DATA) {
		rx->data.layout = parity_layout(&rx->report.info);
		frames = rx->data.layout.frames + message_frames(mode, MESSAGE_DATA_TAIL_TICKS);
	} else {
		frames = message_max_speech_frames(mode) +
			 message_frames(mode, MESSAGE_SPEECH_TAIL_TICKS);
	}
	message_keys_use(rx->keys, mode);
	rx->training_frames = message_frames(mode, MESSAGE_TRAINING_TICKS);
	rx->finder = (struct index_finder){
		.cipher = rx->keys->cipher,
		.mode = mode_get(mode),
		.limit = rx->training_frames + frames,
		.deliver = take_frame,
		.owner = rx,
	};
	rx->speech = message_speech_rate(mode) == NARROW_RATE ? rx->narrow_speech : rx->wide_speech;
	conceal_init(&rx->conceal, message_speech_rate(mode));
	link_rx_listen(rx->link, MESSAGE_OPENING_MODES | MODE_BIT(mode));
	note(rx, MESSAGE_INCOMPLETE);
}

/* Returns what stands against @opening, or MESSAGE_INCOMPLETE. */
static enum message_result judge_opening(const struct message_rx *rx, struct message_keys *keys,
					 const struct opening *opening, struct message_info *info)
{
	if (!keys)
		return MESSAGE_WRONG_KEY;
	message_keys_derive(keys, opening);
	if (!secret_equal(opening->check, keys->derived.check, sizeof(opening->check)))
		return MESSAGE_WRONG_KEY;
	if (!opening_parse(opening, info))
		return MESSAGE_OTHER_VERSION;
	if (info->recipients && rx->welcome && !rx->welcome(rx->owner, &rx->reader->sender))
		return MESSAGE_UNWELCOME;
	return info->kind == rx->kind ? MESSAGE_INCOMPLETE : MESSAGE_WRONG_KIND;
}

/*
 * Whatever is wrong with this opening, the right one may still follow in the recording. A further
 * one may also be of the same message, played once more.
 */
static void try_opening(struct message_rx *rx, struct message_keys *keys,
			const struct opening *opening, int64_t start)
{
	const int64_t before = start - MESSAGE_OPENING_FRAME_TICKS;
	struct message_info info;
	const enum message_result result = judge_opening(rx, keys, opening, &info);

	if (is_open(rx)) {
		if (result == MESSAGE_INCOMPLETE) {
			rx->report.next = MAX(before, rx->heard_end);
			rx->done = true;
		}
		return;
	}
	note(rx, result);
	if (result < MAX(MESSAGE_UNWELCOME, rx->report.result))
		return;
	rx->report.sender = info.recipients ? rx->reader->sender : (struct key){ 0 };
	if (result < MESSAGE_WRONG_KIND)
		return;
	rx->report.info = info;
	if (result < MESSAGE_INCOMPLETE)
		return;
	rx->opening = *opening;
	rx->keys->derived = keys->derived;
	rx->report.start = MAX(before, 0);
	start_message(rx);
}

static bool is_in_own_opening(const struct message_rx *rx, const struct opening *opening)
{
	return is_open(rx) && !rx->delivered && !memcmp(opening, &rx->opening, sizeof(*opening));
}

static int64_t training_start(const struct message_rx *rx)
{
	return rx->opening_end + message_lead_ticks(rx->report.info.mode);
}

/* Takes frame @number of this message's opening and envelopes. */
static void follow_opening(struct message_rx *rx, const struct link_frame *frame, int number)
{
	const int64_t left = ((int64_t)message_opening_frames(&rx->report.info) - number) *
			     MESSAGE_OPENING_FRAME_TICKS;

	rx->opening_end = (int64_t)frame->start + left;
	rx->finder.next_start = training_start(rx);
	rx->heard_end = (int64_t)frame->start + MESSAGE_OPENING_FRAME_TICKS;
	pace_place(&rx->pace, -left, (int64_t)frame->start);
	rx->opening_quality = link_rx_quality(rx->link);
}

static bool offer_opening(struct message_rx *rx, const struct link_frame *frame)
{
	const int number = opening_frame_number(frame->bytes);
	const int64_t start = (int64_t)frame->start - (int64_t)number * MESSAGE_OPENING_FRAME_TICKS;
	struct message_info info;
	struct opening opening;
	bool whole;

	if (number == -EPROTONOSUPPORT)
		note(rx, MESSAGE_OTHER_VERSION);
	if (number < 0)
		return false;
	note(rx, MESSAGE_NO_OPENING);
	whole = opening_from_frames(&opening, rx->opening_frame, frame->bytes);
	memcpy(rx->opening_frame, frame->bytes, OPENING_FRAME_BYTES);
	if (!whole)
		return true;

	if (opening_parse(&opening, &info) && info.recipients) {
		envelope_reader_expect(rx->reader, &opening, info.recipients);
		rx->addressed_start = start;
	} else if (frame->bytes[0] >> 4 != MESSAGE_ADDRESSED_VERSION &&
		   !is_in_own_opening(rx, &opening)) {
		try_opening(rx, rx->shared_keys, &opening, start);
	}
	if (is_in_own_opening(rx, &opening))
		follow_opening(rx, frame, number);
	return true;
}

static bool offer_envelope(struct message_rx *rx, const struct link_frame *frame)
{
	struct envelope_reader *reader = rx->reader;
	const bool was_opened = reader->opened;
	const int number = envelope_reader_take(reader, frame->bytes);

	if (number < 0)
		return false;
	if (reader->refused == (1U << reader->count) - 1)
		note(rx, MESSAGE_WRONG_RECIPIENT);
	if (reader->opened && !was_opened && !is_in_own_opening(rx, &reader->opening)) {
		rx->envelope_keys->shared = reader->message_key;
		try_opening(rx, rx->envelope_keys, &reader->opening, rx->addressed_start);
	}
	if (is_in_own_opening(rx, &reader->opening))
		follow_opening(rx, frame, MESSAGE_OPENING_FRAMES + number);
	return true;
}

static bool offer_content(struct message_rx *rx, const struct link_frame *frame)
{
	if (!is_open(rx) || rx->done || frame->mode != rx->report.info.mode ||
	    !index_offer(&rx->finder, frame))
		return false;
	rx->heard_end = rx->finder.next_start;
	/* In a paper mode, data may wait for silences. */
	if (!rx->finder.mode->paper || rx->kind == MESSAGE_SPEECH)
		pace_place(&rx->pace,
			   message_lead_ticks(frame->mode) +
				   (int64_t)rx->finder.next * rx->finder.mode->frame_ticks,
			   rx->heard_end);
	if (rx->done)
		link_rx_listen(rx->link, MESSAGE_OPENING_MODES);
	return true;
}

static enum link_verdict offer(void *owner, const struct link_frame *frame)
{
	struct message_rx *rx = owner;

	if (rx->report.next)
		return LINK_DROP;
	if (!((MODE_BIT(frame->mode) & MESSAGE_OPENING_MODES) &&
	      (offer_opening(rx, frame) || offer_envelope(rx, frame))) &&
	    !offer_content(rx, frame))
		return LINK_WRONG;
	pace_note(&rx->pace, frame);
	return LINK_ACCEPT;
}

struct message_rx *message_rx_create(const struct key *key, const struct key *identity,
				     enum message_kind kind, message_speech_fn play, void *owner)
{
	struct message_rx *rx = calloc(1, sizeof(*rx));

	if (!rx)
		return NULL;
	rx->kind = kind;
	rx->play = play;
	rx->owner = owner;
	rx->keys = message_keys_create(NULL);
	rx->shared_keys = key ? message_keys_create(key) : NULL;
	rx->envelope_keys = message_keys_create(NULL);
	rx->reader = envelope_reader_create(identity);
	rx->link = link_rx_create(offer, rx);
	rx->rate = NARROW_RATE;
	if (play) {
		rx->narrow_speech = speech_create(NARROW_RATE);
		rx->wide_speech = speech_create(MESSAGE_OPUS_RATE);
	}
	if (!rx->keys || (key && !rx->shared_keys) || !rx->envelope_keys || !rx->reader ||
	    !rx->link || (play && (!rx->narrow_speech || !rx->wide_speech)) ||
	    (kind == MESSAGE_DATA && !assembly_allocate(&rx->data))) {
		message_rx_destroy(rx);
		return NULL;
	}
	link_rx_listen(rx->link, MESSAGE_OPENING_MODES);
	return rx;
}

void message_rx_destroy(struct message_rx *rx)
{
	if (!rx)
		return;
	assembly_free(&rx->data);
	speech_destroy(rx->narrow_speech);
	speech_destroy(rx->wide_speech);
	link_rx_destroy(rx->link);
	message_keys_destroy(rx->keys);
	message_keys_destroy(rx->shared_keys);
	message_keys_destroy(rx->envelope_keys);
	envelope_reader_destroy(rx->reader);
	secret_wipe(rx, sizeof(*rx));
	free(rx);
}

void message_rx_screen(struct message_rx *rx, message_welcome_fn welcome)
{
	rx->welcome = welcome;
}

void message_rx_set_rate(struct message_rx *rx, int rate)
{
	rx->rate = rate;
	link_rx_set_rate(rx->link, rate);
}

bool message_rx_push(struct message_rx *rx, const int16_t *samples, size_t count)
{
	/* In small steps, so that tag checks are earned as they are needed. */
	while (count && !rx->report.next) {
		size_t step = MIN(count, (size_t)TICKS_TO_SAMPLES(STEP_TICKS, rx->rate));

		tag_budget_earn(&rx->finder.budget, (int64_t)step * 1000000 / rx->rate);
		link_rx_push(rx->link, samples, step);
		rx->samples += (int64_t)step;
		samples += step;
		count -= step;
	}
	return !rx->report.next;
}

const struct message_info *message_rx_info(const struct message_rx *rx)
{
	return is_open(rx) ? &rx->report.info : NULL;
}

static void finish_data(struct message_rx *rx, int64_t recorded)
{
	int64_t frames_left = rx->training_frames + rx->data.layout.frames - rx->finder.next;

	rx->report.frames_lost = rx->data.layout.frames - rx->report.frames_ok;
	rx->report.cut_short =
		frames_left > 0 &&
		rx->finder.next_start + frames_left * rx->finder.mode->frame_ticks > recorded;
	rx->report.result = assembly_finish(&rx->data, rx->keys, rx->report.info.length);
}

/* Frames that the sender has left silent, as the paper does, are not missing. */
static void finish_speech(struct message_rx *rx)
{
	struct message_report *report = &rx->report;
	const int period = __builtin_ctzll(~(rx->heard_periods | 3));
	uint32_t sent = rx->speech_frames;

	if (rx->finder.mode->paper && period <= MOST_SILENCE_PERIOD)
		sent -= DIV_ROUND_UP(sent, period);
	report->frames_lost = rx->speech_frames - report->frames_ok;
	report->has_end = report->result == MESSAGE_COMPLETE;
	report->cut_short = !report->has_end && !report->too_poor;
	if (!report->frames_ok || report->frames_ok < sent - sent / MISSING_SHARE)
		report->result = MESSAGE_INCOMPLETE;
}

/* Tells a line that spoils frames from one that stops, or has a gap. */
static void judge_line(struct message_rx *rx, int64_t recorded)
{
	struct message_report *report = &rx->report;
	const uint32_t lost = rx->expected - rx->delivered;
	const bool scarce = rx->delivered < message_frames(report->info.mode, LEAST_RUN_TICKS);

	if (scarce)
		report->too_poor = rx->heard_end + OPENING_END_TICKS >= rx->opening_end &&
				   recorded >= training_start(rx) + MESSAGE_TRAINING_TICKS;
	else
		report->too_poor = rx->gaps >= POOR_GAPS && lost * POOR_SHARE > rx->expected;
	report->better_mode = better_mode(report->info.mode, &rx->opening_quality,
					  !scarce && lost < rx->delivered);
}

struct message_report message_rx_finish(struct message_rx *rx)
{
	static const int16_t silence[FLUSH_TICKS];
	const int samples_per_tick = TICKS_TO_SAMPLES(1, rx->rate);
	int64_t recorded = rx->samples / samples_per_tick;

	for (int i = 0; i < samples_per_tick; i++)
		message_rx_push(rx, silence, ARRAY_SIZE(silence));
	rx->report.clock_ppm = pace_ppm(&rx->pace);
	if (!is_open(rx))
		return rx->report;
	if (rx->report.next)
		recorded = rx->report.next;
	judge_line(rx, recorded);
	rx->report.retimed = pace_is_retimed(&rx->pace);
	if (rx->kind == MESSAGE_DATA)
		finish_data(rx, recorded);
	else
		finish_speech(rx);
	return rx->report;
}

const uint8_t *message_rx_data(const struct message_rx *rx)
{
	return rx->data.bytes;
}

bool message_rx_next_missing(const struct message_rx *rx, struct message_range *range)
{
	return assembly_next_missing(&rx->data, rx->report.info.length, range);
}
