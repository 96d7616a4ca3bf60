/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One look at whichever sound server runs. */
#ifndef DOV_SOUND_SERVER_SURVEY_H
#define DOV_SOUND_SERVER_SURVEY_H

#include "sound/server/graph.h"

enum sound_server {
	SERVER_NONE,
	SERVER_PULSEAUDIO, /* or PipeWire in its place */
	SERVER_PIPEWIRE,
};

/* Whether a server's socket is there, whether or not it answers. */
bool survey_finds_a_socket(void);

/*
 * Replaces what is in @graph by that server's, or with SERVER_NONE by any server's. A PipeWire that
 * does not answer libpulse shows no streams. Returns 0, or an error as pulse_open().
 */
int survey_read(struct graph *graph, enum sound_server server);

#endif
