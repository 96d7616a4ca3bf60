/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A connection through libpulse, which PulseAudio and PipeWire both answer. It is for one thread.
 * Errors are negative errnos: -ECONNREFUSED if no server runs or it has gone, and -ETIMEDOUT if it
 * has not answered for two seconds. After an error, close the connection.
 */
#ifndef DOV_SOUND_PULSE_H
#define DOV_SOUND_PULSE_H

#include "sound/graph.h"

struct pulse;

/* It starts no server. */
int pulse_open(struct pulse **pulse);
/* Takes NULL. */
void pulse_close(struct pulse *pulse);

/* Replaces what is in @graph. */
int pulse_read(struct pulse *pulse, struct graph *graph);

/* Moves a recorder or player to the device of that name. */
int pulse_move(struct pulse *pulse, const struct graph_node *stream, const char *device);

/* From now on, the server tells when a device or a stream changes. */
int pulse_subscribe(struct pulse *pulse);
/* Whether it has, since the last pulse_read() began. */
bool pulse_has_changed(const struct pulse *pulse);
/* Sleeps until the server says something, @fd can be read, or @ms have passed unless negative. */
int pulse_wait(struct pulse *pulse, int fd, int ms);

#endif
