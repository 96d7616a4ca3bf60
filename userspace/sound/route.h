/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Where one of the helper's streams is to go at this moment, by ALSA's settings and the sound
 * server's graph. The rules are those of sound/server/choice.h, with a server or without.
 */
#ifndef DOV_SOUND_ROUTE_H
#define DOV_SOUND_ROUTE_H

#include "sound/server/choice.h"
#include "sound/server/survey.h"

/* The error for a stream that the server has put on another device than the chosen one. */
#define SOUND_MOVED (-EXDEV)

#define ROUTE_NAME_SIZE (GRAPH_NAME_SIZE + 32)

struct route_request {
	enum stream_role role;
	const char *name; /* ALSA's */
	const char *line; /* ALSA's name for the helper's line, or NULL */
};

/* It starts as all zeros. */
struct route {
	enum sound_server server;
	char name[ROUTE_NAME_SIZE]; /* for ALSA to open; empty to go through libpulse */
	char device[GRAPH_NAME_SIZE]; /* the server's name for it, if that is known */
	uint32_t index; /* its number there, which is new each time that it is plugged in; or 0 */
	int channels; /* its own, if they are known */
	char label[GRAPH_LABEL_SIZE]; /* for people; untrusted, and may be empty */
	int passed_over; /* why this is not the default that was asked for, or 0 */
	bool silent; /* muted in the system, or at volume 0 */
	bool strayed; /* the helper has a stream for this role on another device */
};

/*
 * Replaces @route, which is the last one found for this role, unless it fails. It can take long.
 * Errors are those of choice_make() and survey_read().
 */
int route_find(struct route *route, const struct route_request *request);

/* Whether a stream that was opened by @a is where @b wants it. */
bool route_is_same(const struct route *a, const struct route *b);

#endif
