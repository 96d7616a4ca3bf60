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
#define MAX_CHANGES 8
/* Bounds what waits between the stages, some of which run at six times the rate. */
#define MAX_PUSH 1024
/* More than any one stage holds, with its conversions of rate. */
#define DRAIN_MS 100

static const struct stage_type *const families[] = {
	stages_telephone, stages_opus,	stages_network, stages_apm,	 stages_filter,
	stages_gate,	  stages_level, stages_time,	stages_speexdsp,
};

struct change {
	double at; /* in the stage's samples */
	double arg[STAGE_MAX_ARGS];
};

struct slot {
	const struct stage_type *type;
	struct stage stage;
	struct rate *rate; /* from the stage before */
	struct sound waiting;
	struct rate *hearing_rate;
	struct sound heard; /* what the stage has yet to be told */
	struct change changes[MAX_CHANGES];
	int change_count, changes_made;

	/* In place of all that, a stage that is there for a time only, as a line of its own. */
	struct line *part;
	double from, to; /* in samples */
};

struct line {
	struct slot slots[MAX_STAGES];
	int count;
	int hertz; /* of both ends */
	int last_hertz; /* of the last stage */
	struct rate *rate; /* from the last stage to the end */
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

/* Reads "SECOND:1:2", with slashes between such changes. @usage begins after the stage's name. */
static bool parse_changes(struct slot *slot, const struct stage_type *type, const char *usage,
			  char *text)
{
	for (double last = 0; text; slot->change_count++) {
		struct change *change = &slot->changes[slot->change_count];
		char *args;

		if (!type->may_change || slot->change_count == MAX_CHANGES)
			return false;
		change->at = strtod(strsep(&text, "/"), &args) * slot->stage.rate;
		if (!(change->at > last) || !parse_args(args, usage, change->arg) ||
		    !type->may_change(&slot->stage, change->arg))
			return false;
		last = change->at;
	}
	return true;
}

static bool add_stage(struct line *line, char *changes, uint64_t seed)
{
	const char *text = strsep(&changes, "/");
	size_t length = strcspn(text, ":");
	const struct stage_type *type = find_type(text, length);
	struct slot *slot = &line->slots[line->count];

	if (!type) {
		warnx("there is no stage \"%s\"; see dov-lab --help", text);
		return false;
	}
	slot->stage.random = seed;
	slot->stage.rate = type->rate == LINE_RATE ? line->hertz : type->rate;
	if (!parse_args(text + length, type->usage + length, slot->stage.arg) ||
	    !parse_changes(slot, type, type->usage + length, changes) ||
	    (type->open && !type->open(&slot->stage))) {
		warnx("\"%s\" %sdoes not fit %s (%s)", text, changes ? "or its change " : "",
		      type->usage, type->summary);
		return false;
	}
	slot->type = type;
	if (type->hears) {
		slot->hearing_rate = rate_create(line->hertz, slot->stage.rate);
		sound_extend(&slot->heard, slot->stage.hearing_delay);
	}
	return true;
}

/* Reads "FROM-TO" or "FROM-", in seconds. */
static bool parse_times(const char *text, double *from, double *to)
{
	char *end;

	*from = strtod(text, &end);
	if (end == text || *end != '-')
		return false;
	text = end + 1;
	*to = *text ? strtod(text, &end) : INFINITY;
	return (!*text || !*end) && *from >= 0 && *to > *from;
}

static bool add_part(struct line *line, char *text, uint64_t seed)
{
	struct slot *slot = &line->slots[line->count];
	const char *stage = strsep(&text, "@");

	if (!parse_times(text, &slot->from, &slot->to)) {
		warnx("\"@%s\" does not fit @FROM-[TO], in seconds", text);
		return false;
	}
	slot->from = round(slot->from * line->hertz);
	slot->to = round(slot->to * line->hertz);
	slot->stage.rate = line->hertz;
	slot->part = line_create_at(stage, line->hertz, (uint32_t)seed);
	return slot->part;
}

static bool add_slot(struct line *line, char *text, uint64_t seed)
{
	struct slot *slot = &line->slots[line->count];

	if (line->count == MAX_STAGES) {
		warnx("a line has at most %d stages", MAX_STAGES);
		return false;
	}
	if (!(strchr(text, '@') ? add_part(line, text, seed) : add_stage(line, text, seed)))
		return false;
	slot->rate = rate_create(line->last_hertz, slot->stage.rate);
	sound_extend(&line->buffer, slot->part ? slot->part->buffer.count : slot->stage.reserve);
	line->last_hertz = slot->stage.rate;
	line->count++;
	return true;
}

struct line *line_create_at(const char *chain, int hertz, uint32_t seed)
{
	struct line *line = must(calloc(1, sizeof(*line)));
	char *copy = must(strdup(chain)), *rest = copy;
	uint64_t random = seed;
	bool good = true;

	line->hertz = line->last_hertz = hertz;
	while (good && rest) {
		char *text = strsep(&rest, ",");

		/* Signal's one setting that is not its codec's. */
		if (!strncmp(text, "signal", strlen("signal")) && !strchr(text, '@'))
			good = add_slot(line, (char[]){ "apm" }, 0);
		if (good && *text && strcmp(text, "clean") != 0)
			good = add_slot(line, text, random_next(&random));
	}
	free(copy);
	line->rate = rate_create(line->last_hertz, hertz);
	if (good)
		return line;
	line_destroy(line);
	return NULL;
}

void line_destroy(struct line *line)
{
	for (struct slot *slot = line->slots; slot < line->slots + line->count; slot++) {
		if (slot->part)
			line_destroy(slot->part);
		else if (slot->type->close)
			slot->type->close(&slot->stage);
		else
			free(slot->stage.state);
		if (slot->hearing_rate)
			rate_destroy(slot->hearing_rate);
		rate_destroy(slot->rate);
		sound_free(&slot->waiting);
		sound_free(&slot->heard);
	}
	rate_destroy(line->rate);
	sound_free(&line->between);
	sound_free(&line->buffer);
	free(line);
}

static void run_stage(struct slot *slot, struct sound *out)
{
	size_t frame = slot->type->frame, whole = slot->waiting.count / frame * frame;
	bool hears = slot->type->hears;

	/* Outside a call there is only silence to hear. */
	if (hears && slot->heard.count < whole)
		sound_extend(&slot->heard, whole - slot->heard.count);
	for (size_t done = 0; done < whole; done += frame) {
		const struct change *next = &slot->changes[slot->changes_made];

		if (slot->changes_made < slot->change_count &&
		    (double)slot->stage.position >= next->at) {
			memcpy(slot->stage.arg, next->arg, sizeof(next->arg));
			slot->changes_made++;
		}
		slot->stage.beside = hears ? slot->heard.samples + done : NULL;
		slot->type->run(&slot->stage, slot->waiting.samples + done, out);
		slot->stage.position += frame;
	}
	sound_consume(&slot->waiting, whole);
	sound_consume(&slot->heard, hears ? whole : 0);
}

static bool part_is_on(const struct slot *slot)
{
	return (double)slot->stage.position >= slot->from &&
	       (double)slot->stage.position < slot->to;
}

static void run_part(struct slot *slot, struct sound *out)
{
	while (slot->waiting.count) {
		double now = (double)slot->stage.position;
		double change = now < slot->from ? slot->from :
				now < slot->to	 ? slot->to :
						   INFINITY;
		size_t count = (size_t)fmin((double)slot->waiting.count, change - now);

		if (part_is_on(slot))
			line_push(slot->part, slot->waiting.samples, count, out);
		else
			sound_append(out, slot->waiting.samples, count);
		slot->stage.position += count;
		sound_consume(&slot->waiting, count);
	}
}

/* Replaces @sound by what the slot makes of it. */
static void run_slot(struct slot *slot, struct sound *sound)
{
	rate_convert(slot->rate, sound->samples, sound->count, &slot->waiting);
	sound->count = 0;
	if (slot->part)
		run_part(slot, sound);
	else
		run_stage(slot, sound);
}

void line_push(struct line *line, const int16_t *in, size_t count, struct sound *out)
{
	for (size_t done = 0; done < count; done += MAX_PUSH) {
		line->between.count = 0;
		sound_append(&line->between, in + done, MIN(count - done, MAX_PUSH));
		for (int i = 0; i < line->count; i++)
			run_slot(&line->slots[i], &line->between);
		rate_convert(line->rate, line->between.samples, line->between.count, out);
	}
}

void line_drain(struct line *line, struct sound *out)
{
	static const int16_t silence[MS_TO_SAMPLES(DRAIN_MS, LINE_MAX_RATE)];

	for (int i = 0; i < line->count; i++)
		line_push(line, silence, MS_TO_SAMPLES(DRAIN_MS, line->hertz), out);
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

void line_hear(struct line *line, const int16_t *received, const int16_t *far_end, size_t count)
{
	for (struct slot *slot = line->slots; slot < line->slots + line->count; slot++) {
		if (slot->part && part_is_on(slot))
			line_hear(slot->part, received, far_end, count);
		else if (slot->hearing_rate)
			rate_convert(slot->hearing_rate,
				     slot->type->hears == HEARS_RECEIVED ? received : far_end,
				     count, &slot->heard);
	}
}

struct sound line_pass_at(const char *chain, int hertz, uint32_t seed, const struct sound *in)
{
	struct line *line = line_create_at(chain, hertz, seed);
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
			fprintf(to, "  %-17s %s\n", type->usage, type->summary);
}
