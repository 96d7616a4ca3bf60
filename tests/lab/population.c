// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "lab/population.h"
#include "lab/support.h"

#define MOST_LOSS_PERCENT 8
#define CHANGING_SECONDS 90

#define ONE_OF(list, random) ((list)[random_next(random) % ARRAY_SIZE(list)])

const char *const population_networks[] = {
	"browser:32:0:5",
	"browser:32:0.5:8:1.5",
	"browser:32:1:8",
	"browser:32:2:10:1.5:20",
	"browser:32:3:8",
	"browser:32:5:15:2",
	"browser:24:2:8:1.5",
	"browser:32:1:8:1:0:60",
	"browser:64:2:10:1.5",
	"webrtc:32:1:15:1.5:20",
	"webrtc:32:3:8",
	"webrtc:48:3:10:2",
	NULL,
};

static double between(double least, double most, uint64_t *random)
{
	return least + (most - least) * random_uniform(random);
}

static bool by_chance(double chance, uint64_t *random)
{
	return random_uniform(random) < chance;
}

__attribute__((format(printf, 2, 3))) static void add(struct scene *scene, const char *pattern, ...)
{
	size_t length = strlen(scene->chain);
	va_list args;

	va_start(args, pattern);
	vsnprintf(scene->chain + length, sizeof(scene->chain) - length, pattern, args);
	va_end(args);
}

/* What stays the same for the whole of a call. */
struct packets {
	int ms;
	bool dtx;
};

/* A network's arguments. Each draw is a statement, since C leaves the order of arguments open. */
static void add_conditions(struct scene *scene, struct packets packets, uint64_t *random)
{
	static const int kbps[] = { 16, 20, 24, 24, 32, 32, 32, 32, 32, 40, 48, 64 };

	add(scene, ":%d", ONE_OF(kbps, random));
	add(scene, ":%.1f", MOST_LOSS_PERCENT * pow(random_uniform(random), 3));
	add(scene, ":%.0f", between(2, 20, random));
	add(scene, ":%.1f", between(1, 2.2, random));
	add(scene, ":%.0f", by_chance(0.25, random) ? between(10, 40, random) : 0);
	add(scene, ":%d:%d", packets.ms, packets.dtx);
}

static struct packets add_network(struct scene *scene, const char *kind, uint64_t *random)
{
	static const int packet_ms[] = { 20, 20, 20, 20, 20, 20, 20, 40, 60, 60 };
	struct packets packets = { .ms = ONE_OF(packet_ms, random) };

	packets.dtx = by_chance(0.3, random);
	add(scene, "%s", kind);
	add_conditions(scene, packets, random);
	return packets;
}

static struct packets add_any_network(struct scene *scene, uint64_t *random)
{
	return add_network(scene, by_chance(0.7, random) ? "browser" : "webrtc", random);
}

static void draw_internet(struct scene *scene, uint64_t *random)
{
	add_any_network(scene, random);
}

static void draw_far(struct scene *scene, uint64_t *random)
{
	add_any_network(scene, random);
	scene->delay_ms = round(between(250, 750, random));
}

static void draw_changing(struct scene *scene, uint64_t *random)
{
	struct packets packets = add_any_network(scene, random);

	add(scene, "/%.0f", between(15, 30, random));
	add_conditions(scene, packets, random);
	add(scene, "/%.0f", between(45, 60, random));
	add_conditions(scene, packets, random);
	scene->seconds = CHANGING_SECONDS;
}

/* A fixed buffer between two clocks, which now and then cuts or repeats a little. */
static void add_clocks(struct scene *scene, uint64_t *random)
{
	add(scene, ",drift:%.0f", between(-100, 100, random));
	if (by_chance(0.5, random))
		add(scene, ",slip:%.0f", between(3, 20, random));
}

static void draw_cellular(struct scene *scene, uint64_t *random)
{
	static const char *const codecs[] = {
		"amrwb:23.85", "amrwb:12.65",
		"amrwb:12.65", "amrwb:8.85",
		"amrdtx:12.2", "amrdtx:12.2",
		"amrdtx:7.95", "amrdtx:5.9",
		"gsm",	       "amrdtx:12.2,g711,amrdtx:12.2",
	};

	add(scene, "%s", ONE_OF(codecs, random));
	add_clocks(scene, random);
}

static void draw_telephone(struct scene *scene, uint64_t *random)
{
	add(scene, "%s", by_chance(0.5, random) ? "g711" : "g722");
	add_clocks(scene, random);
}

static void draw_canceller(struct scene *scene, uint64_t *random)
{
	static const char *const cancellers[] = { "aec3ns", "aec3ns", "aec3", "aec", "speexaec" };

	add(scene, "%s,", ONE_OF(cancellers, random));
	add_network(scene, "webrtc", random);
}

static void draw_suppressor(struct scene *scene, uint64_t *random)
{
	static const char *const suppressors[] = { "rnnoise", "rnnoise2", "gtcrn", "speexns" };

	add(scene, "%s,", ONE_OF(suppressors, random));
	add_network(scene, "webrtc", random);
}

const struct family population[] = {
	{ "internet", 40, draw_internet },    { "far", 10, draw_far },
	{ "changing", 12, draw_changing },    { "cellular", 12, draw_cellular },
	{ "telephone", 6, draw_telephone },   { "canceller", 12, draw_canceller },
	{ "suppressor", 8, draw_suppressor }, { 0 },
};

struct scene population_draw(const struct family *family, uint32_t seed, int number)
{
	uint64_t start = (uint64_t)seed << 32 | (uint64_t)(family - population) << 24 | number;
	uint64_t random = random_next(&start);
	struct scene scene = { .seconds = SCENE_SECONDS, .seed = (uint32_t)random_next(&random) };

	scene.delay_ms = round(between(20, 200, &random));
	if (by_chance(0.5, &random))
		scene.lag = round(between(0, 30, &random)) / 10;
	family->draw(&scene, &random);
	return scene;
}
