/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A PipeWire that runs without its service for libpulse, asked through its own tools. */
#ifndef DOV_SOUND_SERVER_PIPEWIRE_H
#define DOV_SOUND_SERVER_PIPEWIRE_H

#include "sound/server/graph.h"

/* Whether its socket is there. */
bool pipewire_may_run(void);

/* Replaces what is in @graph by the devices and defaults, with no streams. Returns 0 or -errno. */
int pipewire_read(struct graph *graph);

#endif
