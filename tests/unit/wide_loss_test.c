// SPDX-License-Identifier: GPL-2.0-or-later
/* The wide receiver behind a jitter buffer, whose concealment and jumps are made on purpose. */
#include <stdlib.h>
#include <string.h>

#include "link/rx.h"
#include "link/tx.h"
#include "unit/unit.h"

#define RATE LINE_MAX_RATE
#define SYMBOL (RATE / 200)
#define FRAME (8 * SYMBOL)
#define FRAMES 60
/* A fault lies in one frame of so many, once the receiver has settled. */
#define SPACING 5
#define FIRST_FAULT 20
#define FAULTS ((FRAMES - FIRST_FAULT) / SPACING)
/* Beside the signal's 2600, this leaves mode 7200 about the margin that Opus does. */
#define CODEC_NOISE 2000
/* What a jitter buffer repeats: no whole number of symbols. */
#define PERIOD 331

/* From so many symbols into a frame, the @lost ones are concealed. The rest come @later. */
struct fault {
	int from, lost;
	int later; /* samples */
};

struct outcome {
	int lost;
	int margin_db_q8;
	struct link_frame_counts counts;
};

static uint8_t sent[FRAMES][MODE_MAX_FRAME_BYTES];
static int16_t line[2 * FRAMES * FRAME];

static void send(enum mode_id mode)
{
	struct link_tx *tx = link_tx_create();

	assert_non_null(tx);
	memset(line, 0, sizeof(line));
	link_tx_set_rate(tx, RATE);
	link_tx_set_envelope(tx, false);
	for (int i = 0; i < FRAMES; i++) {
		unit_fill(sent[i], sizeof(sent[i]));
		link_tx_frame(tx, mode, sent[i], line + i * FRAME);
	}
	link_tx_pause(tx, 2 * LINK_TX_DELAY, line + FRAMES * FRAME);
	link_tx_destroy(tx);
}

static void add_noise(int first, int count, int rms)
{
	for (int i = first; i < first + count; i++)
		for (int part = 0; part < 3; part++)
			line[i] = saturate16(line[i] + (int)(unit_random() % (2 * rms + 1)) - rms);
}

static int start_of(int frame)
{
	return frame * FRAME + TICKS_TO_SAMPLES(LINK_TX_DELAY, RATE);
}

static void conceal(int frame, struct fault fault)
{
	const int first = start_of(frame) + fault.from * SYMBOL, end = first + fault.lost * SYMBOL;

	memmove(line + end + fault.later, line + end,
		(FRAMES + 10) * FRAME * sizeof(*line) - end * sizeof(*line));
	for (int i = first; i < end + fault.later; i++)
		line[i] = line[i - PERIOD];
}

static enum link_verdict judge(void *owner, const struct link_frame *frame)
{
	int *next = owner;

	for (int i = *next; i < FRAMES; i++) {
		if (!memcmp(frame->bytes, sent[i], mode_get(frame->mode)->frame_bytes)) {
			*next = i + 1;
			return LINK_ACCEPT;
		}
	}
	return LINK_WRONG;
}

static struct outcome receive(enum mode_id mode)
{
	int next = 0;
	struct link_rx *rx = link_rx_create(judge, &next);
	struct outcome outcome;

	assert_non_null(rx);
	link_rx_set_rate(rx, RATE);
	link_rx_listen(rx, MODES_NUMBERED);
	link_rx_push(rx, line, (FRAMES + 10) * FRAME);
	outcome.counts = link_rx_quality(rx).frames;
	outcome.lost = FRAMES - (int)outcome.counts.accepted;
	outcome.margin_db_q8 = link_rx_margin(rx, mode);
	link_rx_destroy(rx);
	return outcome;
}

static struct outcome through(enum mode_id mode, struct fault fault)
{
	send(mode);
	add_noise(0, (FRAMES + 1) * FRAME, CODEC_NOISE);
	for (int frame = FRAMES - SPACING; frame >= FIRST_FAULT; frame -= SPACING)
		conceal(frame, fault);
	return receive(mode);
}

static void concealed_symbols_do_not_mislead_the_decoder(void **state)
{
	(void)state;
	assert_in_range(through(MODE_7200, (struct fault){ 3, 2, 0 }).lost, 0, 1);
	assert_in_range(through(MODE_7200_FULL, (struct fault){ 2, 3, 0 }).lost, 0, 1);
}

static void a_frame_outlasts_a_jump_in_its_middle(void **state)
{
	(void)state;
	assert_in_range(through(MODE_7200, (struct fault){ 4, 0, 437 }).lost, 0, 1);
	assert_in_range(through(MODE_7200, (struct fault){ 3, 1, -150 }).lost, 0, 1);
}

/* The second frame has lost its pilots, and has the timing of the one behind it. */
static void both_frames_outlast_a_lost_packet_between_them(void **state)
{
	(void)state;
	assert_in_range(through(MODE_7200, (struct fault){ 6, 4, 301 }).lost, 0, 1);
	assert_in_range(through(MODE_7200_FULL, (struct fault){ 6, 4, -517 }).lost, 0, 1);
}

static void lost_packets_leave_the_margin_as_it_is(void **state)
{
	const int clean_db_q8 = through(MODE_7200, (struct fault){ 0 }).margin_db_q8;

	(void)state;
	assert_true(abs(through(MODE_7200, (struct fault){ 6, 4, 301 }).margin_db_q8 -
			clean_db_q8) < 256);
}

static void a_lost_packet_is_told_from_a_want_of_margin(void **state)
{
	struct outcome outcome;

	(void)state;
	for (int later = 0; later <= 200; later += 200) {
		outcome = through(MODE_7200, (struct fault){ 1, 6, later });
		assert_int_equal(outcome.lost, FAULTS);
		assert_in_range(outcome.counts.dropped, FAULTS - 1, FAULTS);
	}
	send(MODE_7200);
	add_noise(0, (FRAMES + 1) * FRAME, 3300);
	outcome = receive(MODE_7200);
	assert_true(outcome.counts.weak > 3 * outcome.counts.dropped);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(concealed_symbols_do_not_mislead_the_decoder),
		cmocka_unit_test(a_frame_outlasts_a_jump_in_its_middle),
		cmocka_unit_test(both_frames_outlast_a_lost_packet_between_them),
		cmocka_unit_test(lost_packets_leave_the_margin_as_it_is),
		cmocka_unit_test(a_lost_packet_is_told_from_a_want_of_margin),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
