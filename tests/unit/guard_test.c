// SPDX-License-Identifier: GPL-2.0-or-later
/* The guard's rules, on a desktop that is only a graph and does as it is told. */
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "helper/guard/guard.h"
#include "helper/guard/mutes.h"
#include "unit/unit.h"

#define TICK_MS 10
#define VOICE_RATE 16000
#define SOURCE_OF_CARD "alsa_input.platform-snd_dov.0.mono"
#define SINK_OF_CARD "alsa_output.platform-snd_dov.0.mono"

enum {
	OUR_PID = 100,
	OTHER_HELPER,
	PHONE,
	SPY
};
/* Sources and sinks are numbered apart. */
enum {
	CARD,
	DESK,
	FILTER,
	DESK_MONITOR,
	FILTER_MONITOR,
	SPARE
};

static struct graph graph;
static struct guard guard;
static struct guard_call call;
static int64_t now;
static uint32_t ever_raised, stream_count;
static int done[SCENE_END + 1];
static bool refuses_moves, refuses_mutes;
static int pid_in_ledger;

static struct graph_node *add_device(enum graph_kind kind, uint32_t index, const char *name)
{
	struct graph_node *node = graph_add(&graph, kind, index);

	snprintf(node->name, sizeof(node->name), "%s", name);
	node->running = true;
	node->hardware = index == CARD || index == DESK || index == SPARE;
	return node;
}

static struct graph_node *add_stream(enum graph_kind kind, uint32_t device, int pid)
{
	struct graph_node *node = graph_add(&graph, kind, stream_count++);

	snprintf(node->program.name, sizeof(node->program.name), "%d", pid);
	node->device = device;
	node->program.client = pid ? stream_count : GRAPH_NONE;
	node->program.pid = pid;
	node->rate = pid == OUR_PID || pid == OTHER_HELPER ? VOICE_RATE : 48000;
	node->running = true;
	return node;
}

/* A stream by its program and device, or with no @pid a device by its number. */
static struct graph_node *lookup(enum graph_kind kind, int pid, uint32_t device)
{
	graph_for_each(node, &graph)
		if (node->kind == kind && node->program.pid == pid &&
		    (pid ? node->device : node->index) == device)
			return node;
	return NULL;
}

static struct graph_node *find(enum graph_kind kind, int pid, uint32_t device)
{
	struct graph_node *node = lookup(kind, pid, device);

	assert_non_null(node);
	return node;
}

static void drop(enum graph_kind kind, int pid, uint32_t device)
{
	struct graph_node *node = find(kind, pid, device);

	memmove(node, node + 1, (--graph.count - (node - graph.nodes)) * sizeof(*node));
}

static bool is_helper(int pid)
{
	return pid == OUR_PID || pid == OTHER_HELPER;
}

static void obey(const struct scene_action *action)
{
	struct graph_node *stream = graph_at(&graph, action->stream->kind, action->stream->index);

	done[action->verb]++;
	if (action->verb == SCENE_MOVE && !refuses_moves)
		stream->device = action->device;
	if ((action->verb == SCENE_MUTE || action->verb == SCENE_UNMUTE) && !refuses_mutes)
		stream->muted = action->verb == SCENE_MUTE;
}

/* Returns the warnings, less the notices, that hold after that long. */
static uint32_t after(int ms)
{
	const struct usage_config config = { 0, OUR_PID, VOICE_RATE, is_helper };
	struct usage usage;

	for (int passed = 0; passed <= ms; passed += TICK_MS) {
		now += TICK_MS * NS_PER_MS;
		usage_find(&usage, &graph, &config);
		graph_for_each(node, &graph)
			if (pid_in_ledger && node->program.pid == pid_in_ledger)
				node->marks |= MUTES_IN_LEDGER;
		assert_int_equal(guard_update(&guard, &graph, &usage, &call, now), 0);
		for (size_t i = 0; i < guard.scene.action_count; i++)
			obey(&guard.scene.actions[i]);
		ever_raised |= guard.warnings.raised;
	}
	return guard.warnings.raised & WARNINGS_PROPER;
}

static void assert_named(enum warning warning, int pid)
{
	char name[16];

	snprintf(name, sizeof(name), "%d", pid);
	assert_true(guard.warnings.raised & WARNING_BIT(warning));
	assert_string_equal(guard.warnings.subjects[warning], name);
}

static int begin_idle(void **state)
{
	(void)state;
	guard = (struct guard){ .always_allowed = "" };
	call = (struct guard_call){ .has_card = true };
	now = NS_PER_S;
	ever_raised = 0;
	memset(done, 0, sizeof(done));
	refuses_moves = refuses_mutes = false;
	pid_in_ledger = 0;
	add_device(GRAPH_SOURCE, CARD, SOURCE_OF_CARD);
	add_device(GRAPH_SINK, CARD, SINK_OF_CARD);
	add_device(GRAPH_SOURCE, DESK, "microphone");
	add_device(GRAPH_SINK, DESK, "speaker");
	add_device(GRAPH_SOURCE, DESK_MONITOR, "speaker.monitor")->device = DESK;
	return (int)after(3000);
}

static int begin_call(void **state)
{
	begin_idle(state);
	call.active = call.card.playing = call.card.recording = true;
	add_stream(GRAPH_RECORDER, DESK, OUR_PID);
	add_stream(GRAPH_PLAYER, DESK, OUR_PID);
	add_stream(GRAPH_RECORDER, CARD, PHONE);
	add_stream(GRAPH_PLAYER, CARD, PHONE);
	return (int)after(4000);
}

static int end(void **state)
{
	(void)state;
	guard_free(&guard);
	graph_free(&graph);
	return 0;
}

static void hang_up(void)
{
	drop(GRAPH_RECORDER, PHONE, CARD);
	drop(GRAPH_PLAYER, PHONE, CARD);
}

static void go_idle(void)
{
	call = (struct guard_call){ .has_card = true };
}

static void hanging_up_with_a_last_tone_is_no_cause_and_lets_the_helper_sleep(void **state)
{
	(void)state;
	drop(GRAPH_RECORDER, PHONE, CARD);
	after(3000);
	assert_int_equal(guard.scene.hang_ups, 1);
	drop(GRAPH_PLAYER, PHONE, CARD);
	/* The server keeps the card running, and someone records a note. */
	add_stream(GRAPH_RECORDER, DESK, SPY);
	after(0);
	assert_false(guard.card_is_wanted || guard.in_call);
	after(9000);
	assert_int_equal(ever_raised | done[SCENE_MUTE], 0);
	assert_true(guard.scene.next == SCENE_NEVER);
}

static void with_no_server_one_stream_alone_is_warned_of_until_the_other_starts(void **state)
{
	(void)state;
	graph.count = 0;
	call.card.playing = true;
	assert_int_equal(after(4000), WARNING_BIT(WARNING_MIC_OFF_CARD));
	call.card.recording = true;
	assert_int_equal(after(0), 0);
	call.card.playing = false;
	assert_int_equal(after(4000), WARNING_BIT(WARNING_SPEAKER_OFF_CARD));
}

static void a_paused_recorder_or_a_meter_does_not_count_as_the_microphone(void **state)
{
	(void)state;
	find(GRAPH_RECORDER, PHONE, CARD)->running = false;
	add_stream(GRAPH_RECORDER, CARD, SPY)->rate = 25;
	assert_int_equal(after(4000), WARNING_BIT(WARNING_MIC_OFF_CARD));
	assert_named(WARNING_MIC_OFF_CARD, PHONE);
}

static void a_call_on_the_card_itself_is_guarded_beside_a_server(void **state)
{
	(void)state;
	find(GRAPH_SOURCE, 0, CARD)->running = find(GRAPH_SINK, 0, CARD)->running = false;
	call.card.playing = call.card.recording = true;
	add_stream(GRAPH_RECORDER, DESK, SPY);
	assert_int_equal(after(5000), WARNING_BIT(WARNING_RECORDER_SILENCED));
	assert_true(guard.card_is_wanted);
}

static void a_program_s_microphone_follows_its_speaker_at_once(void **state)
{
	(void)state;
	add_stream(GRAPH_RECORDER, DESK, PHONE);
	add_stream(GRAPH_PLAYER, CARD, PHONE);
	after(0);
	find(GRAPH_RECORDER, PHONE, CARD);
	assert_int_equal(after(5000), 0);
	assert_named(NOTICE_MOVED, PHONE);
	assert_int_equal(done[SCENE_FORGET_MOVE], 1);
	assert_int_equal(done[SCENE_MUTE], 0);
}

static void its_speaker_follows_its_microphone_but_its_ringing_does_not(void **state)
{
	const uint32_t ringing = add_stream(GRAPH_PLAYER, DESK, PHONE)->index;

	(void)state;
	after(5000);
	add_stream(GRAPH_RECORDER, CARD, PHONE);
	after(500);
	add_stream(GRAPH_PLAYER, DESK, PHONE);
	add_stream(GRAPH_PLAYER, DESK, PHONE)->role = GRAPH_ROLE_ALERT;
	add_stream(GRAPH_PLAYER, DESK, SPY);
	after(0);
	assert_int_equal(find(GRAPH_PLAYER, PHONE, CARD)->index, ringing + 2);
	assert_int_equal(after(5000), 0);
	assert_int_equal(done[SCENE_MOVE], 1);
}

static void a_player_that_was_taken_for_the_call_s_is_given_back(void **state)
{
	const uint32_t music = add_stream(GRAPH_PLAYER, DESK, PHONE)->index;

	(void)state;
	add_stream(GRAPH_RECORDER, CARD, PHONE);
	after(3000);
	find(GRAPH_PLAYER, PHONE, CARD);
	add_stream(GRAPH_PLAYER, CARD, PHONE);
	after(3000);
	assert_int_equal(find(GRAPH_PLAYER, PHONE, DESK)->index, music);
	assert_int_equal(done[SCENE_MOVE], 2);
}

static void a_second_recording_of_the_caller_s_is_silenced_and_not_moved(void **state)
{
	(void)state;
	add_stream(GRAPH_RECORDER, DESK, PHONE);
	assert_int_equal(after(1000), WARNING_BIT(WARNING_RECORDER_SILENCED));
	assert_true(find(GRAPH_RECORDER, PHONE, DESK)->muted);
	drop(GRAPH_RECORDER, PHONE, CARD);
	assert_int_equal(after(100), 0);
	assert_false(find(GRAPH_RECORDER, PHONE, CARD)->muted);
}

static void what_the_server_moves_away_is_put_back_each_time(void **state)
{
	(void)state;
	for (uint32_t i = 0; i < 20; i++) {
		add_device(GRAPH_SINK, SPARE + i, "headset");
		find(GRAPH_RECORDER, PHONE, CARD)->device = DESK;
		find(GRAPH_PLAYER, PHONE, CARD)->device = DESK;
		assert_int_equal(after(i % 4 ? 500 : 31000), 0);
	}
	assert_int_equal(done[SCENE_MUTE], 0);
}

static void a_person_is_not_fought_and_can_talk_in_the_clear(void **state)
{
	(void)state;
	for (int i = 0; i < 2; i++) {
		find(GRAPH_RECORDER, PHONE, CARD)->device = DESK;
		after(3000);
	}
	assert_int_equal(after(60000), WARNING_BIT(WARNING_CALLER_SILENCED));
	assert_int_equal(done[SCENE_MOVE], 1);
	assert_true(find(GRAPH_RECORDER, PHONE, DESK)->muted);
	call.clear = true;
	after(0);
	assert_false(find(GRAPH_RECORDER, PHONE, DESK)->muted);
	call.clear = false;
	assert_int_equal(after(100), 0);
	find(GRAPH_RECORDER, PHONE, CARD);
}

static void a_caller_that_cannot_be_moved_is_silenced_even_if_it_may_record(void **state)
{
	(void)state;
	guard.always_allowed = "102";
	refuses_moves = true;
	find(GRAPH_RECORDER, PHONE, CARD)->device = DESK;
	after(TICK_MS);
	assert_true(find(GRAPH_RECORDER, PHONE, DESK)->muted);
	assert_int_equal(after(10000), WARNING_BIT(WARNING_CALLER_SILENCED));
	assert_in_range(done[SCENE_MOVE], 1, 2);
}

static void
a_caller_that_reopens_the_real_microphone_when_the_card_vanishes_is_silenced(void **state)
{
	(void)state;
	hang_up();
	drop(GRAPH_SOURCE, 0, CARD);
	drop(GRAPH_SINK, 0, CARD);
	go_idle();
	assert_int_equal(after(3000), WARNING_BIT(WARNING_CARD_GONE));
	add_stream(GRAPH_RECORDER, DESK, PHONE);
	after(0);
	assert_true(find(GRAPH_RECORDER, PHONE, DESK)->muted);
	assert_int_equal(after(20000),
			 WARNING_BIT(WARNING_CARD_GONE) | WARNING_BIT(WARNING_CALLER_SILENCED));
	add_device(GRAPH_SOURCE, CARD, SOURCE_OF_CARD);
	add_device(GRAPH_SINK, CARD, SINK_OF_CARD);
	assert_int_equal(after(100), 0);
	assert_false(find(GRAPH_RECORDER, PHONE, CARD)->muted);
}

static void a_program_that_records_soon_after_a_secure_call_is_warned_of(void **state)
{
	(void)state;
	call.dov_heard = true;
	after(0);
	hang_up();
	go_idle();
	after(3000);
	add_stream(GRAPH_RECORDER, DESK, PHONE);
	assert_int_equal(after(20000), WARNING_BIT(WARNING_MIC_RECORDED));
	assert_false(find(GRAPH_RECORDER, PHONE, DESK)->muted);
}

static void a_card_that_vanishes_between_calls_is_no_cause(void **state)
{
	(void)state;
	hang_up();
	after(3000);
	drop(GRAPH_SOURCE, 0, CARD);
	go_idle();
	call.card.gone = true;
	after(10000);
	assert_int_equal(ever_raised, 0);
}

static void a_meeting_that_falls_onto_the_card_with_its_headset_may_leave_again(void **state)
{
	(void)state;
	add_device(GRAPH_SOURCE, SPARE, "headset");
	add_stream(GRAPH_RECORDER, SPARE, PHONE);
	after(0);
	drop(GRAPH_SOURCE, 0, SPARE);
	find(GRAPH_RECORDER, PHONE, SPARE)->device = CARD;
	after(3000);
	find(GRAPH_RECORDER, PHONE, CARD)->device = DESK;
	assert_int_equal(after(3000), 0);
	assert_int_equal(done[SCENE_MOVE] + done[SCENE_MUTE], 0);
}

static void other_recorders_are_silenced_even_while_paused_and_restored_at_the_end(void **state)
{
	(void)state;
	add_stream(GRAPH_RECORDER, DESK, SPY)->running = false;
	assert_int_equal(after(1000), 0);
	assert_true(find(GRAPH_RECORDER, SPY, DESK)->muted);
	add_stream(GRAPH_RECORDER, DESK_MONITOR, SPY);
	add_stream(GRAPH_RECORDER, GRAPH_NONE, SPY);
	after(1000);
	assert_named(WARNING_RECORDER_SILENCED, SPY);
	assert_int_equal(done[SCENE_MUTE], 3);
	hang_up();
	assert_int_equal(after(0), 0);
	assert_int_equal(done[SCENE_UNMUTE], 3);
}

static void a_recorder_of_another_program_s_stream_is_left_alone(void **state)
{
	const uint32_t game = add_stream(GRAPH_PLAYER, DESK, SPY)->index;

	(void)state;
	snprintf(add_stream(GRAPH_RECORDER, GRAPH_NONE, SPY)->target, GRAPH_NAME_SIZE, "%u", game);
	assert_int_equal(after(2000), 0);
}

static void an_inherited_mute_is_undone_and_the_program_s_own_is_not(void **state)
{
	(void)state;
	pid_in_ledger = PHONE;
	find(GRAPH_RECORDER, PHONE, CARD)->muted = true;
	assert_int_equal(after(2000), WARNING_BIT(WARNING_CARD_MUTED));
	drop(GRAPH_RECORDER, PHONE, CARD);
	add_stream(GRAPH_RECORDER, CARD, PHONE)->muted = true;
	assert_int_equal(after(2000), 0);
}

static void the_mute_of_a_second_helper_that_is_still_in_a_call_is_not_fought(void **state)
{
	(void)state;
	pid_in_ledger = SPY;
	add_stream(GRAPH_RECORDER, DESK, SPY);
	after(3000);
	hang_up();
	after(0);
	find(GRAPH_RECORDER, SPY, DESK)->muted = true;
	after(1000);
	assert_int_equal(done[SCENE_UNMUTE], 1);
}

static void a_recorder_that_will_not_stay_muted_is_ended(void **state)
{
	(void)state;
	refuses_mutes = true;
	add_stream(GRAPH_RECORDER, DESK, SPY);
	after(300);
	assert_true(done[SCENE_END] > 0);
	assert_int_equal(after(1000), WARNING_BIT(WARNING_MIC_RECORDED));
}

static void a_name_allows_only_that_program_and_only_for_the_call(void **state)
{
	(void)state;
	guard.always_allowed = "1033, 03";
	add_stream(GRAPH_RECORDER, DESK, SPY);
	assert_int_equal(after(1000), WARNING_BIT(WARNING_RECORDER_SILENCED));
	guard_allow(&guard, "other , 103");
	assert_int_equal(after(2000), 0);
	assert_false(find(GRAPH_RECORDER, SPY, DESK)->muted);
	hang_up();
	after(0);
	add_stream(GRAPH_RECORDER, CARD, PHONE);
	add_stream(GRAPH_PLAYER, CARD, PHONE);
	assert_int_equal(after(1000), WARNING_BIT(WARNING_RECORDER_SILENCED));
}

static void a_program_cannot_hide_behind_a_helper_s_process(void **state)
{
	(void)state;
	add_stream(GRAPH_RECORDER, DESK, OTHER_HELPER);
	assert_int_equal(after(2000), 0);
	add_stream(GRAPH_RECORDER, DESK, OUR_PID);
	assert_int_equal(after(1000), WARNING_BIT(WARNING_RECORDER_SILENCED));
	assert_false(find(GRAPH_RECORDER, OUR_PID, DESK)->muted);
}

static void add_null_sink(void)
{
	add_device(GRAPH_SINK, FILTER, "mix")->filter = 1;
	add_device(GRAPH_SOURCE, FILTER_MONITOR, "mix.monitor")->device = FILTER;
}

/* One module, with a source and a sink, and a stream to each real device. */
static void an_echo_canceller_goes_on_working(void **state)
{
	(void)state;
	add_null_sink();
	add_device(GRAPH_SOURCE, FILTER, "cancelled")->filter = 1;
	add_stream(GRAPH_RECORDER, DESK, 0)->filter = 1;
	add_stream(GRAPH_PLAYER, DESK, 0)->filter = 1;
	find(GRAPH_RECORDER, OUR_PID, DESK)->device = FILTER;
	find(GRAPH_PLAYER, OUR_PID, DESK)->device = FILTER;
	assert_int_equal(after(2000) | done[SCENE_MUTE], 0);
	add_stream(GRAPH_RECORDER, DESK_MONITOR, SPY);
	add_stream(GRAPH_RECORDER, FILTER, SPY);
	after(1000);
	assert_int_equal(done[SCENE_MUTE], 2);
}

static void so_does_a_filter_that_is_an_ordinary_program(void **state)
{
	(void)state;
	add_null_sink();
	add_stream(GRAPH_RECORDER, DESK, SPY);
	add_stream(GRAPH_PLAYER, FILTER, SPY);
	assert_int_equal(after(1000), WARNING_BIT(WARNING_RECORDER_SILENCED));
	find(GRAPH_RECORDER, OUR_PID, DESK)->device = FILTER_MONITOR;
	assert_int_equal(after(1000), 0);
	assert_false(find(GRAPH_RECORDER, SPY, DESK)->muted);
}

static void a_loop_of_loopbacks_is_followed_to_its_end(void **state)
{
	(void)state;
	add_null_sink();
	add_stream(GRAPH_RECORDER, DESK, 0)->filter = 2;
	add_stream(GRAPH_PLAYER, FILTER, 0)->filter = 2;
	add_stream(GRAPH_RECORDER, FILTER_MONITOR, 0)->filter = 3;
	add_stream(GRAPH_PLAYER, FILTER, 0)->filter = 3;
	assert_int_equal(after(2000), 0);
	add_stream(GRAPH_RECORDER, FILTER_MONITOR, SPY);
	after(1000);
	assert_named(WARNING_RECORDER_SILENCED, SPY);
	assert_int_equal(done[SCENE_MUTE], 1);
}

#define IN_A_CALL(test) cmocka_unit_test_setup_teardown(test, begin_call, end)
#define WHEN_IDLE(test) cmocka_unit_test_setup_teardown(test, begin_idle, end)

int main(void)
{
	const struct CMUnitTest tests[] = {
		IN_A_CALL(hanging_up_with_a_last_tone_is_no_cause_and_lets_the_helper_sleep),
		WHEN_IDLE(with_no_server_one_stream_alone_is_warned_of_until_the_other_starts),
		IN_A_CALL(a_paused_recorder_or_a_meter_does_not_count_as_the_microphone),
		WHEN_IDLE(a_call_on_the_card_itself_is_guarded_beside_a_server),
		WHEN_IDLE(a_program_s_microphone_follows_its_speaker_at_once),
		WHEN_IDLE(its_speaker_follows_its_microphone_but_its_ringing_does_not),
		WHEN_IDLE(a_player_that_was_taken_for_the_call_s_is_given_back),
		IN_A_CALL(a_second_recording_of_the_caller_s_is_silenced_and_not_moved),
		IN_A_CALL(what_the_server_moves_away_is_put_back_each_time),
		IN_A_CALL(a_person_is_not_fought_and_can_talk_in_the_clear),
		IN_A_CALL(a_caller_that_cannot_be_moved_is_silenced_even_if_it_may_record),
		IN_A_CALL(
			a_caller_that_reopens_the_real_microphone_when_the_card_vanishes_is_silenced),
		IN_A_CALL(a_program_that_records_soon_after_a_secure_call_is_warned_of),
		IN_A_CALL(a_card_that_vanishes_between_calls_is_no_cause),
		WHEN_IDLE(a_meeting_that_falls_onto_the_card_with_its_headset_may_leave_again),
		IN_A_CALL(other_recorders_are_silenced_even_while_paused_and_restored_at_the_end),
		IN_A_CALL(a_recorder_of_another_program_s_stream_is_left_alone),
		IN_A_CALL(an_inherited_mute_is_undone_and_the_program_s_own_is_not),
		IN_A_CALL(the_mute_of_a_second_helper_that_is_still_in_a_call_is_not_fought),
		IN_A_CALL(a_recorder_that_will_not_stay_muted_is_ended),
		IN_A_CALL(a_name_allows_only_that_program_and_only_for_the_call),
		IN_A_CALL(a_program_cannot_hide_behind_a_helper_s_process),
		IN_A_CALL(an_echo_canceller_goes_on_working),
		IN_A_CALL(so_does_a_filter_that_is_an_ordinary_program),
		IN_A_CALL(a_loop_of_loopbacks_is_followed_to_its_end),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
