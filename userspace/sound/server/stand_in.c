// SPDX-License-Identifier: GPL-2.0-or-later
#include <pulse/pulseaudio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/util.h"
#include "sound/server/stand_in.h"

/* As low as a level meter's, so that every helper overlooks the stream. */
#define RATE 200
#define STARTS_WITHIN (3 * NS_PER_S)
/* PipeWire's session manager, another process, must see each change while the stream lasts. */
#define NOTICED_WITHIN (200 * NS_PER_MS)

enum phase {
	CONNECTING,
	STARTING,
	STARTED,
	CHANGED,
	DONE,
};

struct stand_in {
	struct stand_in *next;
	/* Its own: PipeWire can fail to finish a stream while the same client gives it orders. */
	pa_context *context;
	pa_stream *stream;
	struct graph_identity identity;
	char device[GRAPH_NAME_SIZE];
	bool records;
	uint32_t card, origin; /* where to move it, in turn; GRAPH_NONE to unmute it */
	enum phase phase;
	int64_t due; /* when the phase ends */
};

static void begin(struct stand_ins *all, struct pulse *pulse, struct stand_in wanted,
		  const struct graph_identity *identity, const struct graph_node *device)
{
	struct stand_in *one = device ? malloc(sizeof(*one)) : NULL;

	wanted.context = one ? pulse_connect_again(pulse) : NULL;
	if (!wanted.context) {
		all->failed = true;
		free(one);
		return;
	}
	*one = wanted;
	one->identity = *identity;
	memcpy(one->device, device->name, sizeof(one->device));
	one->due = clock_now() + STARTS_WITHIN;
	one->next = all->first;
	all->first = one;
}

/* It could light a microphone's lamp, change a headset's profile, or start a call on the card. */
static int harm_of(const struct graph_node *source)
{
	return graph_is_ours(source) ? 2 : !graph_is_monitor(source);
}

void stand_in_unmute(struct stand_ins *all, struct pulse *pulse, const struct graph *graph,
		     const struct graph_identity *identity)
{
	const struct graph_node *source = NULL;

	graph_for_each(node, graph)
		if (node->kind == GRAPH_SOURCE && (!source || harm_of(node) < harm_of(source)))
			source = node;
	begin(all, pulse, (struct stand_in){ .records = true, .origin = GRAPH_NONE }, identity,
	      source);
}

void stand_in_return(struct stand_ins *all, struct pulse *pulse, const struct graph *graph,
		     const struct graph_node *stream, uint32_t origin)
{
	const struct stand_in wanted = { .records = stream->kind == GRAPH_RECORDER,
					 .card = stream->device,
					 .origin = origin };
	const struct graph_node *device =
		graph_at(graph, wanted.records ? GRAPH_SOURCE : GRAPH_SINK, origin);

	if (device)
		begin(all, pulse, wanted, &stream->identity, device);
}

static void release(pa_operation *operation)
{
	if (operation)
		pa_operation_unref(operation);
}

/* A server saves only a change, so the stream first does what is to be undone. */
static void change(const struct stand_in *one)
{
	pa_context *context = one->context;
	const uint32_t index = pa_stream_get_index(one->stream);

	if (one->origin == GRAPH_NONE)
		release(pa_context_set_source_output_mute(context, index, one->phase == STARTING,
							  NULL, NULL));
	else
		release((one->records ? pa_context_move_source_output_by_index :
					pa_context_move_sink_input_by_index)(
			context, index, one->phase == STARTING ? one->card : one->origin, NULL,
			NULL));
}

/* It is not paused, since PipeWire may then never join it to its device. */
static bool open_stream(struct stand_in *one)
{
	const pa_sample_spec spec = { PA_SAMPLE_S16NE, RATE, 1 };
	pa_proplist *properties = pa_proplist_from_string(one->identity.properties);

	/* For a damaged identity, no second try would do better. */
	one->phase = properties ? STARTING : DONE;
	if (!properties)
		return false;
	if (!pa_proplist_contains(properties, PA_PROP_MEDIA_NAME))
		pa_proplist_sets(properties, PA_PROP_MEDIA_NAME, "Restored by dov");
	one->stream = pa_stream_new_with_proplist(one->context, NULL, &spec, NULL, properties);
	pa_proplist_free(properties);
	if (!one->stream)
		return false;
	if (one->records)
		return !pa_stream_connect_record(one->stream, one->device, NULL, PA_STREAM_NOFLAGS);
	return !pa_stream_connect_playback(one->stream, one->device, NULL, PA_STREAM_NOFLAGS, NULL,
					   NULL);
}

/* Returns false once it is of no more use. */
static bool advance(struct stand_in *one, int64_t now)
{
	const pa_context_state_t connection = pa_context_get_state(one->context);
	pa_stream_state_t state;

	if (connection != PA_CONTEXT_READY)
		return PA_CONTEXT_IS_GOOD(connection) && now < one->due;
	if (one->phase == CONNECTING)
		return open_stream(one);
	state = pa_stream_get_state(one->stream);
	if (state != PA_STREAM_READY)
		return state == PA_STREAM_CREATING && now < one->due;
	if (one->phase != STARTING && now < one->due)
		return true;
	if (one->phase != CHANGED)
		change(one);
	one->due = now + NOTICED_WITHIN;
	return ++one->phase != DONE;
}

static void remove_at(struct stand_ins *all, struct stand_in **link)
{
	struct stand_in *one = *link;

	all->failed |= one->phase != DONE;
	*link = one->next;
	if (one->stream)
		pa_stream_unref(one->stream);
	pa_context_disconnect(one->context);
	pa_context_unref(one->context);
	free(one);
}

int64_t stand_ins_tend(struct stand_ins *all)
{
	int64_t next = INT64_MAX;

	for (struct stand_in **link = &all->first; *link;) {
		if (!advance(*link, clock_now())) {
			remove_at(all, link);
			continue;
		}
		next = MIN(next, (*link)->due);
		link = &(*link)->next;
	}
	return next;
}

void stand_ins_end(struct stand_ins *all)
{
	while (all->first)
		remove_at(all, &all->first);
}
