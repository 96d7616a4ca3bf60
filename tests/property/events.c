// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "property/events.h"
#include "property/rules.h"
#include "property/world.h"

#define EVENTS_IN_A_WORLD 24
#define CALL_MS 6000

/* The digits that the person has in mind. */
static char compared[CALL_DIGITS + 1];
static int long_waits_left;

static int between(int least_ms, int most_ms)
{
	return least_ms + world_draw(most_ms - least_ms);
}

/* Around the limits of a loss, a hold-back, a new call, the clear, and the two minutes. */
static int a_while(void)
{
	int choice = world_draw(10);

	if (choice < 5)
		return between(100, 4000);
	if (choice < 8)
		return between(10000, 16000);
	if (choice < 9 || long_waits_left-- <= 0)
		return between(29000, 34000);
	return between(110000, 130000);
}

/* Often too briefly for a handshake to end. */
static void connect(void)
{
	world_run(LINE_JOINED, world_draw(4) ? CALL_MS : between(500, 4000));
}

static void talk(void)
{
	world_run(LINE_JOINED, between(1000, 24000));
}

static void hear_only(void)
{
	world_run(LINE_ONE_WAY, between(500, 12000));
}

static void cut(void)
{
	world_run(LINE_CUT, between(100, 12000));
}

static void go_on_hold(void)
{
	world_run(LINE_CUT, between(12000, 30000));
	connect();
}

static void fall_silent(void)
{
	world_run(LINE_STALLED, a_while());
}

static void hold_back(void)
{
	world_run(LINE_STALLED, between(1500, 3900));
	world_run(LINE_JOINED, 1500);
}

static void jam(void)
{
	world_run(LINE_JAMMED, between(100, 4000));
}

static void speak_on_the_line(void)
{
	world_run(LINE_SPOKEN, between(2000, 18000));
}

static void replay(void)
{
	world.replay_ms = between(100, 19000);
	world_run(LINE_REPLAYED, between(500, 8000));
}

static void reflect(void)
{
	world_run(LINE_REFLECTED, between(500, 5000));
}

static void restart_far_end(void)
{
	world_restart_far(world_identity_of(&world.joined->public));
	connect();
}

static void bring_another_key(void)
{
	int identity = world_identity_of(&world.joined->public) + 1 + world_draw(IDENTITIES - 1);

	world_restart_far(identity % IDENTITIES);
	connect();
}

static void bring_another_key_late(void)
{
	if (long_waits_left-- > 0)
		world_run(LINE_STALLED, between(115000, 130000));
	bring_another_key();
}

static void switch_far_ends(void)
{
	world.joined = &world.far[(world.joined - world.far + 1) % FAR_ENDS];
	connect();
}

/* Whoever answers afterwards. */
static void come_back(void)
{
	if (!world_draw(4) && long_waits_left-- > 0)
		world_run(LINE_STALLED, between(115000, 130000));
	if (world_draw(2))
		bring_another_key();
	else if (world_draw(2))
		connect();
}

static void stop_streams(void)
{
	world.running = false;
	world_run(LINE_STALLED, a_while());
	world.running = true;
	world_run(LINE_STALLED, CALL_BLOCK_MS);
	come_back();
}

static void hang_up_behind_a_server(void)
{
	world_hang_up();
	world_note_caller(CALLER_NONE);
	world_run(LINE_STALLED, world_draw(2) ? 0 : between(100, 6000));
	world_note_caller(CALLER_PRESENT);
	world_run(LINE_STALLED, CALL_BLOCK_MS);
	come_back();
}

static void lose_sight_of_the_server(void)
{
	world_note_caller(CALLER_UNSEEN);
}

static void crash(void)
{
	world_crash_person(world_draw(2) ? 0 : a_while());
	world_run(LINE_STALLED, CALL_BLOCK_MS);
	come_back();
}

static void compare_digits(void)
{
	memcpy(compared, world.person.report.status.sas, sizeof(compared));
}

/* Without digits, as `dov trust` does. */
static void trust(void)
{
	const struct call_status *status = &world.person.report.status;

	if (!status->trust_needs_digits)
		world_order(CONTROL_TRUST, status->sas);
}

static void trust_by_digits(void)
{
	world_order(CONTROL_TRUST, compared);
	compare_digits();
}

static void forget(void)
{
	world_forget(world_draw(IDENTITIES));
}

static void secure(void)
{
	world_order(CONTROL_SECURE, "");
}

static void secure_by_digits(void)
{
	world_order(CONTROL_SECURE, compared);
	compare_digits();
}

static void clear(void)
{
	bool briefly = world_draw(2);

	/* Against a dov that is already calling, or else one that soon will. */
	if (!briefly && world_draw(3)) {
		world_restart_far(world_identity_of(&world.joined->public));
		world_run(LINE_ONE_WAY, 2000);
	}
	world_order(CONTROL_CLEAR, "");
	world_run(LINE_JOINED, briefly ? between(100, 2000) : between(10000, 24000));
	if (briefly)
		world_order(CONTROL_LEAVE_CLEAR, "");
}

/* With someone who has no dov, and then whatever ends it. */
static void call_in_the_clear(void)
{
	world_order(CONTROL_CLEAR, "");
	world.quiet = world_draw(2);
	world_run(LINE_STALLED, between(25000, 40000));
	world.quiet = false;
	if (world_draw(2))
		hang_up_behind_a_server();
	world_restart_far(world_identity_of(&world.joined->public));
	world_run(LINE_JOINED, 16000);
}

static void mute(void)
{
	world_order(CONTROL_MUTE, "");
}

static void unmute(void)
{
	world_order(CONTROL_UNMUTE, "");
}

/* clang-format off */
#define EVENT(function, weight) { #function, function, weight }

static const struct event {
	const char *name;
	void (*happen)(void);
	int weight;
} events[] = {
	EVENT(talk, 3),
	EVENT(hear_only, 1),
	EVENT(cut, 1),
	EVENT(go_on_hold, 1),
	EVENT(fall_silent, 2),
	EVENT(hold_back, 4),
	EVENT(jam, 1),
	EVENT(speak_on_the_line, 2),
	EVENT(replay, 2),
	EVENT(reflect, 1),
	EVENT(restart_far_end, 4),
	EVENT(bring_another_key, 4),
	EVENT(bring_another_key_late, 1),
	EVENT(switch_far_ends, 1),
	EVENT(stop_streams, 2),
	EVENT(hang_up_behind_a_server, 1),
	EVENT(lose_sight_of_the_server, 1),
	EVENT(crash, 3),
	EVENT(compare_digits, 1),
	EVENT(trust, 2),
	EVENT(trust_by_digits, 2),
	EVENT(forget, 1),
	EVENT(secure, 2),
	EVENT(secure_by_digits, 2),
	EVENT(clear, 2),
	EVENT(call_in_the_clear, 2),
	EVENT(mute, 1),
	EVENT(unmute, 1),
};
/* clang-format on */

static void play(FILE *story, const struct event *event)
{
	fprintf(story, "# %7.2f s, %-7s %s\n", (double)party_clock / TICKS_PER_SECOND,
		call_state_name(world.person.report.status.state), event->name);
	event->happen();
}

static void try_each_end_of_the_clear(void)
{
	world_order(CONTROL_CLEAR, "");
	world_run(LINE_STALLED, 32000);
	world.quiet = true;
	world_run(LINE_STALLED, 32000);
	world.quiet = false;
	world_order(CONTROL_CLEAR, "");
	world_run(LINE_STALLED, 100);
	world_restart_far(world_identity_of(&world.joined->public));
	world_run(LINE_ONE_WAY, 16000);
	world_order(CONTROL_CLEAR, "");
	world_run(LINE_ONE_WAY, 16000);
	world_hang_up();
	world_run(LINE_JOINED, CALL_MS);
}

static void come_as(int identity)
{
	world_restart_far(identity);
	world_run(LINE_JOINED, 2 * CALL_MS);
}

static void try_what_outlasts_a_change_of_peer(void)
{
	come_as(1);
	world_run(LINE_SPOKEN, 16000);
	world_restart_far(1);
	world_run(LINE_ONE_WAY, 1000);
	world_run(LINE_SPOKEN, 16000);
	world_run(LINE_STALLED, 110000);
	come_as(1);
	come_as(2);
	world_order(CONTROL_SECURE, compared);
	world_order(CONTROL_SECURE, world.person.report.status.sas);
	world.running = false;
	world_run(LINE_STALLED, 4000);
	world.running = true;
	world_run(LINE_STALLED, 12000);
	come_as(2);
	hold_back();
}

/* Chance seldom strings these together, so some worlds open with them. */
static void play_opening(FILE *story, uint64_t seed)
{
	static const struct event openings[16] = {
		[5] = EVENT(try_what_outlasts_a_change_of_peer, 0),
		[14] = EVENT(try_each_end_of_the_clear, 0),
		[15] = EVENT(try_each_end_of_the_clear, 0),
	};
	const struct event *opening = &openings[seed % ARRAY_SIZE(openings)];

	if (opening->happen)
		play(story, opening);
}

/* Each world leaves out half of the kinds of event, so that the others come in longer runs. */
void events_play(FILE *story, uint64_t seed)
{
	int weights[ARRAY_SIZE(events)], total = 0;

	for (size_t i = 0; i < ARRAY_SIZE(events); i++) {
		weights[i] = !i || world_draw(2) ? events[i].weight : 0;
		total += weights[i];
	}
	long_waits_left = 1;
	connect();
	compare_digits();
	play_opening(story, seed);
	for (int count = 0; count < EVENTS_IN_A_WORLD && rules_are_kept(); count++) {
		int drawn = world_draw(total), i = 0;

		while (drawn >= weights[i])
			drawn -= weights[i++];
		play(story, &events[i]);
	}
}
