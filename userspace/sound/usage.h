/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the programs behind a sound server do with the card, the real microphones and the helper's
 * speaker: a pure function of the server's graph.
 *
 * A stream that only feeds a filter is no program's use: the one that records the filter's output
 * is. Nor is a level meter's, which is known by its rate. No name decides anything.
 */
#ifndef DOV_SOUND_USAGE_H
#define DOV_SOUND_USAGE_H

#include "sound/graph.h"

#define USAGE_MAX_PROGRAMS 16

struct usage_config {
	int card; /* its number, or negative if the helper's line is another device */
	int pid; /* the helper's */
	int voice_rate; /* of a helper's streams for microphone and speaker; its line has another */
	/* Whether that process is another of dov's helpers. */
	bool (*is_helper)(int pid);
};

/* A program may come back as another client of the server, and need not tell its process. */
struct usage_program {
	uint32_t client;
	int pid;
	char name[GRAPH_LABEL_SIZE]; /* untrusted */
};

/* The first few, if there are more. */
struct usage_programs {
	struct usage_program programs[USAGE_MAX_PROGRAMS];
	size_t count;
};

/* One of the card's two streams. */
struct usage_stream {
	bool listed; /* the server offers it */
	bool held; /* the server has it open, so that no program can use it directly */
	bool used; /* a program does, through the server */
};

struct usage {
	struct usage_stream playback, capture;
	struct usage_programs callers; /* those that use the card */
	struct usage_programs mic_recorders, speaker_recorders;
};

/* Returns 0 or -ENOMEM. */
int usage_find(struct usage *usage, const struct graph *graph, const struct usage_config *config);

bool usage_has_program(const struct usage_programs *set, const struct usage_program *program);
/* Unless it is there already. */
void usage_add_program(struct usage_programs *set, const struct usage_program *program);

#endif
