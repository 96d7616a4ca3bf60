/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the guard's rules look at: the programs' streams behind the sound server, each with what is
 * remembered of it. No I/O. Times are in nanoseconds.
 *
 * A stream is *bound* if it belongs on the card, wherever it is now. A *caller* is a program with
 * a bound stream.
 */
#ifndef DOV_HELPER_GUARD_SCENE_H
#define DOV_HELPER_GUARD_SCENE_H

#include "sound/server/usage.h"

#define SCENE_NEVER INT64_MAX
#define SCENE_MAX_ACTIONS 32
#define SCENE_MAX_DEPARTED 16

enum mute_owner {
	MUTE_NOBODY,
	MUTE_OURS,
	MUTE_THEIRS, /* the person's or the program's, which is left alone */
};

struct scene_stream {
	const struct graph_node *node; /* in the latest graph */
	enum graph_kind kind;
	uint32_t index;
	struct graph_program program;
	int64_t born;
	uint32_t origin; /* its latest device other than the card, or GRAPH_NONE */

	bool on_card;
	bool by_default; /* it came there because the card was the default */
	bool drifted; /* it came there because its own device went away */
	bool bound;
	bool pulled; /* it is bound because its program's other stream is */
	bool released; /* the person talks through it in the clear */

	/* For moves.c. */
	int64_t moved_at; /* when it was told to go to the card, until it is there; or 0 */
	int64_t fought_at; /* when it was last taken away */
	int fights;
	bool yielded; /* it is no longer put back */
	bool forget; /* the server is to forget the move */

	/* Of a recorder. */
	enum mute_owner mute;
	int64_t touched_at; /* when we last muted it, or the server may have at its birth */
	int64_t exposed_at; /* since when it would overhear the call, or 0 */
	int mutes; /* in a row */
	bool suspect; /* it began so soon after its program left a call that it may carry that */
};

enum scene_verb {
	SCENE_MOVE, /* to the device */
	SCENE_FORGET_MOVE, /* its program's next stream is to start on the device */
	SCENE_MUTE,
	SCENE_UNMUTE,
	SCENE_END,
};

struct scene_action {
	enum scene_verb verb;
	const struct graph_node *stream;
	uint32_t device;
};

struct scene_departure {
	struct graph_program program;
	int64_t at; /* when its last bound stream ended; 0 for a free place */
};

/* It starts as all zeros. */
struct scene {
	const struct graph *graph;
	struct usage usage;
	int64_t now;

	struct scene_stream *streams;
	size_t count;
	uint32_t cookie; /* of the server that they belong to */
	uint64_t layout;
	int64_t rearranged_at; /* when that last changed */
	struct scene_departure departed[SCENE_MAX_DEPARTED];
	int hang_ups; /* how often the last bound recording has ended */

	/* What the rules want, until the next scene_update(). */
	struct scene_action actions[SCENE_MAX_ACTIONS];
	size_t action_count;
	int64_t next; /* when they want to look again, or SCENE_NEVER */
};

#define scene_for_each(stream, scene)                           \
	for (struct scene_stream * (stream) = (scene)->streams; \
	     (scene)->count && (stream) != (scene)->streams + (scene)->count; (stream)++)

/*
 * Takes in a graph that usage_find() has marked, and keeps pointers into it. @dov_heard says that
 * whatever is on the card is in a call. Returns 0 or -ENOMEM.
 */
int scene_update(struct scene *scene, const struct graph *graph, const struct usage *usage,
		 bool dov_heard, int64_t now);
/* Leaves it as it starts. */
void scene_free(struct scene *scene);

/* The newest bound stream of that kind, of @program or with NULL of any. NULL if there is none. */
struct scene_stream *scene_bound(const struct scene *scene, const struct graph_program *program,
				 enum graph_kind kind);
bool scene_is_caller(const struct scene *scene, const struct graph_program *program);
/* Whether that process, or with NULL any, was a caller less than @span ago. */
bool scene_has_left(struct scene *scene, const struct graph_program *program, int64_t span);

/* Returns false if there is no room, and then asks to look again at once. */
bool scene_act(struct scene *scene, enum scene_verb verb, const struct scene_stream *stream,
	       uint32_t device);
/* Whether @span has passed @since. If not, it asks to look again when it has. */
bool scene_has_waited(struct scene *scene, int64_t since, int64_t span);

#endif
