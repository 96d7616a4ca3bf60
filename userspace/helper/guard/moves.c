// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/clock.h"
#include "helper/guard/moves.h"

#define ARRIVES_WITHIN (500 * NS_PER_MS)
/* A move this soon after a device came or went, or a default changed, is the server's doing. */
#define SERVER_MOVES_WITHIN (2 * NS_PER_S)
/* A person who moves a stream away again means it. A server gets more tries, but not a loop. */
#define MAX_FIGHTS 8
#define FIGHTS_OF_A_PERSON 5
#define FIGHTS_COUNT_FOR (30 * NS_PER_S)
/* A program opens its two streams one after the other, and its ringing stops at about that time. */
#define PLAYER_OPENS_WITHIN (100 * NS_PER_MS)
#define RINGING_STOPS_WITHIN NS_PER_S

static const struct graph_node *card_for(const struct scene *scene,
					 const struct scene_stream *stream)
{
	return stream->kind == GRAPH_RECORDER ? scene->usage.capture.device :
						scene->usage.playback.device;
}

static bool is_free(const struct scene_stream *stream, enum graph_kind kind)
{
	return stream->kind == kind && !stream->bound && !stream->on_card &&
	       (stream->node->marks & (USAGE_PROGRAM | USAGE_OTHER_CARD)) == USAGE_PROGRAM &&
	       stream->node->device != GRAPH_NONE;
}

static void move_to_card(struct scene *scene, struct scene_stream *stream)
{
	const struct graph_node *card = card_for(scene, stream);

	if (card && scene_act(scene, SCENE_MOVE, stream, card->index))
		stream->moved_at = scene->now;
}

static void pull(struct scene *scene, struct scene_stream *stream)
{
	stream->bound = stream->pulled = stream->forget = true;
	move_to_card(scene, stream);
}

static bool has_microphone(const struct scene *scene, const struct graph_program *program)
{
	scene_for_each(stream, scene)
		if (stream->bound && stream->kind == GRAPH_RECORDER && stream->node->running &&
		    graph_same_program(&stream->program, program))
			return true;
	return false;
}

/* A second recording of a program's, as in another tab, is no part of its call. */
static void pull_recorders(struct scene *scene, int64_t grace)
{
	for (size_t i = scene->count; i--;) {
		struct scene_stream *stream = &scene->streams[i];
		const struct graph_program *program = &stream->program;

		if (is_free(stream, GRAPH_RECORDER) && stream->node->marks & USAGE_FROM_MIC &&
		    (scene_is_caller(scene, program) || scene_has_left(scene, program, grace)) &&
		    !has_microphone(scene, program))
			pull(scene, stream);
	}
}

static bool is_likelier(const struct scene_stream *player, const struct scene_stream *other)
{
	const bool for_call = player->node->role == GRAPH_ROLE_CALL;

	if (!other)
		return true;
	if (for_call != (other->node->role == GRAPH_ROLE_CALL))
		return for_call;
	return player->index > other->index;
}

/* The player that is likeliest to carry the call: one that the program put on the card, if any. */
static struct scene_stream *player_of_call(const struct scene *scene,
					   const struct graph_program *program, bool dov_heard)
{
	struct scene_stream *best = NULL;

	scene_for_each(stream, scene) {
		if (stream->kind != GRAPH_PLAYER || !graph_same_program(&stream->program, program))
			continue;
		if (stream->bound && (!stream->pulled || dov_heard))
			return stream;
		if ((stream->bound || (is_free(stream, GRAPH_PLAYER) && stream->node->running &&
				       stream->node->role != GRAPH_ROLE_ALERT)) &&
		    is_likelier(stream, best))
			best = stream;
	}
	return best;
}

/* It stays bound until it has left, or it would pass for the program's own choice. */
static void give_back(struct scene *scene, struct scene_stream *player)
{
	if (player->on_card && graph_at(scene->graph, GRAPH_SINK, player->origin))
		scene_act(scene, SCENE_MOVE, player, player->origin);
	else if (!player->on_card && !player->moved_at && player->node->device != GRAPH_NONE)
		player->bound = player->pulled = false;
	player->yielded = player->bound;
}

static void choose_player(struct scene *scene, const struct scene_stream *recorder, bool dov_heard)
{
	struct scene_stream *player = player_of_call(scene, &recorder->program, dov_heard);
	bool rang_before;

	scene_for_each(other, scene)
		if (other != player && other->kind == GRAPH_PLAYER && other->pulled &&
		    graph_same_program(&other->program, &recorder->program))
			give_back(scene, other);
	if (!player || player->bound)
		return;
	rang_before = player->node->role != GRAPH_ROLE_CALL &&
		      recorder->born - player->born > RINGING_STOPS_WITHIN;
	if (scene_has_waited(scene, recorder->born,
			     rang_before ? RINGING_STOPS_WITHIN : PLAYER_OPENS_WITHIN))
		pull(scene, player);
}

/* Music that followed the default to the card, or that someone takes off it, is no call. */
static bool is_only_playback(const struct scene *scene, const struct scene_stream *stream,
			     bool by_server)
{
	if (stream->kind != GRAPH_PLAYER || scene_bound(scene, &stream->program, GRAPH_RECORDER))
		return false;
	return stream->by_default || stream->pulled ||
	       (!by_server && !scene_bound(scene, NULL, GRAPH_RECORDER));
}

static void put_back(struct scene *scene, struct scene_stream *stream)
{
	const bool by_server =
		!stream->moved_at && scene->now - scene->rearranged_at < SERVER_MOVES_WITHIN;

	if (stream->node->device == GRAPH_NONE)
		return;
	if (is_only_playback(scene, stream, by_server)) {
		stream->bound = stream->pulled = false;
		stream->moved_at = 0;
		return;
	}
	if (stream->yielded || stream->released || !card_for(scene, stream) ||
	    (stream->moved_at && !scene_has_waited(scene, stream->moved_at, ARRIVES_WITHIN)))
		return;
	if (scene->now - stream->fought_at > FIGHTS_COUNT_FOR)
		stream->fights = 0;
	stream->fought_at = scene->now;
	stream->fights += by_server ? 1 : FIGHTS_OF_A_PERSON;
	stream->moved_at = 0;
	stream->yielded = stream->fights > MAX_FIGHTS;
	/* The server keeps the move only if it may be all that holds a choice of the person's. */
	stream->forget = stream->pulled || stream->by_default || stream->node->target[0];
	if (!stream->yielded)
		move_to_card(scene, stream);
}

/* Returns whether it is there by our doing. */
static bool welcome(struct scene *scene, struct scene_stream *stream)
{
	const bool moved = stream->moved_at;

	if (moved && stream->forget)
		scene_act(scene, SCENE_FORGET_MOVE, stream, stream->origin);
	stream->moved_at = 0;
	stream->yielded = stream->released = false;
	return moved;
}

const struct scene_stream *moves_plan(struct scene *scene, bool dov_heard, int64_t grace)
{
	const struct scene_stream *arrived = NULL;

	scene_for_each(stream, scene)
		if (stream->bound && stream->on_card && welcome(scene, stream))
			arrived = stream;
	pull_recorders(scene, grace);
	scene_for_each(stream, scene)
		if (stream->kind == GRAPH_RECORDER && stream->on_card && stream->node->running &&
		    stream == scene_bound(scene, &stream->program, GRAPH_RECORDER))
			choose_player(scene, stream, dov_heard);
	scene_for_each(stream, scene)
		if (stream->bound && !stream->on_card)
			put_back(scene, stream);
	return arrived;
}

void moves_start_afresh(struct scene *scene)
{
	scene_for_each(stream, scene) {
		stream->yielded = stream->released = false;
		stream->fights = 0;
	}
}
