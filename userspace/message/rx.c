// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "message/index.h"
#include "message/keys.h"
#include "message/parity.h"
#include "message/rx.h"
#include "voice/conceal.h"
#include "voice/speech.h"

/* Silence behind the recording lets the link finish a search, and offer a frame at the very end. */
#define FLUSH_SAMPLES MS_TO_TICKS(200)

struct message_rx {
	enum message_kind kind;
	struct message_keys *keys;
	struct link_rx *link;
	struct message_report report;
	bool done;
	int64_t samples;

	uint8_t opening_frame[OPENING_FRAME_BYTES]; /* the latest */
	uint32_t training_frames;
	struct index_finder finder;

	struct parity_layout layout;
	uint8_t *bytes;
	bool *present;

	struct speech *speech;
	struct conceal conceal;
	uint32_t speech_frames; /* played or concealed so far */
	message_speech_fn play;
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
	const struct mode *mode = rx->finder.mode;
	int16_t samples[MODE_MAX_FRAME_TICKS];

	rx->speech_frames++;
	if (!rx->play)
		return;
	if (payload)
		speech_decode(rx->speech, mode->speech_rate, payload, samples, mode->frame_ticks);
	for (int i = 0; i < mode->frame_ticks; i++)
		samples[i] = payload ? conceal_pass(&rx->conceal, samples[i]) :
				       conceal_fill(&rx->conceal);
	rx->play(rx->owner, samples, mode->frame_ticks);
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
	rx->done = frame + 1 >= rx->layout.frames;
	if (frame >= rx->layout.frames)
		return;
	memcpy(rx->bytes + frame * rx->layout.frame_bytes, payload, rx->layout.frame_bytes);
	rx->present[frame] = true;
	rx->report.frames_ok++;
}

static void take_frame(void *owner, uint32_t index, const uint8_t *payload)
{
	struct message_rx *rx = owner;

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
		rx->layout = parity_layout(&rx->report.info);
		frames = rx->layout.frames + message_frames(mode, MESSAGE_DATA_TAIL_SAMPLES);
	} else {
		frames = message_max_speech_frames(mode) +
			 message_frames(mode, MESSAGE_SPEECH_TAIL_SAMPLES);
	}
	message_keys_use(rx->keys, mode);
	rx->training_frames = message_frames(mode, MESSAGE_TRAINING_SAMPLES);
	rx->finder = (struct index_finder){
		.cipher = rx->keys->cipher,
		.mode = mode_get(mode),
		.limit = rx->training_frames + frames,
		.deliver = take_frame,
		.owner = rx,
	};
	link_rx_listen(rx->link, MODE_BIT(MODE_700) | MODE_BIT(mode));
	note(rx, MESSAGE_INCOMPLETE);
}

/* Whatever is wrong with this opening, the right one may still follow in the recording. */
static void try_opening(struct message_rx *rx, const uint8_t *frame)
{
	struct message_info info;
	struct opening opening;

	note(rx, MESSAGE_NO_OPENING);
	if (!opening_from_frames(&opening, rx->opening_frame, frame))
		return;
	message_keys_derive(rx->keys, &opening);
	if (!secret_equal(opening.check, rx->keys->derived.check, sizeof(opening.check))) {
		note(rx, MESSAGE_WRONG_KEY);
	} else if (!opening_parse(&opening, &info)) {
		note(rx, MESSAGE_OTHER_VERSION);
	} else {
		rx->report.info = info;
		note(rx, MESSAGE_WRONG_KIND);
		if (info.kind == rx->kind)
			start_message(rx);
	}
}

static bool offer_opening(struct message_rx *rx, const struct link_frame *frame)
{
	int number = opening_frame_number(frame->bytes);

	if (number == -EPROTONOSUPPORT)
		note(rx, MESSAGE_OTHER_VERSION);
	if (number < 0)
		return false;
	if (!is_open(rx))
		try_opening(rx, frame->bytes);
	memcpy(rx->opening_frame, frame->bytes, OPENING_FRAME_BYTES);
	rx->finder.next_start = (int64_t)frame->start +
				(MESSAGE_OPENING_FRAMES - number) * mode_get(MODE_700)->frame_ticks;
	return true;
}

static enum link_verdict offer(void *owner, const struct link_frame *frame)
{
	struct message_rx *rx = owner;
	bool in_opening = !rx->finder.next;

	if (rx->done)
		return LINK_DROP;
	if (in_opening && frame->mode == MODE_700 && offer_opening(rx, frame))
		return LINK_ACCEPT;
	if (!is_open(rx) || frame->mode != rx->report.info.mode || !index_offer(&rx->finder, frame))
		return LINK_WRONG;
	if (in_opening)
		link_rx_listen(rx->link, MODE_BIT(frame->mode));
	return LINK_ACCEPT;
}

/* Room for the largest message. Pages that a smaller one leaves alone cost nothing. */
static bool allocate_data(struct message_rx *rx)
{
	struct message_info info = { .parity = MESSAGE_MAX_PARITY, .length = MESSAGE_MAX_BYTES };
	size_t frames = 0, bytes = 0;

	for (info.mode = 0; info.mode < NARROW_MODE_COUNT; info.mode++) {
		struct parity_layout layout = parity_layout(&info);
		/* Rounding can give a slightly shorter message more parity. */
		size_t most = layout.frames + layout.groups;

		frames = MAX(frames, most);
		bytes = MAX(bytes, most * layout.frame_bytes);
	}
	rx->bytes = calloc(bytes, 1);
	rx->present = calloc(frames, sizeof(*rx->present));
	return rx->bytes && rx->present;
}

struct message_rx *message_rx_create(const struct key *key, enum message_kind kind,
				     message_speech_fn play, void *owner)
{
	struct message_rx *rx = calloc(1, sizeof(*rx));

	if (!rx)
		return NULL;
	rx->kind = kind;
	rx->play = play;
	rx->owner = owner;
	rx->keys = message_keys_create(key);
	rx->link = link_rx_create(offer, rx);
	conceal_init(&rx->conceal, NARROW_RATE);
	if (play)
		rx->speech = speech_create(NARROW_RATE);
	if (!rx->keys || !rx->link || (play && !rx->speech) ||
	    (kind == MESSAGE_DATA && !allocate_data(rx))) {
		message_rx_destroy(rx);
		return NULL;
	}
	link_rx_listen(rx->link, MODE_BIT(MODE_700));
	return rx;
}

void message_rx_destroy(struct message_rx *rx)
{
	if (!rx)
		return;
	if (rx->bytes)
		secret_wipe(rx->bytes, rx->layout.frames * rx->layout.frame_bytes);
	free(rx->bytes);
	free(rx->present);
	speech_destroy(rx->speech);
	if (rx->link)
		link_rx_destroy(rx->link);
	message_keys_destroy(rx->keys);
	secret_wipe(rx, sizeof(*rx));
	free(rx);
}

bool message_rx_push(struct message_rx *rx, const int16_t *samples, size_t count)
{
	/* In small steps, so that tag checks are earned as they are needed. */
	while (count && !rx->done) {
		size_t step = MIN(count, MODE_MAX_FRAME_TICKS);

		tag_budget_earn(&rx->finder.budget, TICKS_TO_US(step));
		link_rx_push(rx->link, samples, step);
		rx->samples += (int64_t)step;
		samples += step;
		count -= step;
	}
	return !rx->done;
}

static enum message_result check_data(struct message_rx *rx)
{
	uint32_t length = rx->report.info.length;
	uint8_t tag[MESSAGE_TAG_BYTES];

	for (uint32_t frame = 0; frame < rx->layout.content_frames; frame++)
		if (!rx->present[frame])
			return MESSAGE_INCOMPLETE;
	message_keys_tag(rx->keys, rx->bytes, length, tag);
	return secret_equal(tag, rx->bytes + length, sizeof(tag)) ? MESSAGE_COMPLETE :
								    MESSAGE_ALTERED;
}

static void finish_data(struct message_rx *rx, int64_t recorded)
{
	int64_t frames_left = rx->training_frames + rx->layout.frames - rx->finder.next;

	rx->report.frames_lost = rx->layout.frames - rx->report.frames_ok;
	rx->report.cut_short =
		!rx->done &&
		rx->finder.next_start + frames_left * rx->finder.mode->frame_ticks > recorded;
	rx->report.result = check_data(rx);
	if (rx->report.result == MESSAGE_COMPLETE)
		return;
	parity_repair(&rx->layout, rx->bytes, rx->present);
	rx->report.result = check_data(rx);
}

struct message_report message_rx_finish(struct message_rx *rx)
{
	static const int16_t silence[FLUSH_SAMPLES];
	int64_t recorded = rx->samples;

	message_rx_push(rx, silence, ARRAY_SIZE(silence));
	if (is_open(rx) && rx->kind == MESSAGE_DATA) {
		finish_data(rx, recorded);
	} else if (is_open(rx)) {
		rx->report.frames_lost = rx->speech_frames - rx->report.frames_ok;
		rx->report.cut_short = !rx->done;
	}
	return rx->report;
}

const uint8_t *message_rx_data(const struct message_rx *rx)
{
	return rx->bytes;
}

bool message_rx_next_missing(const struct message_rx *rx, struct message_range *range)
{
	size_t size = rx->layout.frame_bytes, length = rx->report.info.length;
	size_t from = range->offset + range->length, to;

	while (from < length && rx->present[from / size])
		from += size;
	to = from;
	while (to < length && !rx->present[to / size])
		to += size;
	if (from >= length)
		return false;
	*range = (struct message_range){ from, MIN(to, length) - from };
	return true;
}
