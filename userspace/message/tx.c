// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "link/tx.h"
#include "message/envelope.h"
#include "message/index.h"
#include "message/keys.h"
#include "message/parity.h"
#include "message/tx.h"
#include "voice/speech.h"

/* Codec2 holds back the last 29 ms at most, and Opus less. */
#define CODEC_DELAY_MS 30

struct sender {
	const struct message_source *source;
	const struct mode *mode;
	const struct key *key;
	struct message_keys *keys;
	struct link_tx *link;
	uint32_t index;
	uint32_t slots; /* frames and silences so far, after the opening */
	int err; /* the first; nothing is written after it */
};

static void write_signal(struct sender *sender, const int16_t *samples, int ticks)
{
	const size_t count = TICKS_TO_SAMPLES(ticks, sender->source->rate);

	if (!sender->err)
		sender->err = sender->source->write_signal(sender->source->owner, samples, count);
}

static void modulate(struct sender *sender, enum mode_id mode, const uint8_t *frame)
{
	int16_t samples[MODE_MAX_FRAME_SAMPLES];

	link_tx_frame(sender->link, mode, frame, samples);
	write_signal(sender, samples, mode_get(mode)->frame_ticks);
}

static void send_frame(struct sender *sender, const uint8_t *payload)
{
	static const int16_t silence[MODE_MAX_FRAME_SAMPLES];
	const struct message_source *source = sender->source;
	struct frame_cipher *cipher = sender->keys->cipher;
	uint8_t frame[MODE_MAX_FRAME_BYTES];
	uint32_t index = sender->index++;

	if (source->silence_every && ++sender->slots % source->silence_every == 0) {
		write_signal(sender, silence, sender->mode->frame_ticks);
		if (source->info.kind == MESSAGE_SPEECH)
			return;
		sender->slots++;
	}
	frame_seal(cipher, index, index_control(cipher, index), payload, frame);
	modulate(sender, source->info.mode, frame);
}

static void repeat_frame(struct sender *sender, const uint8_t *payload, uint32_t ticks)
{
	for (uint32_t left = message_frames(sender->source->info.mode, ticks); left; left--)
		send_frame(sender, payload);
}

static const uint8_t filler[MODE_MAX_PAYLOAD_BYTES];

static void send_lead(struct sender *sender)
{
	const struct message_source *source = sender->source;
	uint8_t frame[MODE_MAX_FRAME_BYTES];

	for (uint32_t left =
		     message_frames(MESSAGE_LEAD_MODE, message_lead_ticks(source->info.mode));
	     left; left--) {
		source->random(source->owner, frame, sizeof(frame));
		link_tx_set_envelope(sender->link, false);
		modulate(sender, MESSAGE_LEAD_MODE, frame);
	}
}

static int seal_envelopes(struct sender *sender, const struct opening *opening,
			  struct envelope *envelopes)
{
	const struct message_source *source = sender->source;
	struct {
		struct key_pair identity;
		struct key ephemeral;
	} *secrets = secret_alloc(sizeof(*secrets));
	int err = 0;

	if (!secrets)
		return -ENOMEM;
	secrets->identity.private = *sender->key;
	x25519_public(&secrets->identity.public, sender->key);
	for (unsigned int i = 0; i < source->info.recipients && !err; i++) {
		const struct envelope_parties parties = { &secrets->identity,
							  &source->recipients[i],
							  &secrets->ephemeral };

		source->random(source->owner, &secrets->ephemeral, KEY_BYTES);
		err = envelope_seal(&envelopes[i], &parties, opening, &sender->keys->shared);
	}
	secret_free(secrets);
	return err == -EBADMSG ? -EKEYREJECTED : err;
}

static void send_opening(struct sender *sender)
{
	uint8_t frames[MESSAGE_OPENING_FRAMES][OPENING_FRAME_BYTES], salt[MESSAGE_SALT_BYTES];
	const struct message_source *source = sender->source;
	const enum mode_id mode = message_opening_mode(source->info.mode);
	const unsigned int recipients = source->info.recipients;
	struct envelope envelopes[MESSAGE_MAX_RECIPIENTS];
	struct opening opening;

	source->random(source->owner, salt, sizeof(salt));
	if (recipients)
		source->random(source->owner, &sender->keys->shared, KEY_BYTES);
	opening_describe(&opening, &source->info, salt);
	message_keys_derive(sender->keys, &opening);
	message_keys_use(sender->keys, source->info.mode);
	memcpy(opening.check, sender->keys->derived.check, sizeof(opening.check));
	if (recipients)
		sender->err = seal_envelopes(sender, &opening, envelopes);

	opening_to_frames(&opening, frames);
	link_tx_set_rate(sender->link, source->rate);
	for (int i = 0; i < MESSAGE_OPENING_FRAMES; i++)
		modulate(sender, mode, frames[i]);
	for (unsigned int i = 0; i < recipients * MESSAGE_ENVELOPE_FRAMES && !sender->err; i++) {
		envelope_frame(envelopes, recipients, i, frames[0]);
		modulate(sender, mode, frames[0]);
	}
	send_lead(sender);
	link_tx_set_envelope(sender->link, !source->silence_every);
	repeat_frame(sender, filler, MESSAGE_TRAINING_TICKS);
}

static int send_data(struct sender *sender)
{
	const struct message_source *source = sender->source;
	struct parity_layout layout = parity_layout(&source->info);
	uint8_t *bytes = calloc(layout.frames, layout.frame_bytes);
	size_t length = source->info.length;

	if (!bytes)
		return -ENOMEM;
	send_opening(sender);
	memcpy(bytes, source->data, length);
	message_keys_tag(sender->keys, bytes, length, bytes + length);
	parity_add(&layout, bytes);
	for (uint32_t i = 0; i < layout.frames && !sender->err; i++)
		send_frame(sender, bytes + i * layout.frame_bytes);
	repeat_frame(sender, filler, MESSAGE_DATA_TAIL_TICKS);

	secret_wipe(bytes, layout.frames * layout.frame_bytes);
	free(bytes);
	return sender->err;
}

static size_t codec_delay(enum mode_id mode)
{
	return MS_TO_SAMPLES(CODEC_DELAY_MS, message_speech_rate(mode));
}

static int send_speech(struct sender *sender)
{
	const struct message_source *source = sender->source;
	size_t count = message_speech_samples(source->info.mode), padding = 0;
	uint8_t payload[MODE_MAX_PAYLOAD_BYTES];
	int16_t samples[MODE_MAX_FRAME_TICKS];
	struct speech *speech = speech_create(message_speech_rate(source->info.mode));
	uint32_t frames = 0;

	if (!speech)
		return -ENOMEM;
	send_opening(sender);
	while (padding < codec_delay(source->info.mode) && !sender->err) {
		size_t got = padding ? 0 : source->read_speech(source->owner, samples, count);

		memset(samples + got, 0, (count - got) * sizeof(*samples));
		padding += count - got;
		speech_encode(speech, sender->mode->speech_rate, samples, count, payload);
		send_frame(sender, payload);
		if (++frames > message_max_speech_frames(source->info.mode))
			sender->err = -E2BIG;
	}
	secret_wipe(samples, sizeof(samples));
	speech_destroy(speech);

	memset(payload, 0, sizeof(payload));
	message_keys_end(sender->keys, frames, payload);
	repeat_frame(sender, payload, MESSAGE_SPEECH_TAIL_TICKS);
	secret_wipe(payload, sizeof(payload));
	return sender->err;
}

uint64_t message_ticks(const struct message_source *source, uint64_t speech)
{
	enum mode_id mode = source->info.mode;
	uint64_t slots = message_frames(mode, MESSAGE_TRAINING_TICKS);

	if (source->info.kind == MESSAGE_SPEECH) {
		slots += DIV_ROUND_UP(speech + codec_delay(mode), message_speech_samples(mode)) +
			 message_frames(mode, MESSAGE_SPEECH_TAIL_TICKS);
	} else {
		slots += parity_layout(&source->info).frames +
			 message_frames(mode, MESSAGE_DATA_TAIL_TICKS);
		if (source->silence_every)
			slots += (slots - 1) / (source->silence_every - 1);
	}
	return (uint64_t)message_opening_frames(&source->info) * MESSAGE_OPENING_FRAME_TICKS +
	       message_lead_ticks(mode) + slots * mode_get(mode)->frame_ticks;
}

int message_send(const struct key *key, const struct message_source *source)
{
	struct sender sender = {
		.source = source,
		.mode = mode_get(source->info.mode),
		.key = key,
		.keys = message_keys_create(key),
		.link = link_tx_create(),
	};
	int err = -ENOMEM;

	if (sender.keys && sender.link)
		err = source->info.kind == MESSAGE_DATA ? send_data(&sender) : send_speech(&sender);
	link_tx_destroy(sender.link);
	message_keys_destroy(sender.keys);
	return err;
}
