// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/adapt.h"
#include "call/opener.h"
#include "call/sealer.h"
#include "call/talk.h"
#include "voice/capture.h"
#include "voice/playback.h"

struct talk {
	const struct call_config *config;
	struct capture *capture;
	struct playback *playback;
	int in_rate, out_rate;
	struct sealer sealer;
	struct opener opener;

	bool started;
	struct adapt adapt;
	enum mode_id best_mode;
	enum mode_id tx_mode;

	/* Speech, here to be in locked memory. */
	struct {
		uint8_t coded[MODE_MAX_PAYLOAD_BYTES];
		struct opened_frame opened;
	} plain;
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

static enum mode_id choose_mode(const struct talk *talk)
{
	if (talk->config->mode == CALL_MODE_AUTO)
		return talk->adapt.send;
	return talk->config->mode;
}

void talk_start(struct talk *talk, const struct handshake_result *result)
{
	const struct noise_result *keys = &result->keys;

	sealer_start(&talk->sealer, &keys->send);
	opener_start(&talk->opener, &keys->receive);
	talk->adapt = (struct adapt){ 0 };
	talk->tx_mode = choose_mode(talk);
	talk->started = true;
}

bool talk_started(const struct talk *talk)
{
	return talk->started;
}

void talk_set_line_rates(struct talk *talk, int in_rate, int out_rate)
{
	talk->in_rate = in_rate;
	talk->out_rate = out_rate;
}

void talk_set_echo_delay(struct talk *talk, int ms)
{
	capture_set_echo_delay(talk->capture, ms);
}

void talk_stop(struct talk *talk)
{
	if (!talk->started)
		return;
	talk->started = false;
	keyring_forget(&talk->sealer.keys);
	keyring_forget(&talk->opener.keys);
	secret_wipe(&talk->plain, sizeof(talk->plain));
	capture_forget(talk->capture);
	playback_forget(talk->playback);
}

void talk_reset_counts(struct talk *talk)
{
	talk->opener.frames_ok = 0;
	talk->opener.frames_lost = 0;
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
	status->tx_mode = talk->started ? (int)talk->tx_mode : CALL_NO_MODE;
	status->rx_mode = talk->started && talk->opener.end ? (int)talk->opener.mode : CALL_NO_MODE;
	status->frames_ok = talk->opener.frames_ok;
	status->frames_lost = talk->opener.frames_lost;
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
	const struct mode *mode = mode_get(choose_mode(talk));
	int every = talk->config->silence_every;
	struct call_frame sent = { .sent = true, .payload = talk->plain.coded };

	talk->tx_mode = choose_mode(talk);
	*id = talk->tx_mode;
	capture_encode(talk->capture, mode->speech_rate, TICKS_TO_MS(mode->frame_ticks),
		       talk->plain.coded);
	sent.mode = *id;
	sent.index = sealer_seal(&talk->sealer, *id, talk->adapt.want, talk->plain.coded, frame);
	if (mode->paper && every >= 2 && (sent.index + 1) % every == 0)
		return false;
	observe(talk, &sent);
	return true;
}

void talk_expect(struct talk *talk, uint64_t start)
{
	opener_expect(&talk->opener, start);
}

static void decode(struct talk *talk, enum mode_id id, const struct opened_frame *opened)
{
	const struct mode *mode = mode_get(id);

	playback_put(talk->playback, TICKS_TO_MS(opened->index * index_step(id)), mode->speech_rate,
		     TICKS_TO_MS(mode->frame_ticks), opened->payload);
	observe(talk, &(const struct call_frame){
			      .mode = id, .index = opened->index, .payload = opened->payload });
}

enum link_verdict talk_offer(struct talk *talk, const struct link_frame *frame)
{
	struct opened_frame *opened = &talk->plain.opened;
	enum link_verdict verdict = opener_open(&talk->opener, frame, opened);

	if (verdict != LINK_ACCEPT)
		return verdict;
	if (!mode_get(frame->mode)->paper) {
		const struct adapt_frame heard = {
			.mode = frame->mode,
			.asks_for = opened->control & CONTROL_WANT_MASK,
			.best_mode = talk->best_mode,
			.lost_before = opened->lost_before,
		};

		adapt_hear(&talk->adapt, &heard);
	}
	if (opened->control >> CONTROL_KIND_SHIFT == CONTROL_KIND_SPEECH)
		decode(talk, frame->mode, opened);
	return LINK_ACCEPT;
}

void talk_judge(struct talk *talk, const struct link_rx *rx)
{
	talk->best_mode = link_rx_quality(rx).best_mode;
	adapt_tick(&talk->adapt, CALL_BLOCK_TICKS);
	opener_count_overdue(&talk->opener);
}

void talk_play(struct talk *talk, int16_t *speaker)
{
	playback_get(talk->playback, speaker);
}
