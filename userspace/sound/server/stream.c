// SPDX-License-Identifier: GPL-2.0-or-later
#include <pulse/pulseaudio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/util.h"
#include "sound/server/pulse.h"
#include "sound/server/stream.h"

/* With early requests, the server moves a period at a time however long the buffer is. */
#define FLAGS                                                                            \
	(PA_STREAM_DONT_MOVE | PA_STREAM_EARLY_REQUESTS | PA_STREAM_AUTO_TIMING_UPDATE | \
	 PA_STREAM_INTERPOLATE_TIMING)
#define SERVER_CHOOSES UINT32_MAX

struct server_stream {
	struct pulse *pulse;
	pa_stream *stream;
	bool input, ran_dry;
	int rate;
	size_t frame_bytes, buffer;
	size_t taken; /* bytes of the oldest recorded fragment that have been read */
};

static void note_underflow(pa_stream *unused, void *owner)
{
	struct server_stream *stream = owner;

	(void)unused;
	stream->ran_dry = true;
}

static int connect_stream(struct server_stream *stream, const struct server_stream_config *config)
{
	const pa_sample_spec spec = { PA_SAMPLE_S16NE, config->rate, config->channels };
	const uint32_t period = config->period * stream->frame_bytes;
	const pa_buffer_attr sizes = { .maxlength = SERVER_CHOOSES,
				       .tlength = config->buffer * stream->frame_bytes,
				       .prebuf = period,
				       .minreq = period,
				       .fragsize = period };
	const int64_t since = clock_now();
	int err = 0;

	stream->stream = pa_stream_new(pulse_context(stream->pulse), config->title, &spec, NULL);
	if (!stream->stream)
		return -ENOMEM;
	pa_stream_set_underflow_callback(stream->stream, note_underflow, stream);
	if (config->input ?
		    pa_stream_connect_record(stream->stream, config->device, &sizes, FLAGS) :
		    pa_stream_connect_playback(stream->stream, config->device, &sizes, FLAGS, NULL,
					       NULL))
		return -ENODEV;
	while (!err && pa_stream_get_state(stream->stream) == PA_STREAM_CREATING)
		err = pulse_await(stream->pulse, since);
	if (!err && pa_stream_get_state(stream->stream) != PA_STREAM_READY)
		err = -ENODEV;
	if (!err && !config->input)
		stream->buffer =
			pa_stream_get_buffer_attr(stream->stream)->tlength / stream->frame_bytes;
	return err;
}

int server_stream_open(struct server_stream **result, const struct server_stream_config *config)
{
	struct server_stream *stream = calloc(1, sizeof(*stream));
	int err;

	if (!stream)
		return -ENOMEM;
	stream->input = config->input;
	stream->rate = config->rate;
	stream->frame_bytes = config->channels * sizeof(int16_t);
	stream->buffer = config->buffer;
	err = pulse_open(&stream->pulse);
	if (!err)
		err = connect_stream(stream, config);
	if (err)
		server_stream_close(stream);
	else
		*result = stream;
	return err;
}

void server_stream_close(struct server_stream *stream)
{
	if (!stream)
		return;
	if (stream->stream)
		pa_stream_unref(stream->stream);
	pulse_close(stream->pulse);
	free(stream);
}

size_t server_stream_buffer(const struct server_stream *stream)
{
	return stream->buffer;
}

static int exchange(struct server_stream *stream)
{
	int err = pulse_poll(stream->pulse);

	return !err && pa_stream_get_state(stream->stream) != PA_STREAM_READY ? -ENODEV : err;
}

long server_stream_available(struct server_stream *stream)
{
	int err = exchange(stream);
	size_t frames;

	if (err)
		return err;
	frames = (stream->input ? pa_stream_readable_size(stream->stream) - stream->taken :
				  pa_stream_writable_size(stream->stream)) /
		 stream->frame_bytes;
	return stream->ran_dry || (stream->input && frames > stream->buffer) ? -EPIPE :
									       (long)frames;
}

/* With no @frames, it drops the sound. */
long server_stream_read(struct server_stream *stream, int16_t *frames, size_t count)
{
	const size_t wanted = count * stream->frame_bytes;
	size_t done = 0, size;
	const void *fragment;

	while (done < wanted && !pa_stream_peek(stream->stream, &fragment, &size) && size) {
		const size_t part = MIN(size - stream->taken, wanted - done);

		if (frames && fragment)
			memcpy((char *)frames + done, (const char *)fragment + stream->taken, part);
		else if (frames)
			memset((char *)frames + done, 0, part);
		done += part;
		stream->taken += part;
		if (stream->taken == size) {
			pa_stream_drop(stream->stream);
			stream->taken = 0;
		}
	}
	return (long)(done / stream->frame_bytes);
}

long server_stream_write(struct server_stream *stream, const int16_t *frames, size_t count)
{
	int err;

	count = MIN(count, pa_stream_writable_size(stream->stream) / stream->frame_bytes);
	if (count)
		pa_stream_write(stream->stream, frames, count * stream->frame_bytes, NULL, 0,
				PA_SEEK_RELATIVE);
	err = exchange(stream);
	return err ? err : (long)count;
}

int server_stream_delay(struct server_stream *stream, long *frames)
{
	pa_usec_t delay;
	int negative;

	if (pa_stream_get_latency(stream->stream, &delay, &negative))
		return -EAGAIN;
	*frames = negative ? 0 : (long)ns_to_frames((int64_t)delay * NS_PER_US, stream->rate);
	return 0;
}

int server_stream_recover(struct server_stream *stream)
{
	int err = exchange(stream);

	stream->ran_dry = false;
	if (!err && stream->input)
		server_stream_read(stream, NULL,
				   pa_stream_readable_size(stream->stream) / stream->frame_bytes);
	return err;
}
