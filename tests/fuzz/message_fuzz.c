// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A one-way message from a sender who has the key and keeps to no rule. The input gives the
 * opening's fields, what befalls any envelopes, and then the index and content of each frame.
 */
#include <string.h>

#include "fuzz/fuzz.h"
#include "link/tx.h"
#include "message/envelope.h"
#include "message/index.h"
#include "message/keys.h"
#include "message/rx.h"

#define MAX_FRAMES 40
/* It holds every family of modes. */
#define RATE LINE_MID_RATE
/* The mode and kind, the parity, the length and the number of any recipients. */
#define DESCRIPTION_BYTES (sizeof(((struct opening *)0)->fields) - MESSAGE_SALT_BYTES + 1)

/* Each is followed by one byte, its argument. */
enum action {
	PAYLOAD,
	SKIP_FRAMES,
	SET_INDEX,
	END_OF_SPEECH,
	OPENING,
	PAUSE,
	ENVELOPE,
	ACTIONS
};

struct sender {
	struct message_keys *keys;
	struct link_tx *tx;
	struct message_rx *rx;
	enum mode_id mode;
	uint32_t index;
};

static const struct key key = { { 1 } }, ephemeral = { { 0, 2 } };
static struct key_pair alice = { .private = { { 0, 3 } } }, bob = { .private = { { 0, 4 } } };

static void transmit(struct sender *sender, enum mode_id mode, const uint8_t *frame)
{
	int16_t samples[MODE_MAX_FRAME_SAMPLES];

	link_tx_frame(sender->tx, mode, frame, samples);
	message_rx_push(sender->rx, samples, TICKS_TO_SAMPLES(mode_get(mode)->frame_ticks, RATE));
}

/* Any bytes, with the CRC of an envelope's frame. */
static void forge_share(struct sender *sender, uint8_t number, uint8_t filling)
{
	uint8_t frame[OPENING_FRAME_BYTES];

	memset(frame, filling, sizeof(frame));
	frame[0] = number;
	opening_set_crc(frame, "dov envelope");
	transmit(sender, message_opening_mode(sender->mode), frame);
}

/* Only the last envelope, which is Bob's. The input has each share sent, forged or lost. */
static void send_envelope(struct sender *sender, struct input *input, const struct opening *opening,
			  unsigned int count)
{
	const struct envelope_parties parties = { &alice, &bob.public, &ephemeral };
	struct envelope envelopes[MESSAGE_MAX_RECIPIENTS];
	uint8_t frame[OPENING_FRAME_BYTES];
	const int err = envelope_seal(&envelopes[count - 1], &parties, opening, &key);

	assert(!err);
	for (unsigned int share = 0; share < MESSAGE_ENVELOPE_FRAMES; share++) {
		const uint8_t fate = input_byte(input);

		envelope_frame(envelopes, count, share * count + count - 1, frame);
		if (fate % 4 == 1)
			forge_share(sender, frame[0], fate);
		else if (fate % 4 != 2)
			transmit(sender, message_opening_mode(sender->mode), frame);
	}
}

/* Only its last frames, and with a wrong check unless @damage is 0. */
static void send_opening(struct sender *sender, struct input *input, uint8_t damage)
{
	uint8_t frames[MESSAGE_OPENING_FRAMES][OPENING_FRAME_BYTES];
	struct message_info info;
	struct opening opening = { 0 };
	bool valid;

	input_take(input, opening.fields, DESCRIPTION_BYTES);
	valid = opening_parse(&opening, &info);
	sender->mode = valid && mode_get(info.mode)->least_rate <= RATE ? info.mode : MODE_700;
	sender->index = 0;
	message_keys_derive(sender->keys, &opening);
	message_keys_use(sender->keys, sender->mode);
	memcpy(opening.check, sender->keys->derived.check, sizeof(opening.check));
	opening.check[0] ^= damage;
	opening_to_frames(&opening, frames);
	for (int i = MESSAGE_OPENING_FRAMES - 3; i < MESSAGE_OPENING_FRAMES; i++)
		transmit(sender, message_opening_mode(sender->mode), frames[i]);
	if (valid && info.recipients)
		send_envelope(sender, input, &opening, info.recipients);
}

static void send_payload(struct sender *sender, const uint8_t *payload)
{
	struct frame_cipher *cipher = sender->keys->cipher;
	uint8_t frame[MODE_MAX_FRAME_BYTES];

	frame_seal(cipher, sender->index, index_control(cipher, sender->index), payload, frame);
	sender->index++;
	transmit(sender, sender->mode, frame);
}

static void act(struct sender *sender, struct input *input)
{
	static const int16_t silence[UINT8_MAX];
	enum action action = input_byte(input) % ACTIONS;
	uint8_t argument = input_byte(input), payload[MODE_MAX_PAYLOAD_BYTES];

	memset(payload, argument, sizeof(payload));
	switch (action) {
	case PAYLOAD:
		send_payload(sender, payload);
		break;
	case SKIP_FRAMES:
		sender->index += argument;
		break;
	case SET_INDEX:
		sender->index = (uint32_t)input_byte(input) << argument % 25;
		break;
	case END_OF_SPEECH:
		message_keys_end(sender->keys, (uint32_t)input_byte(input) << argument % 25,
				 payload);
		send_payload(sender, payload);
		break;
	case OPENING:
		send_opening(sender, input, argument % 2);
		break;
	case ENVELOPE:
		forge_share(sender, argument, input_byte(input));
		break;
	default:
		message_rx_push(sender->rx, silence, argument);
	}
}

/* The missing ranges rise, lie within the message, and hold zeros. */
static void check_data(const struct message_rx *rx, const struct message_report *report)
{
	struct message_range range = { 0 };
	uint32_t end = 0;

	assert(report->info.length <= MESSAGE_MAX_BYTES);
	while (message_rx_next_missing(rx, &range)) {
		assert(report->result == MESSAGE_INCOMPLETE);
		assert(range.length && range.offset >= end);
		end = range.offset + range.length;
		assert(end <= report->info.length);
		assert(!message_rx_data(rx)[range.offset] && !message_rx_data(rx)[end - 1]);
	}
}

bool fuzz_one(struct input *input)
{
	enum message_kind kind = input_byte(input) % 2 ? MESSAGE_DATA : MESSAGE_SPEECH;
	struct sender sender = {
		.keys = message_keys_create(&key),
		.tx = link_tx_create(),
		.rx = message_rx_create(&key, &bob.private, kind, NULL, NULL),
	};
	struct message_report report;

	assert(sender.keys && sender.tx && sender.rx);
	x25519_public(&alice.public, &alice.private);
	x25519_public(&bob.public, &bob.private);
	link_tx_set_rate(sender.tx, RATE);
	message_rx_set_rate(sender.rx, RATE);
	send_opening(&sender, input, 0);
	for (int i = 0; i < MAX_FRAMES && input->size; i++)
		act(&sender, input);

	report = message_rx_finish(sender.rx);
	assert(report.frames_ok <= MAX_FRAMES && report.frames_lost < INT32_MAX);
	if (report.info.recipients)
		assert(!memcmp(&report.sender, &alice.public, KEY_BYTES));
	if (kind == MESSAGE_DATA && report.result >= MESSAGE_INCOMPLETE) {
		/* The input has no way to make the tag over the whole. */
		assert(report.result != MESSAGE_COMPLETE);
		check_data(sender.rx, &report);
	}
	message_rx_destroy(sender.rx);
	link_tx_destroy(sender.tx);
	message_keys_destroy(sender.keys);
	return report.frames_ok;
}

void fuzz_make_seeds(void)
{
	static const uint8_t salt[MESSAGE_SALT_BYTES];

	for (int seed = 0; seed < 2 * MODE_COUNT + 2; seed++) {
		struct message_info info = { .mode = seed / 2 % MODE_COUNT, .kind = seed % 2 };
		/* The kind, the description, shares' fates, a step over training, payloads. */
		uint8_t script[1 + DESCRIPTION_BYTES + MESSAGE_ENVELOPE_FRAMES + 2 + 2 * 5] = {
			info.kind
		};
		uint8_t *actions = script + 1 + DESCRIPTION_BYTES;
		struct opening opening;

		if (mode_get(info.mode)->least_rate > RATE)
			continue;
		if (info.kind == MESSAGE_DATA)
			info = (struct message_info){ info.mode, info.kind, 50, 40, 0 };
		if (seed >= 2 * MODE_COUNT) {
			info.recipients = 1 + seed % 2;
			actions += MESSAGE_ENVELOPE_FRAMES;
		}
		opening_describe(&opening, &info, salt);
		memcpy(script + 1, opening.fields, DESCRIPTION_BYTES);
		actions[0] = SKIP_FRAMES;
		actions[1] = message_frames(info.mode, MESSAGE_TRAINING_TICKS);
		fuzz_seed(script, actions + 2 + 2 * 5 - script);
	}
}
