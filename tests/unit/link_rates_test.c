// SPDX-License-Identifier: GPL-2.0-or-later
/* The link's front: the line's rates, the families taking turns, and hum. */
#include <math.h>
#include <string.h>

#include "base/util.h"
#include "link/hum.h"
#include "link/rx.h"
#include "link/tx.h"
#include "unit/unit.h"

#define MAX_FRAMES 64

static const int rates[] = { NARROW_RATE, LINE_MID_RATE, LINE_MAX_RATE };

static struct {
	struct link_tx *tx;
	struct link_rx *rx;
	int rate, frames;
	int64_t ticks;
	double hum_hertz, hum_amplitude;
	struct sent {
		enum mode_id mode;
		int64_t start, found_start;
		uint8_t bytes[MODE_MAX_FRAME_BYTES];
		bool found;
	} sent[MAX_FRAMES];
} t;

static enum link_verdict offer(void *owner, const struct link_frame *frame)
{
	(void)owner;
	for (struct sent *sent = t.sent; sent < t.sent + t.frames; sent++) {
		if (sent->mode != frame->mode ||
		    memcmp(sent->bytes, frame->bytes, mode_get(frame->mode)->frame_bytes) != 0)
			continue;
		sent->found = true;
		sent->found_start = (int64_t)frame->start;
		return LINK_ACCEPT;
	}
	return LINK_WRONG;
}

static int end(void **state)
{
	(void)state;
	link_tx_destroy(t.tx);
	link_rx_destroy(t.rx);
	memset(&t, 0, sizeof(t));
	return 0;
}

static void set_rate(int rate)
{
	t.rate = rate;
	link_tx_set_rate(t.tx, rate);
	link_rx_set_rate(t.rx, rate);
}

/* In pieces of any size. */
static void carry(int16_t *samples, int ticks)
{
	const int count = TICKS_TO_SAMPLES(ticks, t.rate);

	for (int i = 0; i < count; i++) {
		const double seconds = (double)t.ticks / TICKS_PER_SECOND + (double)i / t.rate;

		samples[i] = saturate16(samples[i] + lround(t.hum_amplitude *
							    sin(2 * M_PI * t.hum_hertz * seconds)));
	}
	for (int at = 0, piece; at < count; at += piece) {
		piece = 1 + (int)unit_below(MIN(count - at, 700));
		link_rx_push(t.rx, samples + at, piece);
	}
	t.ticks += ticks;
}

static void pause_for(int ms)
{
	int16_t samples[MS_TO_SAMPLES(10, LINE_MAX_RATE)];

	for (; ms > 0; ms -= 10) {
		link_tx_pause(t.tx, MS_TO_TICKS(10), samples);
		carry(samples, MS_TO_TICKS(10));
	}
}

static void begin(int rate)
{
	end(NULL);
	t.tx = link_tx_create();
	t.rx = link_rx_create(offer, NULL);
	link_rx_listen(t.rx, MODES_ALL);
	set_rate(rate);
	pause_for(30);
}

static void send_frames(enum mode_id mode, int count)
{
	int16_t samples[MODE_MAX_FRAME_SAMPLES];

	for (; count; count--) {
		struct sent *sent = &t.sent[t.frames++];

		sent->mode = mode;
		sent->start = t.ticks + (t.rate > NARROW_RATE ? LINK_TX_DELAY : 0);
		unit_fill(sent->bytes, sizeof(sent->bytes));
		link_tx_frame(t.tx, mode, sent->bytes, samples);
		carry(samples, mode_get(mode)->frame_ticks);
	}
}

/* Each frame has been found, within a millisecond of its place. */
static void expect_all(void)
{
	pause_for(400);
	for (const struct sent *sent = t.sent; sent < t.sent + t.frames; sent++) {
		if (!sent->found)
			fail_msg("frame %td, in %s at %d Hz, was lost", sent - t.sent,
				 mode_get(sent->mode)->name, t.rate);
		assert_in_range(sent->found_start, sent->start - MS_TO_TICKS(1),
				sent->start + MS_TO_TICKS(1));
	}
}

static void any_mode_may_follow_any_other_at_every_rate(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		const unsigned int modes = modes_at_rate(rates[i]);

		for (enum mode_id from = 0; from < MODE_COUNT; from++) {
			if (!(modes & MODE_BIT(from)))
				continue;
			begin(rates[i]);
			for (enum mode_id to = 0; to < MODE_COUNT; to++) {
				send_frames(from, 2);
				send_frames(modes & MODE_BIT(to) ? to : from, 2);
			}
			expect_all();
		}
	}
}

static void the_rate_may_change_between_frames(void **state)
{
	(void)state;
	begin(NARROW_RATE);
	for (int i = 0; i < 15; i++) {
		send_frames(i % 2 ? MODE_3200 : MODE_12000_NARROW, 4);
		pause_for(20);
		set_rate(rates[unit_below(ARRAY_SIZE(rates))]);
		pause_for(10);
	}
	expect_all();
}

static void the_raised_form_keeps_its_time_at_every_rate_and_after_a_rest(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		begin(rates[i]);
		link_tx_set_raised(t.tx, true);
		for (int round = 0; round < 3; round++) {
			link_rx_listen_raised(t.rx, true);
			send_frames(MODE_700, 4);
			send_frames(MODE_3200, 4);
			link_rx_listen_raised(t.rx, false);
			pause_for(1000);
		}
		expect_all();
	}
}

static void hum_far_above_the_signal_costs_no_frame(void **state)
{
	static const int hertz[] = { 50, 60, 100, 120 };

	(void)state;
	for (enum mode_id mode = 0; mode < MODE_COUNT; mode++) {
		for (size_t i = 0; i < ARRAY_SIZE(hertz); i++) {
			begin(mode_get(mode)->least_rate);
			t.hum_hertz = hertz[i];
			t.hum_amplitude = hertz[i] < 100 ? 16000 : 5000;
			pause_for(400);
			send_frames(mode, 6);
			expect_all();
		}
	}
}

static void a_line_without_hum_is_left_as_it_is(void **state)
{
	(void)state;
	begin(NARROW_RATE);
	for (enum mode_id mode = 0; mode < MODE_COUNT; mode++) {
		int16_t made[MODE_MAX_FRAME_TICKS], filtered[MODE_MAX_FRAME_TICKS];
		const int count = mode_get(mode)->frame_ticks;
		uint8_t bytes[MODE_MAX_FRAME_BYTES];
		struct hum hum = { 0 };

		for (int i = 0; i < 50 && mode_get(mode)->least_rate == NARROW_RATE; i++) {
			unit_fill(bytes, sizeof(bytes));
			link_tx_frame(t.tx, mode, bytes, made);
			memcpy(filtered, made, count * sizeof(*made));
			hum_remove(&hum, NARROW_RATE, filtered, count);
			assert_memory_equal(filtered, made, count * sizeof(*made));
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_mode_may_follow_any_other_at_every_rate),
		cmocka_unit_test(the_rate_may_change_between_frames),
		cmocka_unit_test(the_raised_form_keeps_its_time_at_every_rate_and_after_a_rest),
		cmocka_unit_test(hum_far_above_the_signal_costs_no_frame),
		cmocka_unit_test(a_line_without_hum_is_left_as_it_is),
	};

	return cmocka_run_group_tests(tests, NULL, end);
}
