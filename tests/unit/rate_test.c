// SPDX-License-Identifier: GPL-2.0-or-later
/* Two ends choosing their modes, over made-up lines and without sound. */
#include <math.h>
#include <string.h>

#include "call/config.h"
#include "call/rate/rate.h"
#include "unit/unit.h"

#define DEAD (-20)
#define IN_FLIGHT 256

struct made_up_line {
	double narrow_db; /* the signal to distortion in mode 3200 */
	double wide_db; /* the margin of 6000; each faster wide mode has less */
	bool suppressor;
	unsigned int lost_percent; /* of frames, to lost packets */
};

static const struct made_up_line slow_amr = { -6, .wide_db = DEAD };
static const struct made_up_line fast_amr = { 4.4, .wide_db = DEAD };
static const struct made_up_line thin_opus = { 7, .wide_db = DEAD };
static const struct made_up_line opus = { 10, .wide_db = 8.5 };
static const struct made_up_line g711 = { 21, .wide_db = DEAD };
static const struct made_up_line suppressed = { 10, 8.5, .suppressor = true };
static const struct made_up_line cut = { DEAD, .wide_db = DEAD };

static struct side {
	struct rate rate;
	struct made_up_line line; /* to the other side */
	struct flying {
		int64_t due;
		enum mode_id mode;
		unsigned int control;
	} flying[IN_FLIGHT];
	unsigned int sent, landed;
	int64_t next_frame;
	int lost, missing; /* in all, and since the last frame that arrived */
	enum mode_id last_arrived, shown;
	int64_t arrived_at;
	int64_t changed_at, closest_changes; /* between Opus and Codec2 */
	int changes;
} sides[2];
static int64_t now;
static int delay;

static double margin_db(const struct made_up_line *line, enum mode_id id)
{
	static const double narrow_needs[] = { -9, -3.5, 1.2, 2.8 };
	const struct mode *mode = mode_get(id);

	if (mode->family == FAMILY_VOICED)
		return fmin(line->narrow_db + 1, line->suppressor ? 2 : 8) -
		       (id == MODE_700_VOICED ? 0 : 5);
	if (line->suppressor)
		return DEAD;
	if (mode->family == FAMILY_NARROW)
		return line->narrow_db - narrow_needs[id];
	if (mode->least_rate == NARROW_RATE)
		return line->narrow_db - 16;
	return line->wide_db - (mode->speech_rate - 6000) / 1000.0;
}

/* No margin loses 1 %, and each dB less ten times as much. */
static bool is_lost(const struct made_up_line *line, enum mode_id id)
{
	return unit_below(100) < line->lost_percent ||
	       unit_below(100000) + 1 <= 1000 * pow(10, -margin_db(line, id));
}

static void measure(const struct made_up_line *line, struct measurement *frame)
{
	const enum mode_id id = frame->mode;
	const enum mode_family family = mode_get(id)->family;
	const double error_db = ((int)unit_below(61) - 30) / 100.0;

	for (enum mode_id other = 0; other < MODE_COUNT; other++) {
		const bool known = family == mode_get(other)->family && family != FAMILY_NARROW &&
				   id != MODE_12000_NARROW && other != MODE_12000_NARROW;

		frame->margins[other] =
			known || other == id ? (float)(margin_db(line, other) + error_db) : NAN;
	}
}

static void land(struct side *from, struct rate *to)
{
	const struct flying *frame = &from->flying[from->landed % IN_FLIGHT];
	const int longest =
		MAX(mode_get(frame->mode)->frame_ticks, mode_get(from->last_arrived)->frame_ticks);
	struct measurement seen = { .mode = frame->mode };

	if (from->landed == from->sent || frame->due > now)
		return;
	from->landed++;
	if (is_lost(&from->line, frame->mode)) {
		from->lost++;
		from->missing += mode_get(frame->mode)->frame_ticks;
		return;
	}
	*(margin_db(&from->line, frame->mode) > 1 ? &seen.dropped : &seen.weak) =
		DIV_ROUND_UP(from->missing, longest);
	measure(&from->line, &seen);
	rate_hear(to, &seen, frame->control);
	from->missing = 0;
	from->last_arrived = frame->mode;
	from->arrived_at = now;
}

static void send(struct side *side)
{
	struct flying *frame = &side->flying[side->sent % IN_FLIGHT];
	const bool was_opus = MODES_WIDE & MODE_BIT(side->shown);

	if (now < side->next_frame)
		return;
	side->sent++;
	frame->mode = rate_next(&side->rate, &frame->control);
	assert_true(mode_get(frame->mode)->least_rate <= side->rate.out_rate);
	side->next_frame = now + mode_get(frame->mode)->frame_ticks;
	frame->due = side->next_frame + delay;
	if (rate_tx_mode(&side->rate) == side->shown)
		return;
	side->shown = rate_tx_mode(&side->rate);
	side->changes++;
	if (was_opus == !!(MODES_WIDE & MODE_BIT(side->shown)))
		return;
	if (side->changed_at)
		side->closest_changes = MIN(side->closest_changes, now - side->changed_at);
	side->changed_at = now;
}

/* Counts changes and losses afresh. */
static void run(double seconds)
{
	for (int i = 0; i < 2; i++) {
		sides[i].changes = sides[i].lost = 0;
		sides[i].closest_changes = INT64_MAX;
		sides[i].changed_at = 0;
	}
	for (int64_t end = now + (int64_t)(seconds * TICKS_PER_SECOND); now < end;
	     now += CALL_BLOCK_TICKS) {
		for (int i = 0; i < 2; i++) {
			const struct made_up_line *line = &sides[!i].line;
			const struct line_signs signs = { .neural = line->suppressor,
							  .sounding = line->narrow_db > DEAD,
							  .carrier = line->narrow_db > DEAD };

			land(&sides[!i], &sides[i].rate);
			rate_tick(&sides[i].rate, &signs);
			send(&sides[i]);
		}
	}
}

static void start_with(const struct made_up_line *line, int mode, int delay_ms)
{
	const enum mode_id first = line->narrow_db >= 10 ? MODE_3200 : MODE_700;

	memset(sides, 0, sizeof(sides));
	now = 0;
	delay = MS_TO_TICKS(delay_ms);
	for (int i = 0; i < 2; i++) {
		sides[i].line = *line;
		rate_set_line_rates(&sides[i].rate, LINE_MAX_RATE, LINE_MAX_RATE);
		rate_start(&sides[i].rate, &(struct rate_terms){ .mode = i ? CALL_MODE_AUTO : mode,
								 .modes = MODES_NUMBERED,
								 .first_sent = first,
								 .first_heard = first });
	}
}

static void start(const struct made_up_line *line)
{
	start_with(line, CALL_MODE_AUTO, 100);
}

static void expect_rate(int side, int speech_rate)
{
	assert_int_equal(mode_get(rate_tx_mode(&sides[side].rate))->speech_rate, speech_rate);
	assert_int_equal(rate_rx_mode(&sides[!side].rate), rate_tx_mode(&sides[side].rate));
}

static void it_reaches_the_best_mode_within_4_s_and_stays(void **state)
{
	static const struct {
		const struct made_up_line *line;
		int rate;
	} cases[] = { { &slow_amr, 700 },
		      { &fast_amr, 3200 },
		      { &thin_opus, 3200 },
		      { &opus, 12000 },
		      { &g711, 12000 } };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start(cases[i].line);
		run(4);
		expect_rate(0, cases[i].rate);
		run(300);
		assert_int_equal(sides[0].changes, 0);
	}
}

static void probes_cost_little_where_no_wide_mode_works(void **state)
{
	(void)state;
	start(&thin_opus);
	run(60);
	assert_in_range(sides[0].lost, 1, sides[0].sent * 3 / 200);
	run(600);
	assert_in_range(sides[0].lost, 0, sides[0].sent / 200);
}

static void no_steady_line_makes_it_flap(void **state)
{
	(void)state;
	for (int round = 0; round < 40; round++) {
		const struct made_up_line line = {
			.narrow_db = unit_below(300) / 10.0 - 6,
			.wide_db = unit_below(150) / 10.0 - 3,
			.lost_percent = round % 2 * unit_below(15),
		};

		start(&line);
		run(45);
		run(300);
		if (sides[0].closest_changes < SECONDS(120))
			fail_msg("it flaps on %.1f dB and %.1f dB, with %u %% lost", line.narrow_db,
				 line.wide_db, line.lost_percent);
		if (!line.lost_percent)
			assert_in_range(sides[0].lost, 0, sides[0].sent / 50);
	}
}

static void lost_packets_do_not_keep_it_from_opus(void **state)
{
	int prompt = 0;

	(void)state;
	for (int round = 0; round < 20; round++) {
		start(&(struct made_up_line){ 10, 8.5, .lost_percent = 10 });
		run(8);
		prompt += mode_get(rate_tx_mode(&sides[0].rate))->family == FAMILY_WIDE;
		run(30);
		expect_rate(0, 12000);
	}
	assert_in_range(prompt, 18, 20);
}

static void speech_is_back_within_a_second_and_the_mode_afterwards(void **state)
{
	(void)state;
	for (int both = 0; both < 2; both++) {
		start(&opus);
		run(10);
		sides[0].line = sides[both].line = slow_amr;
		run(1);
		assert_true(now - sides[0].arrived_at < MS_TO_TICKS(200));
		run(20);
		expect_rate(0, 700);
		expect_rate(1, both ? 700 : 12000);
		sides[0].line = sides[both].line = opus;
		run(8);
		expect_rate(0, 12000);
	}
}

static void it_follows_a_line_that_narrows_a_little_and_widens_again(void **state)
{
	(void)state;
	start(&opus);
	run(30);
	sides[0].line.wide_db -= 4;
	run(8);
	expect_rate(0, 9600);
	run(30);
	sides[0].line = opus;
	run(8);
	expect_rate(0, 12000);
}

static void it_turns_to_the_voiced_mode_and_back(void **state)
{
	(void)state;
	for (int both = 0; both < 2; both++) {
		start(&opus);
		run(10);
		sides[0].line = sides[both].line = suppressed;
		run(4);
		assert_int_equal(rate_tx_mode(&sides[0].rate), MODE_700_VOICED);
		run(300);
		assert_int_equal(sides[0].changes, 0);
		assert_in_range(sides[0].lost, 0, 300000 / 160 / 50);
		sides[0].line = sides[both].line = opus;
		run(30);
		expect_rate(0, 12000);
	}
}

static void it_recovers_from_a_dropout_of_any_length(void **state)
{
	(void)state;
	for (int ms = 50; ms < 10000; ms += ms / 3) {
		start(&opus);
		run(10);
		sides[0].line = sides[ms % 2].line = cut;
		run(ms / 1000.0);
		sides[0].line = sides[1].line = opus;
		run(8);
		expect_rate(0, 12000);
		expect_rate(1, 12000);
	}
}

static void each_direction_follows_the_rate_at_either_of_its_ends(void **state)
{
	(void)state;
	for (int at_sender = 0; at_sender < 2; at_sender++) {
		struct rate *end = &sides[!at_sender].rate;

		start(&opus);
		run(10);
		for (int rate = NARROW_RATE; rate <= LINE_MAX_RATE;
		     rate *= rate == NARROW_RATE ? 2 : 3) {
			rate_set_line_rates(end, at_sender ? LINE_MAX_RATE : rate,
					    at_sender ? rate : LINE_MAX_RATE);
			run(8);
			expect_rate(0, rate == NARROW_RATE   ? 3200 :
				       rate == LINE_MID_RATE ? 7200 :
							       12000);
			expect_rate(1, 12000);
		}
	}
}

static void a_fixed_mode_stays_and_the_other_direction_is_free(void **state)
{
	(void)state;
	start_with(&opus, MODE_2400, 100);
	run(60);
	expect_rate(0, 2400);
	expect_rate(1, 12000);
	assert_int_equal(sides[0].lost, 0);
}

static void a_direction_keeps_its_mode_while_the_other_is_muted(void **state)
{
	(void)state;
	start(&opus);
	run(15);
	sides[0].line = cut;
	run(1);
	run(600);
	assert_int_equal(sides[1].changes, 0);
	/* Chance takes one frame in 30,000 here, and a lost probe would take three. */
	assert_in_range(sides[1].lost, 0, 2);
	sides[0].line = opus;
	run(1);
	expect_rate(0, 12000);
}

static void the_level_is_steady_until_the_line_shuts_that_out(void **state)
{
	const struct sender *sender = &sides[0].rate.sender;

	(void)state;
	start(&opus);
	for (int shut_outs = 0; shut_outs < 2; shut_outs++) {
		while (mode_get(sender->mode)->family != FAMILY_WIDE)
			run(1);
		assert_false(sender->envelope);
		sides[0].line = slow_amr;
		run(3);
		sides[0].line = opus;
	}
	assert_true(sender->envelope);

	/* A line that has passed it for a while has no voice detector. */
	start(&opus);
	run(20);
	sides[0].line = slow_amr;
	run(3);
	assert_int_equal(sender->shut_outs, 0);
	assert_false(sender->envelope);
}

static void a_slow_line_only_takes_longer(void **state)
{
	(void)state;
	start_with(&opus, CALL_MODE_AUTO, 700);
	run(20);
	expect_rate(0, 12000);
	run(600);
	assert_int_equal(sides[0].changes, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_reaches_the_best_mode_within_4_s_and_stays),
		cmocka_unit_test(probes_cost_little_where_no_wide_mode_works),
		cmocka_unit_test(no_steady_line_makes_it_flap),
		cmocka_unit_test(lost_packets_do_not_keep_it_from_opus),
		cmocka_unit_test(speech_is_back_within_a_second_and_the_mode_afterwards),
		cmocka_unit_test(it_follows_a_line_that_narrows_a_little_and_widens_again),
		cmocka_unit_test(it_turns_to_the_voiced_mode_and_back),
		cmocka_unit_test(it_recovers_from_a_dropout_of_any_length),
		cmocka_unit_test(each_direction_follows_the_rate_at_either_of_its_ends),
		cmocka_unit_test(a_fixed_mode_stays_and_the_other_direction_is_free),
		cmocka_unit_test(a_direction_keeps_its_mode_while_the_other_is_muted),
		cmocka_unit_test(the_level_is_steady_until_the_line_shuts_that_out),
		cmocka_unit_test(a_slow_line_only_takes_longer),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
