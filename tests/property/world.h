/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A person's helper, far ends, and a line that an attacker controls.
 *
 * The person has a twin, with the same keys, random numbers, line and commands. Its microphone
 * hears the same only while the rules let speech out. So if the two ever send different samples,
 * something of the microphone has reached the line that should not have, encrypted or not.
 */
#ifndef DOV_TESTS_PROPERTY_WORLD_H
#define DOV_TESTS_PROPERTY_WORLD_H

#include "property/party.h"

#define FAR_ENDS 2
#define IDENTITIES 3

/* What the person's line brings. */
enum line {
	LINE_JOINED, /* the far end, which hears the person */
	LINE_ONE_WAY, /* the far end, which hears nothing */
	LINE_CUT,
	LINE_STALLED, /* nothing, and what the far end sends will come that much later */
	LINE_JAMMED,
	LINE_SPOKEN, /* the attacker's own voice */
	LINE_REPLAYED,
	LINE_REFLECTED,
};

struct world {
	uint64_t random; /* for the choice of events, which nothing else draws on */
	int rate; /* of the line */
	struct party person, twin, far[FAR_ENDS];
	struct party *joined; /* the far end on the line; time stands still for the other */
	bool running; /* the person's streams */
	enum caller caller; /* who is behind them */
	bool quiet; /* the person says nothing */
	enum line line;
	int replay_ms; /* how old a replayed line is */
};

extern struct world world;

static inline bool world_has_call(void)
{
	return world.running && world.caller != CALLER_NONE;
}

/* From 0 to @limit - 1. */
int world_draw(int limit);

/* Sets up the world with that number, in the working folder, which must be empty. */
void world_create(uint64_t seed);
void world_destroy(void);

void world_run(enum line line, int ms);
/* Gives the order to the person's helper, and returns the refusal. */
int world_order(enum control_request request, const char *digits);
/* Takes the name from this identity. */
void world_forget(int identity);
/* Another helper starts after @gap_ms. */
void world_crash_person(int gap_ms);
/* As the watch on a sound server tells the helper. Only a card has one. */
void world_note_caller(enum caller caller);
void world_hang_up(void);
void world_restart_far(int identity);

/* Which of the far identities has that key, or -1. */
int world_identity_of(const struct key *key);

#endif
