// SPDX-License-Identifier: GPL-2.0-or-later
#include <alsa/asoundlib.h>

#include "base/clock.h"
#include "base/util.h"
#include "sound/adapter.h"
#include "sound/pcm.h"
#include "sound/pcm_names.h"
#include "sound/server/stream.h"

/* Short, and no divisor of a step: the fill is then seen at every phase of the period. */
#define PERIOD_US 5333
/* Only the margin is ever filled, so a long buffer costs no delay. */
#define BUFFER_US 500000
/* A sound server is one more process that can be late. */
#define SERVER_MARGIN (10 * NS_PER_MS)
/* Bluetooth takes up to two seconds to start. */
#define HANG (3 * NS_PER_S)
/* With its server gone, PipeWire's plugin starts again without complaint, and overruns at once. */
#define MAX_FUTILE_RESTARTS 3
/* A device rounds its delay to periods, so it is read this often, and so many readings averaged. */
#define DELAY_INTERVAL (70 * NS_PER_MS)
#define DELAY_READINGS 16

struct pcm {
	snd_pcm_t *alsa;
	struct server_stream *stream; /* in its place */
	enum stream_role role;
	struct sound_format format;
	snd_pcm_uframes_t buffer_frames;
	bool clocked;
	struct adapter *adapter;
	snd_pcm_sframes_t left; /* what was available after the last transfer */
	int64_t moved_at; /* when the device was last seen to move */
	int restarts; /* since the last transfer */
	int64_t delay, delay_read_at;
	int delay_readings; /* since the start, up to DELAY_READINGS */

	/* What an input has read and not yet passed on, with room for two buffers. */
	int16_t *held;
	snd_pcm_uframes_t held_frames;
};

/* The device keeps a rate of its own, since ALSA's resampler is a poor one: ours, or one above. */
static int set_rate(struct pcm *pcm, snd_pcm_hw_params_t *params, unsigned int *rate)
{
	unsigned int least = sound_engine_rate(pcm->role, LINE_MAX_RATE);

	*rate = least;
	/* This changes nothing if the device has only lower rates. */
	snd_pcm_hw_params_set_rate_min(pcm->alsa, params, &least, NULL);
	return snd_pcm_hw_params_set_rate_near(pcm->alsa, params, rate, NULL);
}

static int set_hardware(struct pcm *pcm, unsigned int channels)
{
	unsigned int rate, period = PERIOD_US, buffer = BUFFER_US;
	snd_pcm_t *alsa = pcm->alsa;
	snd_pcm_hw_params_t *params;

	snd_pcm_hw_params_alloca(&params);
	if (snd_pcm_hw_params_any(alsa, params) < 0 ||
	    snd_pcm_hw_params_set_access(alsa, params, SND_PCM_ACCESS_RW_INTERLEAVED) < 0 ||
	    snd_pcm_hw_params_set_format(alsa, params, SND_PCM_FORMAT_S16) < 0 ||
	    snd_pcm_hw_params_set_channels_near(alsa, params, &channels) < 0 ||
	    set_rate(pcm, params, &rate) < 0 ||
	    snd_pcm_hw_params_set_period_time_near(alsa, params, &period, NULL) < 0 ||
	    snd_pcm_hw_params_set_buffer_time_near(alsa, params, &buffer, NULL) < 0)
		return -EMEDIUMTYPE;
	pcm->format = (struct sound_format){ (int)rate, (int)channels,
					     sound_engine_rate(pcm->role, (int)rate) };
	snd_pcm_hw_params_get_buffer_size(params, &pcm->buffer_frames);
	return snd_pcm_hw_params(alsa, params);
}

static int open_and_set(struct pcm *pcm, const char *name, int channels)
{
	int err = pcm_open_name(&pcm->alsa, name, pcm->role);

	if (!err) {
		err = set_hardware(pcm, channels);
		if (err)
			snd_pcm_close(pcm->alsa);
	}
	if (err)
		pcm->alsa = NULL;
	return err;
}

static int open_by_alsa(struct pcm *pcm, const char *name, int channels)
{
	char converted[ROUTE_NAME_SIZE + 16];
	int err = open_and_set(pcm, name, channels);

	if (err != -EMEDIUMTYPE)
		return err;
	/* Some hardware takes only 24 or 32 bits. */
	snprintf(converted, sizeof(converted), "plug:'%s'", name);
	return open_and_set(pcm, converted, channels);
}

static int open_by_server(struct pcm *pcm, const char *device, int channels)
{
	static const char *const titles[] = { "Microphone", "Speaker", "Line in", "Line out" };
	const int rate = sound_engine_rate(pcm->role, LINE_MAX_RATE);
	const struct server_stream_config config = {
		.device = device,
		.title = titles[pcm->role],
		.input = stream_is_input(pcm->role),
		.rate = rate,
		.channels = channels,
		.period = ns_to_frames(PERIOD_US * NS_PER_US, rate),
		.buffer = ns_to_frames(BUFFER_US * NS_PER_US, rate),
	};
	int err = server_stream_open(&pcm->stream, &config);

	if (err)
		return err;
	pcm->format = (struct sound_format){ rate, channels, rate };
	pcm->buffer_frames = server_stream_buffer(pcm->stream);
	return 0;
}

static snd_pcm_sframes_t write_frames(struct pcm *pcm, const int16_t *frames, size_t count)
{
	return pcm->stream ? server_stream_write(pcm->stream, frames, count) :
			     snd_pcm_writei(pcm->alsa, frames, count);
}

static snd_pcm_sframes_t read_frames(struct pcm *pcm, int16_t *frames, size_t count)
{
	return pcm->stream ? server_stream_read(pcm->stream, frames, count) :
			     snd_pcm_readi(pcm->alsa, frames, count);
}

static size_t frame_bytes(const struct pcm *pcm)
{
	return pcm->format.channels * sizeof(int16_t);
}

static int write_silence(struct pcm *pcm, size_t count)
{
	int16_t *silence = calloc(count, frame_bytes(pcm));
	snd_pcm_sframes_t written = silence ? write_frames(pcm, silence, count) : -ENOMEM;

	free(silence);
	return written < 0 ? (int)written : 0;
}

static int start(struct pcm *pcm)
{
	snd_pcm_sframes_t delay;
	int err = 0;

	if (!stream_is_input(pcm->role))
		err = write_silence(pcm, MIN(adapter_prefill(pcm->adapter), pcm->buffer_frames));
	if (!err && pcm->alsa && snd_pcm_state(pcm->alsa) == SND_PCM_STATE_PREPARED)
		err = snd_pcm_start(pcm->alsa);
	/* PulseAudio's plugin waits for its server the first time, which a step must not. */
	if (!err && pcm->alsa)
		snd_pcm_delay(pcm->alsa, &delay);
	pcm->delay_readings = 0;
	pcm->moved_at = clock_now();
	return err;
}

int pcm_open(struct pcm **result, const struct pcm_config *config, const struct route *route)
{
	struct pcm *pcm = calloc(1, sizeof(*pcm));
	enum stream_role role = config->device.role;
	int64_t margin = config->margin;
	/* A server's mean of an input's channels can be silence: see sound/polarity.h. */
	const int channels = stream_is_input(role) && route->channels > 1 ? 2 : 1;
	int err;

	if (!pcm)
		return -ENOMEM;
	pcm->role = role;
	err = route->name[0] ? open_by_alsa(pcm, route->name, channels) :
			       open_by_server(pcm, route->device, channels);
	if (err)
		goto fail;

	/* A late step does an input no harm: its margin is for the device's own jitter. */
	margin =
		(stream_is_input(role) ? margin / 3 : margin) + (route->server ? SERVER_MARGIN : 0);
	pcm->adapter = adapter_create(role, pcm->format, margin);
	if (stream_is_input(role))
		pcm->held = calloc(2 * pcm->buffer_frames, frame_bytes(pcm));
	err = pcm->adapter && (pcm->held || !stream_is_input(role)) ? start(pcm) : -ENOMEM;
	if (err)
		goto fail;

	/* With a clock, a whole buffer available would be an xrun. */
	pcm->clocked =
		route->server || snd_pcm_avail(pcm->alsa) < (snd_pcm_sframes_t)pcm->buffer_frames;
	if (!pcm->clocked) {
		adapter_destroy(pcm->adapter);
		pcm->adapter = adapter_create(role, pcm->format, ADAPTER_NO_CLOCK);
		err = -ENOMEM;
		if (!pcm->adapter)
			goto fail;
	}
	*result = pcm;
	return 0;
fail:
	pcm_close(pcm);
	return err;
}

void pcm_close(struct pcm *pcm)
{
	if (!pcm)
		return;
	if (pcm->alsa)
		snd_pcm_close(pcm->alsa);
	server_stream_close(pcm->stream);
	adapter_destroy(pcm->adapter);
	if (pcm->held)
		explicit_bzero(pcm->held, 2 * pcm->buffer_frames * frame_bytes(pcm));
	free(pcm->held);
	free(pcm);
}

int pcm_restart(struct pcm *pcm)
{
	int err;

	if (++pcm->restarts > MAX_FUTILE_RESTARTS)
		return -EPIPE;
	err = pcm->stream ? server_stream_recover(pcm->stream) : snd_pcm_prepare(pcm->alsa);
	adapter_restart(pcm->adapter);
	pcm->held_frames = 0;
	return err ? err : start(pcm);
}

int pcm_engine_rate(const struct pcm *pcm)
{
	return pcm->format.engine_rate;
}

int64_t pcm_delay(const struct pcm *pcm)
{
	return pcm->delay;
}

bool pcm_has_clock(const struct pcm *pcm)
{
	return pcm->clocked;
}

static snd_pcm_sframes_t available(struct pcm *pcm, int64_t now)
{
	snd_pcm_sframes_t frames =
		pcm->stream ? server_stream_available(pcm->stream) : snd_pcm_avail(pcm->alsa);

	if (frames < 0)
		return frames;
	if (frames != pcm->left || !pcm->clocked)
		pcm->moved_at = now;
	pcm->left = frames;
	if (now - pcm->moved_at > HANG)
		return -ETIMEDOUT;
	return MIN(frames, (snd_pcm_sframes_t)pcm->buffer_frames);
}

/* Takes the result of a transfer, and returns its frames or its error. */
static snd_pcm_sframes_t transferred(struct pcm *pcm, snd_pcm_sframes_t frames)
{
	if (frames > 0) {
		pcm->left -= frames;
		pcm->restarts = 0;
	}
	return frames == -EAGAIN ? 0 : frames;
}

int pcm_next_due(struct pcm *pcm, int64_t *due)
{
	int64_t now = clock_now(), frames = available(pcm, now);

	if (frames < 0)
		return (int)frames;
	frames += (int64_t)pcm->held_frames;
	*due = now + frames_to_ns((int64_t)adapter_needs(pcm->adapter) - frames, pcm->format.rate);
	return 0;
}

/*
 * Empties a device that has a clock. If part of a fragment were left with PulseAudio's plugin when
 * its server ends, libpulse would wait for it for ever, and hold a lock that the next read needs.
 */
static int collect(struct pcm *pcm, int64_t now)
{
	snd_pcm_sframes_t frames = available(pcm, now);
	int16_t *end = pcm->held + pcm->held_frames * pcm->format.channels;

	if (!pcm->clocked)
		frames = MIN(frames, (snd_pcm_sframes_t)adapter_needs(pcm->adapter));
	if (frames > 0)
		frames = transferred(pcm, read_frames(pcm, end, frames));
	if (frames < 0)
		return (int)frames;
	pcm->held_frames += frames;
	return pcm->held_frames > pcm->buffer_frames ? -EPIPE : 0;
}

/* For an input just after its block was taken, for an output just before it is given. */
static void read_delay(struct pcm *pcm, int64_t now, int64_t due)
{
	snd_pcm_sframes_t frames;
	int64_t delay;

	if (!pcm->clocked || stream_is_line(pcm->role) || now - pcm->delay_read_at < DELAY_INTERVAL)
		return;
	pcm->delay_read_at = now;
	if (pcm->stream ? server_stream_delay(pcm->stream, &frames) :
			  snd_pcm_delay(pcm->alsa, &frames))
		return;
	delay = frames_to_ns(frames + (int64_t)pcm->held_frames, pcm->format.rate) +
		adapter_delay(pcm->adapter) + (stream_is_input(pcm->role) ? due - now : now - due);
	pcm->delay_readings = MIN(pcm->delay_readings + 1, DELAY_READINGS);
	pcm->delay += (delay - pcm->delay) / pcm->delay_readings;
}

int pcm_read(struct pcm *pcm, int16_t *block, int64_t due)
{
	int64_t now = clock_now();
	int err = collect(pcm, now);
	size_t frames;

	if (err)
		return err;
	frames = adapter_plan_read(pcm->adapter, pcm->held_frames, now - due);
	memcpy(adapter_frames(pcm->adapter), pcm->held, frames * frame_bytes(pcm));
	pcm->held_frames -= frames;
	memmove(pcm->held, pcm->held + frames * pcm->format.channels,
		pcm->held_frames * frame_bytes(pcm));
	adapter_take(pcm->adapter, frames, block);
	read_delay(pcm, now, due);
	return 0;
}

int pcm_write(struct pcm *pcm, const int16_t *block, int64_t due)
{
	int64_t now = clock_now();
	snd_pcm_sframes_t frames = available(pcm, now);

	if (frames < 0)
		return (int)frames;
	read_delay(pcm, now, due);
	frames = (snd_pcm_sframes_t)adapter_give(pcm->adapter, block, pcm->buffer_frames - frames,
						 now - due);
	if (frames > 0)
		frames = transferred(pcm, write_frames(pcm, adapter_frames(pcm->adapter), frames));
	return frames < 0 ? (int)frames : 0;
}
