// SPDX-License-Identifier: GPL-2.0-or-later
#include <glob.h>
#include <limits.h>
#include <pulse/pulseaudio.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/util.h"
#include "sound/server/pulse.h"
#include "sound/server/pulse_nodes.h"

#define PATIENCE (2 * NS_PER_S)
/* Each round of the loop moves one packet each way. */
#define MAX_ROUNDS 64

struct pulse {
	pa_mainloop *loop;
	pa_context *context;
	bool changed;
};

static bool exists_under(const char *variable, const char *pattern)
{
	const char *folder = variable ? getenv(variable) : "";
	char path[PATH_MAX];
	glob_t found;
	bool exists;

	if (!folder)
		return false;
	snprintf(path, sizeof(path), "%s/%s", folder, pattern);
	if (!access(path, F_OK))
		return true;
	exists = !glob(path, GLOB_NOSORT, NULL, &found);
	globfree(&found);
	return exists;
}

bool pulse_has_socket(void)
{
	return exists_under("PULSE_RUNTIME_PATH", "native") ||
	       exists_under("XDG_RUNTIME_DIR", "pulse/native") ||
	       exists_under("HOME", ".config/pulse/*-runtime/native") ||
	       exists_under(NULL, "run/pulse/native");
}

bool pulse_may_run(void)
{
	return getenv("PULSE_SERVER") || pulse_has_socket();
}

static int iterate(struct pulse *pulse, int ms)
{
	if (pa_mainloop_prepare(pulse->loop, ms < 0 ? -1 : ms * 1000) < 0 ||
	    pa_mainloop_poll(pulse->loop) < 0 || pa_mainloop_dispatch(pulse->loop) < 0 ||
	    !PA_CONTEXT_IS_GOOD(pa_context_get_state(pulse->context)))
		return -ECONNREFUSED;
	return 0;
}

int pulse_await(struct pulse *pulse, int64_t since)
{
	int64_t left = since + PATIENCE - clock_now();

	return left > 0 ? iterate(pulse, (int)DIV_ROUND_UP(left, NS_PER_MS)) : -ETIMEDOUT;
}

int pulse_poll(struct pulse *pulse)
{
	for (int i = 0; i < MAX_ROUNDS && pa_mainloop_iterate(pulse->loop, 0, NULL) > 0; i++)
		;
	return PA_CONTEXT_IS_GOOD(pa_context_get_state(pulse->context)) ? 0 : -ECONNREFUSED;
}

pa_context *pulse_context(struct pulse *pulse)
{
	return pulse->context;
}

/* Waits for the answers, which come in order, and releases the operations. */
static int finish(struct pulse *pulse, pa_operation **operations, size_t count)
{
	const int64_t since = clock_now();
	int err = 0;

	for (size_t i = 0; i < count; i++) {
		if (!operations[i]) {
			err = -ECONNREFUSED;
			continue;
		}
		while (!err && pa_operation_get_state(operations[i]) == PA_OPERATION_RUNNING)
			err = pulse_await(pulse, since);
		if (err)
			pa_operation_cancel(operations[i]);
		pa_operation_unref(operations[i]);
	}
	return err;
}

pa_context *pulse_connect_again(struct pulse *pulse)
{
	pa_context *context = pa_context_new(pa_mainloop_get_api(pulse->loop), "dov");

	if (context && pa_context_connect(context, NULL, PA_CONTEXT_NOAUTOSPAWN, NULL) < 0) {
		pa_context_unref(context);
		return NULL;
	}
	return context;
}

static int connect_to_server(struct pulse *pulse)
{
	const int64_t since = clock_now();
	int err = 0;

	pulse->loop = pa_mainloop_new();
	if (!pulse->loop)
		return -ENOMEM;
	pulse->context = pulse_connect_again(pulse);
	if (!pulse->context)
		return -ECONNREFUSED;
	while (!err && pa_context_get_state(pulse->context) != PA_CONTEXT_READY)
		err = pulse_await(pulse, since);
	return err;
}

int pulse_open(struct pulse **result)
{
	struct pulse *pulse;
	int err;

	/* libpulse makes folders as it looks, which a system with no server is spared. */
	if (!pulse_may_run())
		return -ECONNREFUSED;
	pulse = calloc(1, sizeof(*pulse));
	err = pulse ? connect_to_server(pulse) : -ENOMEM;
	if (err)
		pulse_close(pulse);
	else
		*result = pulse;
	return err;
}

void pulse_close(struct pulse *pulse)
{
	if (!pulse)
		return;
	if (pulse->context) {
		pa_context_disconnect(pulse->context);
		pa_context_unref(pulse->context);
	}
	if (pulse->loop)
		pa_mainloop_free(pulse->loop);
	free(pulse);
}

int pulse_read(struct pulse *pulse, struct graph *graph)
{
	struct pulse_reading reading = { .graph = graph };
	pa_context *context = pulse->context;
	pa_operation *operations[6];
	int err;

	graph->count = 0;
	pulse->changed = false;
	operations[0] = pa_context_get_server_info(context, pulse_take_server, &reading);
	operations[1] = pa_context_get_source_info_list(context, pulse_take_source, &reading);
	operations[2] = pa_context_get_sink_info_list(context, pulse_take_sink, &reading);
	operations[3] =
		pa_context_get_source_output_info_list(context, pulse_take_recorder, &reading);
	operations[4] = pa_context_get_sink_input_info_list(context, pulse_take_player, &reading);
	operations[5] = pa_context_get_client_info_list(context, pulse_take_client, &reading);
	err = finish(pulse, operations, ARRAY_SIZE(operations));
	return err ? err : reading.err;
}

int pulse_move(struct pulse *pulse, const struct graph_node *stream, uint32_t device)
{
	pa_operation *move =
		(stream->kind == GRAPH_RECORDER ? pa_context_move_source_output_by_index :
						  pa_context_move_sink_input_by_index)(
			pulse->context, stream->index, device, NULL, NULL);

	return finish(pulse, &move, 1);
}

int pulse_mute(struct pulse *pulse, const struct graph_node *recorder, bool muted)
{
	pa_operation *mute = pa_context_set_source_output_mute(pulse->context, recorder->index,
							       muted, NULL, NULL);

	return finish(pulse, &mute, 1);
}

int pulse_end(struct pulse *pulse, const struct graph_node *recorder)
{
	pa_operation *end =
		pa_context_kill_source_output(pulse->context, recorder->index, NULL, NULL);

	return finish(pulse, &end, 1);
}

static void note_change(pa_context *context, pa_subscription_event_type_t event, uint32_t index,
			void *owner)
{
	struct pulse *pulse = owner;

	(void)context, (void)event, (void)index;
	pulse->changed = true;
}

int pulse_subscribe(struct pulse *pulse)
{
	const pa_subscription_mask_t events =
		PA_SUBSCRIPTION_MASK_SERVER | PA_SUBSCRIPTION_MASK_SOURCE |
		PA_SUBSCRIPTION_MASK_SINK | PA_SUBSCRIPTION_MASK_SOURCE_OUTPUT |
		PA_SUBSCRIPTION_MASK_SINK_INPUT;
	pa_operation *subscription = pa_context_subscribe(pulse->context, events, NULL, NULL);

	pa_context_set_subscribe_callback(pulse->context, note_change, pulse);
	pulse->changed = true;
	return finish(pulse, &subscription, 1);
}

bool pulse_has_changed(const struct pulse *pulse)
{
	return pulse->changed;
}

static void only_wake(pa_mainloop_api *api, pa_io_event *event, int fd, pa_io_event_flags_t flags,
		      void *owner)
{
	(void)api, (void)event, (void)fd, (void)flags, (void)owner;
}

int pulse_wait(struct pulse *pulse, int fd, int ms)
{
	pa_mainloop_api *api = pa_mainloop_get_api(pulse->loop);
	pa_io_event *event =
		fd < 0 ? NULL : api->io_new(api, fd, PA_IO_EVENT_INPUT, only_wake, NULL);
	int err = iterate(pulse, ms);

	if (event)
		api->io_free(event);
	return err;
}
