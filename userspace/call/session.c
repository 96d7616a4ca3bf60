// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/session.h"
#include "call/pq/rekey.h"
#include "voice/capture.h"
#include "voice/playback.h"

/* It lies in locked memory, for the sake of its keys and two payloads. */
struct session {
	const struct call_config *config;
	struct capture *capture;
	struct playback *playback;
	struct sealer sealer;
	struct opener opener;
	struct rekey rekey;
	struct keeper keeper;
	bool started;

	uint8_t coded[MODE_MAX_PAYLOAD_BYTES];
	struct opened_frame opened;
};

struct session *session_create(const struct call_config *config)
{
	const bool paper = call_is_paper(config);
	const struct cleanup_options options = {
		.echo = config->echo_cancel,
		.denoise = config->denoise,
		.gain = config->gain_control,
	};
	struct session *session = secret_alloc(sizeof(*session));

	if (!session)
		return NULL;
	session->config = config;
	session->keeper.store = config->secrets;
	session->capture = capture_create(config->voice_rate, &options);
	session->playback = playback_create(config->voice_rate);
	if (!session->capture || !session->playback || keyring_init(&session->sealer.keys, paper) ||
	    opener_init(&session->opener, paper) ||
	    rekey_init(&session->rekey, config->mlkem, &session->sealer, &session->opener,
		       &session->keeper)) {
		session_destroy(session);
		return NULL;
	}
	return session;
}

void session_destroy(struct session *session)
{
	if (!session)
		return;
	capture_destroy(session->capture);
	playback_destroy(session->playback);
	keyring_release(&session->sealer.keys);
	opener_release(&session->opener);
	rekey_release(&session->rekey);
	secret_free(session);
}

struct keeper *session_keeper(struct session *session)
{
	return &session->keeper;
}

static void start_rekey(struct session *session, const struct handshake_result *result)
{
	const struct rekey_terms terms = {
		.initiator = result->initiator,
		.agreed = result->ml_kem,
		.paper = call_is_paper(session->config),
		.safe = result->shared_key || result->matched != RETAINED_NO_MATCH,
	};

	keeper_meet(&session->keeper, &result->keys.peer, &result->retained, result->matched);
	rekey_start(&session->rekey, &terms, &result->keys.send, &result->keys.receive);
}

enum call_pq session_post_quantum(const struct session *session)
{
	return session->started ? rekey_outcome(&session->rekey) : CALL_PQ_NO_KEYS;
}

void session_start(struct session *session, const struct handshake_result *result)
{
	sealer_start(&session->sealer, &result->keys.send);
	opener_start(&session->opener, &result->keys.receive);
	start_rekey(session, result);
	session->started = true;
}

bool session_started(const struct session *session)
{
	return session->started;
}

void session_stop(struct session *session)
{
	if (!session->started)
		return;
	session->started = false;
	keyring_forget(&session->sealer.keys);
	opener_forget(&session->opener);
	rekey_forget(&session->rekey);
	secret_wipe(session->coded, sizeof(session->coded));
	secret_wipe(&session->opened, sizeof(session->opened));
	capture_forget(session->capture);
	playback_forget(session->playback);
}

void session_reset_counts(struct session *session)
{
	session->opener.frames_ok = 0;
	session->opener.frames_lost = 0;
}

void session_set_echo_delay(struct session *session, int ms)
{
	capture_set_echo_delay(session->capture, ms);
}

void session_tick(struct session *session)
{
	opener_tick(&session->opener, CALL_BLOCK_TICKS);
	rekey_work(&session->rekey);
}

bool session_is_echo(const struct session *session, const uint8_t *frame)
{
	return sealer_made(&session->sealer, frame);
}

void session_get_status(const struct session *session, struct call_status *status)
{
	status->frames_ok = session->opener.frames_ok;
	status->frames_lost = session->opener.frames_lost;
}

static void observe(const struct session *session, const struct call_frame *frame)
{
	if (session->config->observe)
		session->config->observe(session->config->owner, frame);
}

void session_capture(struct session *session, const int16_t *mic, const int16_t *speaker)
{
	capture_add(session->capture, mic, speaker);
}

/*
 * A frame holds the speech that ends where the frame starts. So a change to a shorter frame skips
 * some speech, and one to a longer frame repeats some, which play-out leaves out.
 */
bool session_next_frame(struct session *session, enum mode_id id, unsigned int control,
			uint8_t *frame)
{
	const int every = session->config->silence_every;
	struct call_frame sent = { .sent = true, .mode = id, .payload = session->coded };
	const struct mode *mode = mode_get(sent.mode);
	const int ms = TICKS_TO_MS(mode->frame_ticks);
	struct layout layout;

	capture_encode(session->capture, rekey_speech_rate(&session->rekey, mode), ms,
		       session->coded);
	layout = rekey_send(&session->rekey, mode, capture_was_pause(session->capture, ms),
			    session->coded);
	sent.speech_rate = layout.speech_rate;
	sent.index = sealer_seal(&session->sealer, sent.mode, layout.count, control, session->coded,
				 frame);
	if (mode->paper && every >= 2 && (sent.index + 1) % every == 0)
		return false;
	observe(session, &sent);
	return true;
}

void session_expect(struct session *session, uint64_t start)
{
	opener_expect(&session->opener, start);
}

static void play(struct session *session, enum mode_id id, const struct opened_frame *opened)
{
	const struct mode *mode = mode_get(id);
	const int rate = rekey_receive(&session->rekey, mode, opened).speech_rate;

	playback_put(session->playback, TICKS_TO_MS(opened->index * index_step(id)), rate,
		     TICKS_TO_MS(mode->frame_ticks), opened->payload);
	observe(session, &(const struct call_frame){ .mode = id,
						     .index = opened->index,
						     .payload = opened->payload,
						     .speech_rate = rate });
}

enum link_verdict session_offer(struct session *session, const struct link_frame *frame,
				struct session_heard *heard)
{
	struct opened_frame *opened = &session->opened;
	enum link_verdict verdict;

	verdict = opener_open(&session->opener, frame, opened);
	if (verdict != LINK_ACCEPT)
		return verdict;
	*heard = (struct session_heard){ opened->control, opened->lost_before };
	play(session, frame->mode, opened);
	return LINK_ACCEPT;
}

void session_end_block(struct session *session, bool far_muted)
{
	if (far_muted)
		opener_excuse(&session->opener);
	else
		opener_count_overdue(&session->opener);
}

void session_play(struct session *session, int16_t *speaker)
{
	playback_get(session->playback, speaker);
}
