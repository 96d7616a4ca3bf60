// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/talk.h"
#include "call/adapt.h"
#include "call/opener.h"
#include "call/sealer.h"
#include "voice/capture.h"
#include "voice/playback.h"

/* It lies in locked memory, for the two payloads' sake. */
struct talk {
	const struct call_config *config;
	struct capture *capture;
	struct playback *playback;
	struct sealer sealer;
	struct opener opener;
	struct adapt adapt;
	enum mode_id first_sent, first_heard;
	bool started;
	bool unmeasured; /* the link's view of the last frame accepted has not been taken */

	uint8_t coded[MODE_MAX_PAYLOAD_BYTES];
	struct opened_frame opened;
};

struct talk *talk_create(const struct call_config *config)
{
	const bool paper = call_is_paper(config);
	const struct cleanup_options options = {
		.echo = config->echo_cancel,
		.denoise = config->denoise,
		.gain = config->gain_control,
	};
	struct talk *talk = secret_alloc(sizeof(*talk));

	if (!talk)
		return NULL;
	talk->config = config;
	talk->capture = capture_create(config->voice_rate, &options);
	talk->playback = playback_create(config->voice_rate);
	if (!talk->capture || !talk->playback || keyring_init(&talk->sealer.keys, paper) ||
	    keyring_init(&talk->opener.keys, paper)) {
		talk_destroy(talk);
		return NULL;
	}
	talk_set_line_rates(talk, NARROW_RATE, NARROW_RATE);
	return talk;
}

void talk_destroy(struct talk *talk)
{
	if (!talk)
		return;
	capture_destroy(talk->capture);
	playback_destroy(talk->playback);
	keyring_release(&talk->sealer.keys);
	keyring_release(&talk->opener.keys);
	secret_free(talk);
}

void talk_set_first_modes(struct talk *talk, enum mode_id sent, enum mode_id heard)
{
	talk->first_sent = sent;
	talk->first_heard = heard;
}

void talk_start(struct talk *talk, const struct handshake_result *result)
{
	const struct adapt_terms terms = {
		.mode = talk->config->mode,
		.extended = result->extended,
		.modes = result->modes | MODES_BASIC,
		.first_sent = talk->first_sent,
		.first_heard = talk->first_heard,
	};

	sealer_start(&talk->sealer, &result->keys.send, terms.extended);
	opener_start(&talk->opener, &result->keys.receive, terms.extended);
	adapt_start(&talk->adapt, &terms);
	talk->unmeasured = false;
	talk->started = true;
}

bool talk_started(const struct talk *talk)
{
	return talk->started;
}

void talk_stop(struct talk *talk)
{
	if (!talk->started)
		return;
	talk->started = false;
	keyring_forget(&talk->sealer.keys);
	keyring_forget(&talk->opener.keys);
	secret_wipe(talk->coded, sizeof(talk->coded));
	secret_wipe(&talk->opened, sizeof(talk->opened));
	capture_forget(talk->capture);
	playback_forget(talk->playback);
}

void talk_reset_counts(struct talk *talk)
{
	talk->opener.frames_ok = 0;
	talk->opener.frames_lost = 0;
}

void talk_set_line_rates(struct talk *talk, int in_rate, int out_rate)
{
	adapt_set_rates(&talk->adapt, in_rate, out_rate);
}

void talk_set_echo_delay(struct talk *talk, int ms)
{
	capture_set_echo_delay(talk->capture, ms);
}

void talk_tick(struct talk *talk)
{
	opener_tick(&talk->opener, CALL_BLOCK_TICKS);
}

bool talk_is_echo(const struct talk *talk, const uint8_t *frame)
{
	return sealer_made(&talk->sealer, frame);
}

void talk_get_status(const struct talk *talk, struct call_status *status)
{
	const bool heard = talk->started && talk->opener.end;

	status->tx_mode = talk->started ? (int)adapt_tx_mode(&talk->adapt) : CALL_NO_MODE;
	status->rx_mode = heard ? (int)adapt_rx_mode(&talk->adapt) : CALL_NO_MODE;
	status->frames_ok = talk->opener.frames_ok;
	status->frames_lost = talk->opener.frames_lost;
}

void talk_get_symptoms(const struct talk *talk, struct symptoms *symptoms)
{
	symptoms->keyed = talk->started;
	if (talk->started)
		adapt_get_symptoms(&talk->adapt, symptoms);
}

static void observe(const struct talk *talk, const struct call_frame *frame)
{
	if (talk->config->observe)
		talk->config->observe(talk->config->owner, frame);
}

void talk_capture(struct talk *talk, const int16_t *mic, const int16_t *speaker)
{
	capture_add(talk->capture, mic, speaker);
}

/*
 * A frame holds the speech that ends where the frame starts. So a change to a shorter frame skips
 * some speech, and one to a longer frame repeats some, which play-out leaves out.
 */
bool talk_next_frame(struct talk *talk, enum mode_id *id, uint8_t *frame)
{
	const int every = talk->config->silence_every;
	unsigned int control;
	struct call_frame sent = { .sent = true,
				   .mode = adapt_next(&talk->adapt, &control),
				   .payload = talk->coded };
	const struct mode *mode = mode_get(sent.mode);

	*id = sent.mode;
	capture_encode(talk->capture, mode->speech_rate, TICKS_TO_MS(mode->frame_ticks),
		       talk->coded);
	sent.index = sealer_seal(&talk->sealer, sent.mode, control, talk->coded, frame);
	if (mode->paper && every >= 2 && (sent.index + 1) % every == 0)
		return false;
	observe(talk, &sent);
	return true;
}

bool talk_is_climbing(const struct talk *talk, enum mode_id id)
{
	return talk->started && adapt_is_climbing(&talk->adapt, id);
}

void talk_expect(struct talk *talk, uint64_t start)
{
	opener_expect(&talk->opener, start);
}

static void measure(struct talk *talk, const struct link_rx *rx)
{
	struct sounding sounding = { 0 };

	if (!talk->unmeasured)
		return;
	talk->unmeasured = false;
	sounding.mode = talk->opener.mode;
	sounding.quality = link_rx_quality(rx);
	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		sounding.margins[id] = link_rx_margin(rx, id);
	adapt_measure(&talk->adapt, &sounding);
}

static void play(struct talk *talk, enum mode_id id, const struct opened_frame *opened)
{
	const struct mode *mode = mode_get(id);

	playback_put(talk->playback, TICKS_TO_MS(opened->index * index_step(id)), mode->speech_rate,
		     TICKS_TO_MS(mode->frame_ticks), opened->payload);
	observe(talk, &(const struct call_frame){
			      .mode = id, .index = opened->index, .payload = opened->payload });
}

enum link_verdict talk_offer(struct talk *talk, const struct link_rx *rx,
			     const struct link_frame *frame)
{
	struct opened_frame *opened = &talk->opened;
	enum link_verdict verdict;

	/* One block may bring several frames. */
	measure(talk, rx);
	verdict = opener_open(&talk->opener, frame, opened);
	if (verdict != LINK_ACCEPT)
		return verdict;
	talk->unmeasured = true;
	if (adapt_hear(&talk->adapt, frame->mode, opened->control, opened->lost_before))
		play(talk, frame->mode, opened);
	return LINK_ACCEPT;
}

void talk_judge(struct talk *talk, const struct link_rx *rx, struct line_signs signs)
{
	measure(talk, rx);
	adapt_tick(&talk->adapt, CALL_BLOCK_TICKS, signs);
	opener_count_overdue(&talk->opener);
}

void talk_play(struct talk *talk, int16_t *speaker)
{
	playback_get(talk->playback, speaker);
}
