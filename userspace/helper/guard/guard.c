// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "helper/guard/guard.h"
#include "helper/guard/moves.h"
#include "helper/guard/mutes.h"

/* A program opens and closes its two streams one after the other, and may play a last tone. */
#define ONE_STREAM_FOR (3500 * NS_PER_MS)
/* It may also try the default microphone before it takes the one that was chosen. */
#define RECORDED_FOR NS_PER_S
/* A recorder is silenced while it is being moved, which is no news. */
#define SILENCED_FOR (250 * NS_PER_MS)
#define CALLER_SILENCED_FOR (600 * NS_PER_MS)
/* A program that has left the card and turns to a real microphone this soon is in its call. */
#define REOPENS_WITHIN NS_PER_S
/* And within this it may be. */
#define MAY_REOPEN_WITHIN (8 * NS_PER_S)
#define MOVE_TOLD_FOR (10 * NS_PER_S)

#define SEPARATORS ", \t"

/* The programs that a warning is about. */
struct names {
	bool any;
	char text[WARNING_SUBJECT_SIZE];
};

struct findings {
	struct names caller_silenced, silenced, mic_recorded, speaker_recorded;
};

/* A name may have a comma of its own. */
static bool list_has(const char *list, const char *name)
{
	const size_t length = strlen(name);

	for (const char *at = list; at && length; at = strchr(at, ',')) {
		const char *end;

		at += strspn(at, SEPARATORS);
		if (strncasecmp(at, name, length) != 0)
			continue;
		end = at + length + strspn(at + length, " \t");
		if (!*end || *end == ',')
			return true;
	}
	return false;
}

static void show_name(char shown[WARNING_SUBJECT_SIZE], const struct graph_program *program)
{
	warnings_tame(shown, program->name[0] ? program->name : "?");
}

/* The person may know it only by what a warning showed. */
static bool list_has_program(const char *list, const struct graph_program *program)
{
	char shown[WARNING_SUBJECT_SIZE];

	show_name(shown, program);
	return list_has(list, shown) || list_has(list, program->name) ||
	       list_has(list, program->binary);
}

/* Only if it fits whole. */
static void list_add(char *list, size_t size, const char *name)
{
	const size_t used = strlen(list);
	const char *comma = used ? ", " : "";

	if (*name && !list_has(list, name) && used + strlen(comma) + strlen(name) < size)
		snprintf(list + used, size - used, "%s%s", comma, name);
}

static void name_program(struct names *names, const struct graph_program *program)
{
	char shown[WARNING_SUBJECT_SIZE];

	show_name(shown, program);
	list_add(names->text, sizeof(names->text), shown);
	names->any = true;
}

static void suspect(struct guard *guard, enum warning warning, bool suspected, const char *subject,
		    int64_t patience)
{
	const uint32_t bit = WARNING_BIT(warning);

	if (!(guard->suspected & bit))
		guard->since[warning] = guard->scene.now;
	guard->suspected = suspected ? guard->suspected | bit : guard->suspected & ~bit;
	warnings_set(&guard->warnings, warning,
		     suspected && scene_has_waited(&guard->scene, guard->since[warning], patience),
		     subject);
}

static bool is_allowed(const struct guard *guard, const struct scene_stream *recorder)
{
	return list_has_program(guard->always_allowed, &recorder->program) ||
	       list_has_program(guard->allowed, &recorder->program);
}

/* Ringing or a chime on the card is no call, and must not silence a meeting in another program. */
static bool is_private(const struct guard *guard, const struct guard_call *call)
{
	const struct presence *presence = &guard->presence;
	const struct scene_stream *recorder = scene_bound(&guard->scene, NULL, GRAPH_RECORDER);
	const bool has_caller = scene_is_caller(&guard->scene, NULL);

	if (!call->has_card)
		return call->dov_heard;
	if (guard->heard && (has_caller || presence->direct))
		return true;
	if (recorder && !recorder->on_card && !recorder->released)
		return true;
	return presence->playing && presence->recording && (has_caller || presence->direct);
}

static bool must_be_silent(struct guard *guard, struct scene_stream *recorder,
			   const struct guard_call *call)
{
	if (!(recorder->node->marks & USAGE_PROGRAM) || !usage_overhears(recorder->node))
		return false;
	if (call->clear && recorder->bound && !recorder->moved_at)
		recorder->released = true;
	if (call->clear || recorder->released)
		return false;
	if (recorder->bound)
		return true;
	return !is_allowed(guard, recorder) &&
	       (is_private(guard, call) || scene_is_caller(&guard->scene, &recorder->program));
}

/* Whether to warn of one that is not silenced: the call has not begun, or may not have ended. */
static bool is_suspect(struct guard *guard, struct scene_stream *recorder,
		       const struct guard_call *call)
{
	const struct presence *presence = &guard->presence;

	if (!(recorder->node->marks & USAGE_PROGRAM) || !usage_overhears(recorder->node) ||
	    call->clear)
		return false;
	if (recorder->released)
		return true;
	if (is_allowed(guard, recorder))
		return false;
	recorder->suspect |= guard->heard &&
			     scene_has_left(&guard->scene, &recorder->program, MAY_REOPEN_WITHIN);
	return recorder->suspect || presence->playing || presence->recording;
}

static void judge_recorder(struct guard *guard, struct scene_stream *recorder,
			   const struct guard_call *call, struct findings *found)
{
	const struct graph_node *node = recorder->node;
	struct scene *scene = &guard->scene;
	const bool silence = must_be_silent(guard, recorder, call);

	if (!silence)
		recorder->exposed_at = 0;
	else if (!recorder->exposed_at)
		recorder->exposed_at = scene->now;
	/* The move comes first, and as a rule has ended the leak by the next look. */
	if (silence && recorder->moved_at == scene->now)
		scene->next = scene->now;
	else
		mutes_plan(scene, recorder, silence);

	if (!node->running)
		return;
	if (silence && node->muted) {
		if (scene_has_waited(scene, recorder->exposed_at,
				     recorder->bound ? CALLER_SILENCED_FOR : SILENCED_FOR))
			name_program(recorder->bound ? &found->caller_silenced : &found->silenced,
				     &recorder->program);
	} else if (silence || is_suspect(guard, recorder, call)) {
		name_program(node->marks & USAGE_FROM_MIC ? &found->mic_recorded :
							    &found->speaker_recorded,
			     &recorder->program);
	}
}

static void warn_of_recorders(struct guard *guard, const struct findings *found)
{
	suspect(guard, WARNING_CALLER_SILENCED, found->caller_silenced.any,
		found->caller_silenced.text, 0);
	suspect(guard, WARNING_RECORDER_SILENCED, found->silenced.any, found->silenced.text, 0);
	suspect(guard, WARNING_MIC_RECORDED, found->mic_recorded.any, found->mic_recorded.text,
		RECORDED_FOR);
	suspect(guard, WARNING_SPEAKER_RECORDED, found->speaker_recorded.any,
		found->speaker_recorded.text, RECORDED_FOR);
}

/* Whether a program runs streams of that kind on the card, all of them muted or at volume 0. */
static bool are_silent(const struct scene *scene, enum graph_kind kind)
{
	bool any = false;

	scene_for_each(stream, scene) {
		if (stream->kind != kind || !stream->on_card || !stream->node->running)
			continue;
		if (!graph_is_silent(stream->node))
			return false;
		any = true;
	}
	return any;
}

static void warn_of_silence(struct guard *guard)
{
	const struct scene *scene = &guard->scene;
	const struct usage_stream *playback = &scene->usage.playback;
	const struct usage_stream *capture = &scene->usage.capture;
	const bool card = (playback->user && graph_is_silent(playback->device)) ||
			  (capture->user && graph_is_silent(capture->device));
	const struct graph_node *stream = are_silent(scene, GRAPH_RECORDER) ? capture->user :
					  are_silent(scene, GRAPH_PLAYER)   ? playback->user :
									      NULL;

	suspect(guard, WARNING_CARD_MUTED, card || stream,
		card || !stream ? NULL : stream->program.name, NS_PER_S);
}

static void warn_of_card(struct guard *guard, bool caller_silenced)
{
	const struct presence *presence = &guard->presence;
	const struct usage *usage = &guard->scene.usage;
	const struct graph_node *user =
		usage->playback.user ? usage->playback.user : usage->capture.user;
	const char *name = user ? user->program.name : NULL;

	suspect(guard, WARNING_CARD_GONE, presence->vanished, NULL, 0);
	suspect(guard, WARNING_MIC_OFF_CARD,
		presence->playing && !presence->recording && !caller_silenced, name,
		ONE_STREAM_FOR);
	suspect(guard, WARNING_SPEAKER_OFF_CARD, presence->recording && !presence->playing, name,
		ONE_STREAM_FOR);
	warn_of_silence(guard);
}

static void tell_of_move(struct guard *guard, const struct scene_stream *arrived)
{
	if (arrived) {
		guard->told_of_move = guard->scene.now;
		warnings_set(&guard->warnings, NOTICE_MOVED, true, arrived->program.name);
	}
	if (guard->told_of_move &&
	    scene_has_waited(&guard->scene, guard->told_of_move, MOVE_TOLD_FOR))
		warnings_set(&guard->warnings, NOTICE_MOVED, false, NULL);
}

/* While the card is away, a program takes its time to fall back on another device. */
static int64_t grace_of(const struct guard *guard)
{
	if (guard->presence.vanished)
		return MAY_REOPEN_WITHIN;
	return guard->heard ? REOPENS_WITHIN : 0;
}

static bool has_stream_on_card(const struct scene *scene)
{
	scene_for_each(stream, scene)
		if (stream->on_card)
			return true;
	return false;
}

static void follow_call(struct guard *guard, const struct guard_call *call)
{
	struct scene *scene = &guard->scene;
	const bool was_in_call = guard->in_call;

	guard->card_is_wanted =
		guard->presence.direct || scene_is_caller(scene, NULL) || has_stream_on_card(scene);
	guard->in_call = call->has_card ? guard->card_is_wanted ||
						  scene_has_left(scene, NULL, grace_of(guard)) :
					  call->dov_heard;
	/* On a cable, a program may be allowed while the far end is still being called. */
	if (!guard->in_call && (was_in_call || call->has_card)) {
		guard->allowed[0] = '\0';
		warnings_set(&guard->warnings, NOTICE_MOVED, false, NULL);
	}
	if (!guard->in_call && !scene_has_left(scene, NULL, MAY_REOPEN_WITHIN))
		guard->heard = false;
}

int guard_update(struct guard *guard, const struct graph *graph, const struct usage *usage,
		 const struct guard_call *call, int64_t now)
{
	struct scene *scene = &guard->scene;
	struct findings found = { 0 };
	int err = scene_update(scene, graph, usage, call->dov_heard, now);

	if (err)
		return err;
	presence_update(&guard->presence, scene, &call->card);
	if (!guard->in_call && (guard->presence.playing || guard->presence.recording))
		guard->heard = false;
	guard->heard |= call->dov_heard;
	if (guard->was_clear && !call->clear && call->active)
		moves_start_afresh(scene);
	guard->was_clear = call->clear;

	tell_of_move(guard, moves_plan(scene, call->dov_heard, grace_of(guard)));
	scene_for_each(stream, scene)
		if (stream->kind == GRAPH_RECORDER)
			judge_recorder(guard, stream, call, &found);
	warn_of_recorders(guard, &found);
	warn_of_card(guard, found.caller_silenced.any);
	follow_call(guard, call);
	return 0;
}

void guard_free(struct guard *guard)
{
	scene_free(&guard->scene);
}

void guard_allow(struct guard *guard, const char *names)
{
	list_add(guard->allowed, sizeof(guard->allowed), names);
	scene_for_each(stream, &guard->scene)
		if (stream->bound && stream->exposed_at &&
		    list_has_program(names, &stream->program))
			stream->released = true;
}
