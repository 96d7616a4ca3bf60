// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "unit/exchange.h"
#include "unit/unit.h"

static void draw(void *owner, void *bytes, size_t size)
{
	struct exchange_side *side = owner;

	unit_fill(bytes, size);
	if (side->ephemeral)
		memset(bytes, side->ephemeral, size);
	side->ephemeral = 0;
	side->draws++;
}

void exchange_equip(struct exchange_side *side, const struct key *shared_key, bool paper)
{
	static const struct key none;
	const struct handshake_config config = {
		.identity = &side->identity,
		.shared_key = shared_key,
		.paper = paper,
		.random = draw,
		.owner = side,
	};

	if (!memcmp(&side->identity, &none, sizeof(none)))
		unit_fill(&side->identity, sizeof(side->identity));
	handshake_destroy(side->hs);
	side->hs = handshake_create(&config);
	assert_non_null(side->hs);
}

void exchange_init(struct exchange *exchange, const struct key *shared_key)
{
	*exchange = (struct exchange){ .delay = 1 };
	for (int i = 0; i < 2; i++) {
		exchange_equip(&exchange->side[i], shared_key, false);
		handshake_begin(exchange->side[i].hs);
	}
}

void exchange_release(struct exchange *exchange)
{
	for (int i = 0; i < 2; i++)
		handshake_destroy(exchange->side[i].hs);
}

static void deliver(struct exchange *exchange, int from)
{
	struct exchange_side *side = &exchange->side[from];
	struct exchange_frame frame = side->history[exchange->delay];

	if (frame.sent && exchange->echo)
		handshake_take(side->hs, frame.bytes);
	if (frame.sent && exchange->meddle)
		exchange->meddle(exchange, from, &frame);
	if (frame.sent && !side->cut && unit_below(100) >= exchange->loss_percent)
		handshake_take(exchange->side[!from].hs, frame.bytes);
}

void exchange_run(struct exchange *exchange, int steps)
{
	while (steps--) {
		for (int i = 0; i < 2; i++) {
			struct exchange_side *side = &exchange->side[i];
			struct exchange_frame *latest = side->history;

			memmove(latest + 1, latest, EXCHANGE_MAX_DELAY * sizeof(*latest));
			latest->sent = handshake_next_frame(side->hs, latest->bytes);
			handshake_tick(side->hs, MS_TO_TICKS(EXCHANGE_STEP_MS));
		}
		deliver(exchange, 0);
		deliver(exchange, 1);
	}
}

bool exchange_agreed(const struct exchange *exchange)
{
	const struct handshake_result *a = handshake_result(exchange->side[0].hs);
	const struct handshake_result *b = handshake_result(exchange->side[1].hs);

	return a && b && !strcmp(a->digits, b->digits) &&
	       !memcmp(&a->keys.send, &b->keys.receive, KEY_BYTES) &&
	       !memcmp(&a->keys.receive, &b->keys.send, KEY_BYTES);
}

int exchange_await(struct exchange *exchange, int limit)
{
	int steps = 0;

	for (; !exchange_agreed(exchange); steps++) {
		assert_in_range(steps, 0, limit - 1);
		exchange_run(exchange, 1);
	}
	return steps;
}

int exchange_await_kind(struct exchange *exchange, enum fragment_kind kind)
{
	for (int step = 0; step < EXCHANGE_STEPS(10); step++) {
		exchange_run(exchange, 1);
		for (int i = 0; i < 2; i++)
			if (exchange_kind(exchange->side[i].history) == (int)kind)
				return i;
	}
	fail_msg("no fragment of kind %d was sent", kind);
	return 0;
}

int exchange_kind(const struct exchange_frame *frame)
{
	return frame->sent ? frame->bytes[0] >> 4 : 0;
}
