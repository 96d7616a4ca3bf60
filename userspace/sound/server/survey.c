// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "sound/server/pipewire.h"
#include "sound/server/pulse.h"
#include "sound/server/survey.h"

bool survey_finds_a_socket(void)
{
	return pulse_has_socket() || pipewire_may_run();
}

int survey_read(struct graph *graph, enum sound_server server)
{
	struct pulse *pulse = NULL;
	int err = pulse_open(&pulse);

	if (!err)
		err = pulse_read(pulse, graph);
	pulse_close(pulse);
	if (!err && server == SERVER_PIPEWIRE && !graph->pipewire)
		err = -ECONNREFUSED;
	if (err && server != SERVER_PULSEAUDIO && pipewire_may_run() && !pipewire_read(graph))
		return 0;
	return err;
}
