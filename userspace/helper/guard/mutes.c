// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/clock.h"
#include "helper/guard/mutes.h"

/* PipeWire shows a mute a moment after it was set, or after a stream that inherits it is born. */
#define SHOWS_WITHIN (2 * NS_PER_S)
/* A program that keeps lifting its mute gets a little sound each time. */
#define MAX_MUTES_IN_A_ROW 20

static void find_owner(const struct scene *scene, struct scene_stream *recorder)
{
	const struct graph_node *node = recorder->node;

	if (recorder->mute == MUTE_OURS)
		return;
	if (!node->muted)
		recorder->mute = MUTE_NOBODY;
	else if (recorder->mute == MUTE_NOBODY)
		recorder->mute = node->marks & MUTES_IN_LEDGER &&
						 scene->now - recorder->touched_at < SHOWS_WITHIN ?
					 MUTE_OURS :
					 MUTE_THEIRS;
}

static void silence(struct scene *scene, struct scene_stream *recorder)
{
	if (scene->now - recorder->touched_at >= SHOWS_WITHIN)
		recorder->mutes = 0;
	if (!scene_act(scene, recorder->mutes < MAX_MUTES_IN_A_ROW ? SCENE_MUTE : SCENE_END,
		       recorder, GRAPH_NONE))
		return;
	recorder->mutes++;
	recorder->mute = MUTE_OURS;
	recorder->touched_at = scene->now;
}

void mutes_plan(struct scene *scene, struct scene_stream *recorder, bool wanted)
{
	find_owner(scene, recorder);
	if (wanted && !recorder->node->muted) {
		silence(scene, recorder);
	} else if (!wanted && recorder->mute == MUTE_OURS &&
		   scene_act(scene, SCENE_UNMUTE, recorder, GRAPH_NONE)) {
		/* A mute that comes back is not ours: a second helper may still be in a call. */
		recorder->mute = MUTE_NOBODY;
	}
}
