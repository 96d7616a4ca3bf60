// SPDX-License-Identifier: GPL-2.0-or-later
/* The warnings of speech that goes round the card, on a desktop that is only a graph. */
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "helper/bypass.h"
#include "unit/unit.h"

#define TICK (100 * NS_PER_MS)
#define VOICE_RATE 16000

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
	FILTER_MONITOR
};

static struct graph graph;
static struct bypass bypass;
static struct bypass_streams streams;
static bool has_server;
static int64_t now;
static uint32_t ever_raised, stream_count;

static struct graph_node *add_device(enum graph_kind kind, uint32_t index, const char *name)
{
	struct graph_node *node = graph_add(&graph, kind, index);

	snprintf(node->name, sizeof(node->name), "%s", name);
	node->running = true;
	return node;
}

static struct graph_node *add_stream(enum graph_kind kind, uint32_t device, int pid)
{
	struct graph_node *node = graph_add(&graph, kind, stream_count++);

	snprintf(node->label, sizeof(node->label), "%d", pid);
	node->device = device;
	node->client = (uint32_t)pid;
	node->pid = pid;
	node->rate = pid == OUR_PID || pid == OTHER_HELPER ? VOICE_RATE : 48000;
	node->running = true;
	return node;
}

static struct graph_node *find(enum graph_kind kind, int pid, uint32_t device)
{
	for (size_t i = 0; i < graph.count; i++) {
		struct graph_node *node = &graph.nodes[i];

		if (node->kind == kind && node->pid == pid &&
		    (pid ? node->device : node->index) == device)
			return node;
	}
	fail();
	return NULL;
}

static void drop(enum graph_kind kind, int pid, uint32_t device)
{
	struct graph_node *node = find(kind, pid, device);

	*node = graph.nodes[--graph.count];
}

static bool is_helper(int pid)
{
	return pid == OUR_PID || pid == OTHER_HELPER;
}

/* Returns the warnings that hold after that long. */
static uint32_t after(int seconds)
{
	const struct usage_config config = { 0, OUR_PID, VOICE_RATE, is_helper };
	struct usage usage;

	assert_int_equal(usage_find(&usage, &graph, &config), 0);
	for (int64_t end = now + seconds * NS_PER_S; now <= end; now += TICK) {
		bypass_update(&bypass, &streams, has_server ? &usage : NULL, now);
		ever_raised |= bypass.warnings.raised;
	}
	return bypass.warnings.raised;
}

static void assert_named(enum warning warning, int pid)
{
	char name[16];

	snprintf(name, sizeof(name), "%d", pid);
	assert_true(bypass.warnings.raised & WARNING_BIT(warning));
	assert_string_equal(bypass.warnings.subjects[warning], name);
}

static int begin_call(void **state)
{
	(void)state;
	bypass = (struct bypass){ 0 };
	streams = (struct bypass_streams){ .in_call = true, .playing = true, .recording = true };
	has_server = true;
	now = NS_PER_S;
	ever_raised = 0;
	add_device(GRAPH_SOURCE, CARD, "alsa_input.platform-snd_dov.0.mono");
	add_device(GRAPH_SINK, CARD, "alsa_output.platform-snd_dov.0.mono");
	add_device(GRAPH_SOURCE, DESK, "microphone");
	add_device(GRAPH_SINK, DESK, "speaker");
	add_device(GRAPH_SOURCE, DESK_MONITOR, "speaker.monitor")->device = DESK;
	add_stream(GRAPH_RECORDER, DESK, OUR_PID);
	add_stream(GRAPH_PLAYER, DESK, OUR_PID);
	add_stream(GRAPH_RECORDER, CARD, PHONE);
	add_stream(GRAPH_PLAYER, CARD, PHONE);
	return (int)after(10);
}

static int end_call(void **state)
{
	(void)state;
	graph_free(&graph);
	return 0;
}

static void go_idle(void)
{
	streams = (struct bypass_streams){ 0 };
	drop(GRAPH_RECORDER, OUR_PID, DESK);
	drop(GRAPH_PLAYER, OUR_PID, DESK);
}

static void hanging_up_with_a_last_tone_is_no_cause_and_lets_the_helper_sleep(void **state)
{
	(void)state;
	drop(GRAPH_RECORDER, PHONE, CARD);
	after(3);
	drop(GRAPH_PLAYER, PHONE, CARD);
	/* The server keeps the card running, and someone records a note. */
	add_stream(GRAPH_RECORDER, DESK, SPY);
	after(8);
	go_idle();
	after(1);
	assert_int_equal(ever_raised, 0);
	assert_false(bypass_needs_server(&bypass, &streams));
	assert_true(bypass_update(&bypass, &streams, NULL, now) == BYPASS_NEVER);
}

static void with_no_server_one_stream_alone_is_enough_until_the_other_starts(void **state)
{
	(void)state;
	has_server = false;
	bypass = (struct bypass){ 0 };
	streams.recording = false;
	assert_int_equal(after(4), WARNING_BIT(WARNING_MIC_OFF_CARD));
	streams.recording = true;
	assert_int_equal(after(0), 0);
	streams.playing = false;
	assert_int_equal(after(4), WARNING_BIT(WARNING_SPEAKER_OFF_CARD));
}

static void a_paused_recorder_or_a_meter_does_not_count_as_the_microphone(void **state)
{
	(void)state;
	find(GRAPH_RECORDER, PHONE, CARD)->running = false;
	add_stream(GRAPH_RECORDER, CARD, SPY)->rate = 25;
	assert_int_equal(after(4), WARNING_BIT(WARNING_MIC_OFF_CARD));
	assert_named(WARNING_MIC_OFF_CARD, PHONE);
}

static void a_program_on_the_card_itself_is_seen_beside_a_server(void **state)
{
	(void)state;
	drop(GRAPH_RECORDER, PHONE, CARD);
	find(GRAPH_SOURCE, 0, CARD)->running = false;
	assert_int_equal(after(10), 0);
}

static void a_warning_holds_while_the_server_lets_go_of_the_idle_stream(void **state)
{
	(void)state;
	drop(GRAPH_RECORDER, PHONE, CARD);
	after(5);
	find(GRAPH_SOURCE, 0, CARD)->running = false;
	assert_int_equal(after(0), WARNING_BIT(WARNING_MIC_OFF_CARD));
	streams.recording = false;
	assert_int_equal(after(0), WARNING_BIT(WARNING_MIC_OFF_CARD));
}

static void a_program_that_leaves_the_card_is_named_for_as_long_as_it_records(void **state)
{
	(void)state;
	add_stream(GRAPH_RECORDER, DESK, SPY);
	find(GRAPH_RECORDER, PHONE, CARD)->device = DESK;
	find(GRAPH_PLAYER, PHONE, CARD)->device = DESK;
	after(2);
	go_idle();
	assert_int_equal(after(600), WARNING_BIT(WARNING_MIC_RECORDED));
	assert_named(WARNING_MIC_RECORDED, PHONE);
	drop(GRAPH_RECORDER, PHONE, DESK);
	assert_int_equal(after(0), 0);
	assert_false(bypass_needs_server(&bypass, &streams));
}

static void a_card_that_vanishes_is_missed_until_it_is_back(void **state)
{
	(void)state;
	drop(GRAPH_RECORDER, PHONE, CARD);
	drop(GRAPH_PLAYER, PHONE, CARD);
	after(1);
	drop(GRAPH_SOURCE, 0, CARD);
	assert_int_equal(after(0), WARNING_BIT(WARNING_CARD_GONE));
	go_idle();
	assert_int_equal(after(600), WARNING_BIT(WARNING_CARD_GONE));
	add_device(GRAPH_SOURCE, CARD, "alsa_input.platform-snd_dov.0.mono");
	assert_int_equal(after(0), 0);
	assert_false(bypass_needs_server(&bypass, &streams));
}

static void so_is_one_whose_server_ends(void **state)
{
	(void)state;
	has_server = false;
	go_idle();
	assert_int_equal(after(600), WARNING_BIT(WARNING_CARD_GONE));
}

static void a_card_that_vanishes_between_calls_is_no_cause(void **state)
{
	(void)state;
	drop(GRAPH_RECORDER, PHONE, CARD);
	drop(GRAPH_PLAYER, PHONE, CARD);
	after(3);
	drop(GRAPH_SOURCE, 0, CARD);
	go_idle();
	streams.card_gone = true;
	after(10);
	assert_int_equal(ever_raised, 0);
}

static void a_program_cannot_hide_behind_a_helper_s_process(void **state)
{
	(void)state;
	add_stream(GRAPH_RECORDER, DESK, OTHER_HELPER);
	assert_int_equal(after(5), 0);
	add_stream(GRAPH_RECORDER, DESK, OUR_PID);
	assert_int_equal(after(2), WARNING_BIT(WARNING_MIC_RECORDED));
}

/* One module, with a source and a sink, and a stream to each real device. */
static void add_echo_canceller(void)
{
	add_device(GRAPH_SOURCE, FILTER, "cancelled")->filter = 1;
	add_device(GRAPH_SINK, FILTER, "cancelling")->filter = 1;
	add_device(GRAPH_SOURCE, FILTER_MONITOR, "cancelling.monitor")->device = FILTER;
	add_stream(GRAPH_RECORDER, DESK, 0)->filter = 1;
	add_stream(GRAPH_PLAYER, DESK, 0)->filter = 1;
}

static void an_echo_canceller_keeps_microphone_and_speaker_apart(void **state)
{
	(void)state;
	add_echo_canceller();
	find(GRAPH_RECORDER, OUR_PID, DESK)->device = FILTER;
	find(GRAPH_PLAYER, OUR_PID, DESK)->device = FILTER;
	assert_int_equal(after(5), 0);
	add_stream(GRAPH_RECORDER, DESK_MONITOR, SPY);
	assert_int_equal(after(2), WARNING_BIT(WARNING_SPEAKER_RECORDED));
	find(GRAPH_RECORDER, SPY, DESK_MONITOR)->device = FILTER;
	assert_int_equal(after(2), WARNING_BIT(WARNING_MIC_RECORDED));
	assert_named(WARNING_MIC_RECORDED, SPY);
}

static void a_loop_of_loopbacks_is_followed_to_its_end(void **state)
{
	(void)state;
	add_device(GRAPH_SINK, FILTER, "mix")->filter = 1;
	add_device(GRAPH_SOURCE, FILTER_MONITOR, "mix.monitor")->device = FILTER;
	add_stream(GRAPH_RECORDER, DESK, 0)->filter = 2;
	add_stream(GRAPH_PLAYER, FILTER, 0)->filter = 2;
	add_stream(GRAPH_RECORDER, FILTER_MONITOR, 0)->filter = 3;
	add_stream(GRAPH_PLAYER, FILTER, 0)->filter = 3;
	assert_int_equal(after(5), 0);
	add_stream(GRAPH_RECORDER, FILTER_MONITOR, SPY);
	assert_int_equal(after(2), WARNING_BIT(WARNING_MIC_RECORDED));
	assert_named(WARNING_MIC_RECORDED, SPY);
}

#define IN_A_CALL(test) cmocka_unit_test_setup_teardown(test, begin_call, end_call)

int main(void)
{
	const struct CMUnitTest tests[] = {
		IN_A_CALL(hanging_up_with_a_last_tone_is_no_cause_and_lets_the_helper_sleep),
		IN_A_CALL(with_no_server_one_stream_alone_is_enough_until_the_other_starts),
		IN_A_CALL(a_paused_recorder_or_a_meter_does_not_count_as_the_microphone),
		IN_A_CALL(a_program_on_the_card_itself_is_seen_beside_a_server),
		IN_A_CALL(a_warning_holds_while_the_server_lets_go_of_the_idle_stream),
		IN_A_CALL(a_program_that_leaves_the_card_is_named_for_as_long_as_it_records),
		IN_A_CALL(a_card_that_vanishes_is_missed_until_it_is_back),
		IN_A_CALL(so_is_one_whose_server_ends),
		IN_A_CALL(a_card_that_vanishes_between_calls_is_no_cause),
		IN_A_CALL(a_program_cannot_hide_behind_a_helper_s_process),
		IN_A_CALL(an_echo_canceller_keeps_microphone_and_speaker_apart),
		IN_A_CALL(a_loop_of_loopbacks_is_followed_to_its_end),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
