// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/adapt.h"
#include "call/opener.h"
#include "call/sealer.h"
#include "call/talk.h"
#include "voice/cleanup.h"
#include "voice/convert.h"
#include "voice/playout.h"
#include "voice/speech.h"

/*
 * Nothing needs the microphone before the next frame, so clean-up waits for several blocks. It then
 * fetches its tables into the cache once for all of them.
 */
#define BATCH_SAMPLES MS_TO_TICKS(40)

struct talk {
	const struct call_config *config;
	struct cleanup *cleanup;
	struct speech *speech;
	struct playout *playout;
	struct convert *from_mic, *from_speaker, *to_speaker;
	int in_rate, out_rate, echo_delay;
	struct sealer sealer;
	struct opener opener;

	bool started;
	struct adapt adapt;
	enum mode_id best_mode;
	enum mode_id tx_mode;
	size_t batched; /* samples in plain.mic and plain.speaker */

	/* Speech, here to be in locked memory. */
	struct {
		int16_t mic[BATCH_SAMPLES], speaker[BATCH_SAMPLES];
		int16_t captured[MODE_MAX_FRAME_TICKS]; /* the latest last */
		int16_t decoded[MODE_MAX_FRAME_TICKS];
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
	talk->cleanup = cleanup_create(&options);
	talk->speech = speech_create();
	talk->playout = playout_create();
	talk->from_mic = convert_create(config->voice_rate, NARROW_RATE);
	talk->from_speaker = convert_create(config->voice_rate, NARROW_RATE);
	talk->to_speaker = convert_create(NARROW_RATE, config->voice_rate);
	if (!talk->from_mic || !talk->from_speaker || !talk->to_speaker || !talk->cleanup ||
	    !talk->speech || !talk->playout || keyring_init(&talk->sealer.keys, paper) ||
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
	convert_destroy(talk->from_mic);
	convert_destroy(talk->from_speaker);
	convert_destroy(talk->to_speaker);
	cleanup_destroy(talk->cleanup);
	speech_destroy(talk->speech);
	playout_destroy(talk->playout);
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
	talk->echo_delay = ms;
}

void talk_stop(struct talk *talk)
{
	if (!talk->started)
		return;
	talk->started = false;
	keyring_forget(&talk->sealer.keys);
	keyring_forget(&talk->opener.keys);
	secret_wipe(&talk->plain, sizeof(talk->plain));
	talk->batched = 0;
	convert_forget(talk->from_mic);
	convert_forget(talk->from_speaker);
	convert_forget(talk->to_speaker);
	cleanup_forget(talk->cleanup);
	speech_forget(talk->speech);
	playout_forget(talk->playout);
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

static void append_captured(struct talk *talk, const int16_t *samples, size_t count)
{
	const size_t kept = MODE_MAX_FRAME_TICKS - count;
	int16_t *captured = talk->plain.captured;

	memmove(captured, captured + count, kept * sizeof(*captured));
	memcpy(captured + kept, samples, count * sizeof(*captured));
}

static void finish_batch(struct talk *talk)
{
	cleanup_process(talk->cleanup, talk->plain.mic, talk->plain.speaker, talk->batched);
	append_captured(talk, talk->plain.mic, talk->batched);
	talk->batched = 0;
}

void talk_capture(struct talk *talk, const int16_t *mic, const int16_t *speaker)
{
	static const int16_t silence[CALL_BLOCK_TICKS];

	if (!mic) {
		finish_batch(talk);
		append_captured(talk, silence, CALL_BLOCK_TICKS);
		return;
	}
	convert_process(talk->from_mic, mic, CALL_BLOCK(talk->config->voice_rate),
			talk->plain.mic + talk->batched);
	convert_process(talk->from_speaker, speaker, CALL_BLOCK(talk->config->voice_rate),
			talk->plain.speaker + talk->batched);
	talk->batched += CALL_BLOCK_TICKS;
	if (talk->batched == BATCH_SAMPLES)
		finish_batch(talk);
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

	finish_batch(talk);
	talk->tx_mode = choose_mode(talk);
	*id = talk->tx_mode;
	speech_encode(talk->speech, mode->speech_rate,
		      talk->plain.captured + MODE_MAX_FRAME_TICKS - mode->frame_ticks,
		      mode->frame_ticks, talk->plain.coded);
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
	/*
	 * The speech precedes its frame. The offset keeps the time of the first from being
	 * negative.
	 */
	uint64_t time = opened->index * index_step(id) + MODE_MAX_FRAME_TICKS - mode->frame_ticks;

	if (opened->lost_before)
		speech_note_gap(talk->speech);
	speech_decode(talk->speech, mode->speech_rate, opened->payload, talk->plain.decoded,
		      mode->frame_ticks);
	playout_put(talk->playout, time, talk->plain.decoded, mode->frame_ticks);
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
	playout_get(talk->playout, talk->plain.decoded, CALL_BLOCK_TICKS);
	convert_process(talk->to_speaker, talk->plain.decoded, CALL_BLOCK_TICKS, speaker);
}
