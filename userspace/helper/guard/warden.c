// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <poll.h>

#include "base/clock.h"
#include "base/util.h"
#include "helper/guard/mutes.h"
#include "helper/guard/warden.h"
#include "sound/server/survey.h"

/* The server is asked no sooner after it last was, however many events it sends. */
#define ASK_AFTER (10 * NS_PER_MS)
/* And in a call no later. Some changes raise no event, and neither does a server that hangs. */
#define ASK_WITHIN NS_PER_S
/* A server that restarts in a call has its programs back at once. */
#define RECONNECT_IN_CALL (100 * NS_PER_MS)
#define RECONNECT (2 * NS_PER_S)
#define SETTLE_AGAIN (5 * NS_PER_S)

static void disconnect(struct warden *warden)
{
	stand_ins_end(&warden->stand_ins);
	pulse_close(warden->pulse);
	warden->pulse = NULL;
}

static void ask_server(struct warden *warden)
{
	struct graph graph = { 0 };
	int err = 0;

	if (!warden->pulse) {
		err = pulse_open(&warden->pulse);
		if (!err)
			err = pulse_subscribe(warden->pulse);
	}
	if (!err)
		err = pulse_read(warden->pulse, &graph);
	if (err) {
		disconnect(warden);
		graph_free(&graph);
	}
	/* A server that is only slow still has its streams. */
	if (!err || err == -ECONNREFUSED) {
		graph_free(&warden->graph);
		warden->graph = graph;
	}
	warden->had_server |= err != -ECONNREFUSED;
	warden->blind = err && (warden->had_server || survey_finds_a_socket());
	warden->asked_at = clock_now();
}

static int64_t next_question(const struct warden *warden, const struct guard_call *call)
{
	const struct guard *guard = &warden->guard;
	const bool busy = call->active || guard->in_call;

	if (!warden->asked_at)
		return 0;
	if (warden->pulse && (pulse_has_changed(warden->pulse) || guard->scene.action_count))
		return warden->asked_at + ASK_AFTER;
	if (!warden->pulse && guard->presence.vanished && guard->in_call)
		return warden->asked_at + RECONNECT_IN_CALL;
	if (busy)
		return warden->asked_at + ASK_WITHIN;
	/* With no server and no call, it never wakes. */
	if (!warden->pulse && (warden->blind || warden->ledger.count || guard->presence.vanished))
		return warden->asked_at + RECONNECT;
	return SCENE_NEVER;
}

/* A mute that cannot be written down could outlast us. An ended stream leaves nothing to undo. */
static int silence(struct warden *warden, const struct graph_node *recorder)
{
	warden->settling = false;
	return ledger_add(&warden->ledger, &recorder->identity) ?
		       pulse_end(warden->pulse, recorder) :
		       pulse_mute(warden->pulse, recorder, true);
}

static int carry_out(struct warden *warden, const struct scene_action *action)
{
	switch (action->verb) {
	case SCENE_MOVE:
		return pulse_move(warden->pulse, action->stream, action->device);
	case SCENE_MUTE:
		return silence(warden, action->stream);
	case SCENE_UNMUTE:
		return pulse_mute(warden->pulse, action->stream, false);
	case SCENE_END:
		return pulse_end(warden->pulse, action->stream);
	default:
		stand_in_return(&warden->stand_ins, warden->pulse, &warden->graph, action->stream,
				action->device);
		return 0;
	}
}

static bool holds_a_mute(const struct scene *scene)
{
	scene_for_each(stream, scene)
		if (stream->mute == MUTE_OURS)
			return true;
	return scene->action_count;
}

/* Returns when to call it again. */
static int64_t settle(struct warden *warden)
{
	struct stand_ins *stand_ins = &warden->stand_ins;
	const int64_t next = stand_ins_tend(stand_ins);
	const bool is_due = warden->ledger.count && warden->pulse && !warden->guard.in_call &&
			    !holds_a_mute(&warden->guard.scene);

	if (stand_ins->first || !is_due)
		return next;
	if (warden->settling && !stand_ins->failed) {
		ledger_clear(&warden->ledger);
		warden->settling = false;
		return SCENE_NEVER;
	}
	if (warden->settling && clock_now() < warden->settled_at + SETTLE_AGAIN)
		return warden->settled_at + SETTLE_AGAIN;
	warden->settling = true;
	warden->settled_at = clock_now();
	stand_ins->failed = false;
	for (size_t i = 0; i < warden->ledger.count; i++)
		stand_in_unmute(stand_ins, warden->pulse, &warden->graph,
				&warden->ledger.entries[i]);
	return clock_now();
}

/* The devices, their mutes, and where the streams of filters and of the helper lead. */
static uint64_t routing_of(const struct graph *graph)
{
	uint64_t hash = graph_layout(graph);

	graph_for_each(node, graph) {
		const uint32_t facts[] = { node->device, graph_is_silent(node) };

		if (!(node->marks & USAGE_PROGRAM))
			hash = graph_hash(hash, facts, sizeof(facts));
	}
	return hash;
}

int64_t warden_look(struct warden *warden, const struct guard_call *call)
{
	const struct scene *scene = &warden->guard.scene;
	struct usage usage;
	int64_t next;

	/* What has been done must show in the graph before the guard sees it again. */
	if (scene->action_count || clock_now() >= next_question(warden, call))
		ask_server(warden);
	usage_find(&usage, &warden->graph, &warden->config);
	graph_for_each(node, &warden->graph)
		if (node->kind == GRAPH_RECORDER && node->program.pid != warden->config.pid &&
		    ledger_has(&warden->ledger, node->identity.key))
			node->marks |= MUTES_IN_LEDGER;
	if (guard_update(&warden->guard, &warden->graph, &usage, call, clock_now()))
		return clock_now() + ASK_WITHIN;
	for (size_t i = 0; warden->pulse && i < scene->action_count; i++)
		if (carry_out(warden, &scene->actions[i]))
			disconnect(warden);
	if (!scene->action_count)
		ledger_sync(&warden->ledger);
	warden->routing = routing_of(&warden->graph);
	next = settle(warden);
	next = MIN(next, scene->next);
	return MIN(next, next_question(warden, call));
}

void warden_sleep(struct warden *warden, int fd, int64_t until)
{
	struct pollfd wake = { .fd = fd, .events = POLLIN };
	const int ms = until == SCENE_NEVER ?
			       -1 :
			       (int)DIV_ROUND_UP(MAX(until - clock_now(), 0), NS_PER_MS);

	if (!warden->pulse) {
		poll(&wake, 1, ms);
	} else if (pulse_wait(warden->pulse, fd, ms)) {
		disconnect(warden);
		warden->asked_at = 0;
	}
}

void warden_close(struct warden *warden)
{
	disconnect(warden);
	ledger_close(&warden->ledger);
	guard_free(&warden->guard);
	graph_free(&warden->graph);
}
