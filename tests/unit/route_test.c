// SPDX-License-Identifier: GPL-2.0-or-later
/* Which device each of the helper's streams takes, and what is made of its channels. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sound/endpoint.h"
#include "sound/polarity.h"
#include "sound/server/choice.h"
#include "unit/unit.h"

#define SECURE "alsa.platform-snd_dov.0.mono"

static struct graph graph;

/* A sink, its monitor and a source, all of that name but the monitor. */
static void add_card(const char *name, int priority, bool hardware)
{
	const uint32_t index = (uint32_t)graph.count;

	for (int i = 0; i < 3; i++) {
		struct graph_node *node =
			graph_add(&graph, i ? GRAPH_SOURCE : GRAPH_SINK, index + i);

		snprintf(node->name, sizeof(node->name), "%s%s", name, i == 1 ? ".monitor" : "");
		node->device = i == 1 ? index : GRAPH_NONE;
		node->hardware = hardware && i != 1;
		node->priority = priority;
		node->card = node->hardware ? priority : GRAPH_NO_CARD;
	}
}

static int set_up(void **state)
{
	(void)state;
	add_card(SECURE, 9, true);
	add_card("cable", 8, true);
	add_card("headset", 7, true);
	add_card("laptop", 6, true);
	add_card("virtual", 10, false);
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	graph_free(&graph);
	return 0;
}

/* With the cable as line and @usual as default. Gives the device's name, or the error's. */
static const char *choose(enum stream_role role, const char *name, const char *usual,
			  const char *previous)
{
	const enum graph_kind kind = stream_is_input(role) ? GRAPH_SOURCE : GRAPH_SINK;
	const struct choice_request request = { .role = role,
						.name = name,
						.previous = previous,
						.line = graph_find(&graph, kind, "cable"),
						.line_card = GRAPH_NO_CARD };
	struct choice choice;
	int err;

	snprintf(kind == GRAPH_SOURCE ? graph.default_source : graph.default_sink, GRAPH_NAME_SIZE,
		 "%s", usual);
	err = choice_make(&choice, &graph, &request);
	return err ? strerror(-err) : choice.device->name;
}

static void the_default_is_followed_only_to_real_devices(void **state)
{
	(void)state;
	for (enum stream_role role = STREAM_MIC; role <= STREAM_SPEAKER; role++) {
		assert_string_equal(choose(role, "", "laptop", "headset"), "laptop");
		assert_string_equal(choose(role, "", SECURE, ""), "headset");
		assert_string_equal(choose(role, "", "cable", ""), "headset");
		assert_string_equal(choose(role, "", "cable", "laptop"), "laptop");
	}
	assert_string_equal(choose(STREAM_MIC, "", "laptop.monitor", ""), "headset");
	assert_string_equal(choose(STREAM_MIC, "", "virtual.monitor", ""), "headset");
	graph.count = 6;
	assert_string_equal(choose(STREAM_SPEAKER, "", "cable", ""), strerror(-SOUND_THE_LINE));
}

static void a_named_device_is_never_replaced(void **state)
{
	(void)state;
	assert_string_equal(choose(STREAM_SPEAKER, "laptop", "headset", ""), "laptop");
	assert_string_equal(choose(STREAM_SPEAKER, "gone", "headset", "gone"), strerror(ENODEV));
	assert_string_equal(choose(STREAM_SPEAKER, "cable", "headset", ""),
			    strerror(-SOUND_THE_LINE));
	assert_string_equal(choose(STREAM_MIC, "laptop.monitor", "headset", ""),
			    strerror(-SOUND_MONITOR));
	assert_string_equal(choose(STREAM_MIC, "virtual.monitor", "headset", ""),
			    "virtual.monitor");
}

static void a_line_stays_where_it_began(void **state)
{
	(void)state;
	assert_string_equal(choose(STREAM_LINE_OUT, "", "cable", ""), "cable");
	assert_string_equal(choose(STREAM_LINE_OUT, "", "headset", "cable"), "cable");
	assert_string_equal(choose(STREAM_LINE_OUT, "", "headset", "gone"), strerror(ENODEV));
}

static void a_line_that_is_opened_directly_is_known_behind_the_server(void **state)
{
	const struct choice_request request = {
		.role = STREAM_SPEAKER, .name = "cable", .previous = "", .line_card = 8
	};
	struct choice choice;

	(void)state;
	assert_int_equal(choice_make(&choice, &graph, &request), SOUND_THE_LINE);
}

static void a_name_is_followed_through_alsa_s_settings(void **state)
{
	char path[] = "/tmp/dov-alsa-XXXXXX";
	FILE *file = fdopen(mkstemp(path), "w");
	struct endpoint in, out;

	(void)state;
	fputs("pcm.both { type asym playback.pcm loud capture.pcm { type hw card 3 device 1 } }\n"
	      "pcm.loud { type softvol slave named }\n"
	      "pcm_slave.named.pcm { type pulse device \"my sink\" }\n"
	      "pcm.alias both\n"
	      "pcm.circle { type plug slave.pcm circle }\n",
	      file);
	fclose(file);
	setenv("ALSA_CONFIG_PATH", path, 1);
	endpoint_find(&in, "alias", true);
	endpoint_find(&out, "alias", false);
	assert_true(!in.server && in.card == 3 && in.pcm == 1 && !in.altered);
	assert_true(out.server == SERVER_PULSEAUDIO && out.altered);
	assert_string_equal(out.device, "my sink");
	endpoint_find(&in, "circle", true);
	assert_true(!in.server && in.card == GRAPH_NO_CARD);
	remove(path);
}

/* The peak of the channels' mean, for a tone whose right is @right times its left. */
static int peak_after(struct polarity *polarity, double right, int blocks)
{
	int16_t frames[160][2];
	int peak = 0;

	while (blocks--) {
		for (int i = 0; i < 160; i++) {
			frames[i][0] = (int16_t)(8000 * sin(M_PI * i / 8));
			frames[i][1] = (int16_t)(right * frames[i][0]);
		}
		polarity_mend(polarity, frames[0], 160, 2);
		peak = (frames[4][0] + frames[4][1]) / 2;
	}
	return peak;
}

static void an_inverted_right_channel_is_turned_over_from_the_first_block(void **state)
{
	struct polarity polarity = { 0 };

	(void)state;
	assert_int_equal(peak_after(&polarity, -1, 1), 8000);
	assert_int_equal(peak_after(&polarity, -0.5, 100), 6000);
	assert_int_equal(peak_after(&polarity, 0, 100), 4000);
	assert_int_equal(peak_after(&polarity, 1, 100), 8000);
}

#define ON_A_DESKTOP(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_A_DESKTOP(the_default_is_followed_only_to_real_devices),
		ON_A_DESKTOP(a_named_device_is_never_replaced),
		ON_A_DESKTOP(a_line_stays_where_it_began),
		ON_A_DESKTOP(a_line_that_is_opened_directly_is_known_behind_the_server),
		cmocka_unit_test(a_name_is_followed_through_alsa_s_settings),
		cmocka_unit_test(an_inverted_right_channel_is_turned_over_from_the_first_block),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
