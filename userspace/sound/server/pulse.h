/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A connection through libpulse, which PulseAudio and PipeWire both answer. It is for one thread.
 * Errors are negative errnos: -ECONNREFUSED if no server runs or it has gone, and -ETIMEDOUT if it
 * has not answered for two seconds. After an error, close the connection.
 */
#ifndef DOV_SOUND_SERVER_PULSE_H
#define DOV_SOUND_SERVER_PULSE_H

#include "sound/server/graph.h"

struct pulse;

/* Whether a socket is in one of the usual places. */
bool pulse_has_socket(void);
/* Or else the environment names a server, which is also the way to say that there is none. */
bool pulse_may_run(void);

/* It starts no server. */
int pulse_open(struct pulse **pulse);
/* Takes NULL. */
void pulse_close(struct pulse *pulse);

/* Replaces what is in @graph. */
int pulse_read(struct pulse *pulse, struct graph *graph);

/*
 * Only a later graph shows whether these took effect: PipeWire agrees to a move before it has
 * tried it. So a refusal is no error.
 */
int pulse_move(struct pulse *pulse, const struct graph_node *stream, uint32_t device);
int pulse_mute(struct pulse *pulse, const struct graph_node *recorder, bool muted);
int pulse_end(struct pulse *pulse, const struct graph_node *recorder);

/* From now on, the server tells when a device, a default or a stream changes. */
int pulse_subscribe(struct pulse *pulse);
/* Whether it has, since the last pulse_read() began. */
bool pulse_has_changed(const struct pulse *pulse);
/* Sleeps until the server says something, @fd can be read, or @ms have passed. Either may be -1. */
int pulse_wait(struct pulse *pulse, int fd, int ms);

/* For streams on the connection. */

struct pa_context *pulse_context(struct pulse *pulse);
/* Begins another connection, which moves on while this one is waited for. NULL if it cannot. */
struct pa_context *pulse_connect_again(struct pulse *pulse);
/* Sends and receives what it can without waiting. */
int pulse_poll(struct pulse *pulse);
/* Sleeps until the server says something, for an answer that has been awaited @since. */
int pulse_await(struct pulse *pulse, int64_t since);

#endif
