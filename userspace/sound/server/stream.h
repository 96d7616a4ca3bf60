/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A stream of 16-bit sound through libpulse that stays on its device: the server ends it rather
 * than move it. ALSA's plugin cannot ask for that.
 *
 * It has no thread, and talks to the server only within these calls. Only opening waits. Counts are
 * in frames. Errors are negative errnos: -EPIPE for an xrun, and -ENODEV once it has been ended.
 */
#ifndef DOV_SOUND_SERVER_STREAM_H
#define DOV_SOUND_SERVER_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct server_stream_config {
	const char *device, *title;
	bool input;
	int rate, channels;
	size_t period, buffer;
};

struct server_stream;

int server_stream_open(struct server_stream **stream, const struct server_stream_config *config);
/* Takes NULL. */
void server_stream_close(struct server_stream *stream);

/* The size of its buffer, which the server may have changed. */
size_t server_stream_buffer(const struct server_stream *stream);

/* How much can be read or written. */
long server_stream_available(struct server_stream *stream);
long server_stream_read(struct server_stream *stream, int16_t *frames, size_t count);
long server_stream_write(struct server_stream *stream, const int16_t *frames, size_t count);
/* How much lies between these calls and the room. */
int server_stream_delay(struct server_stream *stream, long *frames);
/* After an xrun. */
int server_stream_recover(struct server_stream *stream);

#endif
