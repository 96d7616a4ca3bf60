// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "lab/line.h"
#include "lab/rate.h"
#include "lab/stages/stage.h"
#include "lab/support.h"

#define MAX_STAGES 32
/* Bounds what waits between the stages, some of which run at six times the rate. */
#define MAX_PUSH 1024

static const struct stage_type *const families[] = {
	stages_telephone, stages_opus, stages_apm, stages_level, stages_time,
};

struct slot {
	const struct stage_type *type;
	struct stage stage;
	struct rate *rate; /* from the stage before */
	struct sound waiting;
};

struct line {
	struct slot slots[MAX_STAGES];
	int count;
	struct rate *rate; /* from the last stage back to 8 kHz */
	struct sound between;
	struct sound buffer; /* line_exchange()'s */
};

static const struct stage_type *find_type(const char *name, size_t length)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		for (const struct stage_type *type = families[i]; type->usage; type++)
			if (strcspn(type->usage, ":[") == length &&
			    !strncmp(type->usage, name, length))
				return type;
	return NULL;
}

/* Reads ":1:2" in step with a usage such as ":K[:LOSS]". */
static bool parse_args(const char *text, const char *usage, double *arg)
{
	while (*text) {
		char *end;

		usage += *usage == '[';
		if (*text != ':' || *usage != ':')
			return false;
		*arg = strtod(text + 1, &end);
		if (end == text + 1 || !isfinite(*arg++))
			return false;
		text = end;
		usage += 1 + strcspn(usage + 1, ":[");
	}
	return *usage != ':';
}

static int last_rate(const struct line *line)
{
	return line->count ? line->slots[line->count - 1].type->rate : NARROW_RATE;
}

static bool add_stage(struct line *line, const char *text, uint64_t seed)
{
	size_t length = strcspn(text, ":");
	const struct stage_type *type = find_type(text, length);
	struct slot *slot = &line->slots[line->count];

	if (!type) {
		warnx("there is no stage \"%s\"; see dov-lab --help", text);
		return false;
	}
	if (line->count == MAX_STAGES) {
		warnx("a line has at most %d stages", MAX_STAGES);
		return false;
	}
	slot->stage.random = seed;
	if (!parse_args(text + length, type->usage + length, slot->stage.arg) ||
	    (type->open && !type->open(&slot->stage))) {
		warnx("\"%s\" does not fit %s (%s)", text, type->usage, type->summary);
		return false;
	}
	slot->type = type;
	slot->rate = rate_create(last_rate(line), type->rate);
	sound_extend(&line->buffer, slot->stage.reserve);
	line->count++;
	return true;
}

struct line *line_create(const char *chain, uint32_t seed)
{
	struct line *line = must(calloc(1, sizeof(*line)));
	char *copy = must(strdup(chain)), *rest = copy;
	uint64_t random = seed;
	bool good = true;

	while (good && rest) {
		const char *text = strsep(&rest, ",");

		/* Signal's one setting that is not its codec's. */
		if (!strncmp(text, "signal", strlen("signal")))
			good = add_stage(line, "apm", 0);
		if (good && *text && strcmp(text, "clean") != 0)
			good = add_stage(line, text, random_next(&random));
	}
	free(copy);
	line->rate = rate_create(last_rate(line), NARROW_RATE);
	if (good)
		return line;
	line_destroy(line);
	return NULL;
}

void line_destroy(struct line *line)
{
	for (struct slot *slot = line->slots; slot < line->slots + line->count; slot++) {
		if (slot->type->close)
			slot->type->close(&slot->stage);
		else
			free(slot->stage.state);
		rate_destroy(slot->rate);
		sound_free(&slot->waiting);
	}
	rate_destroy(line->rate);
	sound_free(&line->between);
	sound_free(&line->buffer);
	free(line);
}

/* Replaces @sound by what the stage makes of it. */
static void run_stage(struct slot *slot, struct sound *sound)
{
	size_t frame = slot->type->frame, done = 0;

	rate_convert(slot->rate, sound->samples, sound->count, &slot->waiting);
	sound->count = 0;
	for (; done + frame <= slot->waiting.count; done += frame) {
		slot->type->run(&slot->stage, slot->waiting.samples + done, sound);
		slot->stage.position += frame;
	}
	sound_consume(&slot->waiting, done);
}

void line_push(struct line *line, const int16_t *in, size_t count, struct sound *out)
{
	for (size_t done = 0; done < count; done += MAX_PUSH) {
		line->between.count = 0;
		sound_append(&line->between, in + done, MIN(count - done, MAX_PUSH));
		for (int i = 0; i < line->count; i++)
			run_stage(&line->slots[i], &line->between);
		rate_convert(line->rate, line->between.samples, line->between.count, out);
	}
}

void line_drain(struct line *line, struct sound *out)
{
	/* More than any one stage holds, with its conversions of rate. */
	static const int16_t silence[MS_TO_TICKS(100)];

	for (int i = 0; i < line->count; i++)
		line_push(line, silence, ARRAY_SIZE(silence), out);
}

void line_exchange(struct line *line, const int16_t *in, int16_t *out, size_t count)
{
	size_t ready;

	line_push(line, in, count, &line->buffer);
	ready = MIN(count, line->buffer.count);
	memset(out, 0, (count - ready) * sizeof(*out));
	if (ready)
		memcpy(out + count - ready, line->buffer.samples, ready * sizeof(*out));
	sound_consume(&line->buffer, ready);
}

void line_hear(struct line *line, const int16_t *received, size_t count)
{
	for (struct slot *slot = line->slots; slot < line->slots + line->count; slot++)
		if (slot->type->hear)
			slot->type->hear(&slot->stage, received, count);
}

struct sound line_pass(const char *chain, uint32_t seed, const struct sound *in)
{
	struct line *line = line_create(chain, seed);
	struct sound out = { 0 };

	if (!line)
		exit(2);
	line_push(line, in->samples, in->count, &out);
	line_drain(line, &out);
	line_destroy(line);
	return out;
}

void line_list_stages(FILE *to)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		for (const struct stage_type *type = families[i]; type->usage; type++)
			fprintf(to, "  %-16s %s\n", type->usage, type->summary);
}
