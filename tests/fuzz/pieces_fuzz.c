// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Marked payloads, as a peer may send them. Each starts with a byte for its mode. Pieces that were
 * left as they were made must give the message back, whichever they are.
 */
#include <stdlib.h>
#include <string.h>

#include "call/pq/layout.h"
#include "call/pq/pieces.h"
#include "crypto/mlkem.h"
#include "fuzz/fuzz.h"

#define PAUSE 0x10
#define MADE_UP 0x20

static struct pieces made, collected;

/* Returns whether the payload was honest. It has its exact size, so that ASan sees any excess. */
static bool take_payload(struct input *input)
{
	const unsigned int choice = input_byte(input);
	const struct mode *mode = mode_get(choice % MODE_COUNT);
	uint8_t *payload;
	struct layout layout;

	if (mode->paper)
		return true;
	payload = malloc(mode->payload_bytes);
	if (choice & MADE_UP) {
		input_take(input, payload, mode->payload_bytes);
	} else {
		layout = layout_write(mode, choice & PAUSE || !layout_lower_rate(mode),
				      (int)(input_byte(input) % PIECE_NUMBERS), payload);
		pieces_get(&made, layout.first, layout.count, payload + layout.at);
	}
	layout = layout_read(mode, payload);
	assert(layout.count > 0 && layout.speech_rate < mode->speech_rate);
	assert(layout.speech_rate * TICKS_TO_MS(mode->frame_ticks) <= layout.at * 8000);
	pieces_put(&collected, layout.first, layout.count, payload + layout.at);
	free(payload);
	return !(choice & MADE_UP);
}

bool fuzz_one(struct input *input)
{
	static uint8_t message[MLKEM_PUBLIC_BYTES];
	static uint32_t random;
	bool honest = true, whole = false;

	if (!random) {
		fuzz_random(&random, message, sizeof(message));
		pieces_encode(&made, message, sizeof(message));
	}
	pieces_await(&collected, sizeof(message));
	while (input->size && !whole) {
		honest &= take_payload(input);
		whole = pieces_restore(&collected);
	}
	assert(!whole || !honest || !memcmp(collected.bytes, message, sizeof(message)));
	return whole;
}

void fuzz_make_seeds(void)
{
	uint8_t script[2 * 120];

	for (size_t i = 0; i < sizeof(script); i += 2) {
		script[i] = i % 6 ? MODE_9600 | PAUSE : MODE_7200;
		script[i + 1] = 3 * i;
	}
	fuzz_seed(script, sizeof(script));
}
