/* SPDX-License-Identifier: GPL-2.0-or-later */
/* libpulse's callbacks that put a server's answers into a graph. Each takes a pulse_reading. */
#ifndef DOV_SOUND_SERVER_PULSE_NODES_H
#define DOV_SOUND_SERVER_PULSE_NODES_H

#include <pulse/pulseaudio.h>

#include "sound/server/graph.h"

struct pulse_reading {
	struct graph *graph;
	int err; /* negative if the graph is not whole */
};

void pulse_take_server(pa_context *context, const pa_server_info *info, void *reading);
void pulse_take_source(pa_context *context, const pa_source_info *info, int end, void *reading);
void pulse_take_sink(pa_context *context, const pa_sink_info *info, int end, void *reading);
void pulse_take_recorder(pa_context *context, const pa_source_output_info *info, int end,
			 void *reading);
void pulse_take_player(pa_context *context, const pa_sink_input_info *info, int end, void *reading);
/* After the streams. */
void pulse_take_client(pa_context *context, const pa_client_info *info, int end, void *reading);

#endif
