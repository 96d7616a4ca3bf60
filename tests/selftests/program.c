// SPDX-License-Identifier: GPL-2.0-or-later
#include "program.h"

#define CHUNK_FRAMES 1024

const struct format narrow = { .rate = 8000, .channels = 1, .period = 160, .buffer = 1600 };
const struct format wide = { .rate = 48000, .channels = 2, .period = 960, .buffer = 9600 };

static int set_hardware(snd_pcm_t *pcm, const struct format *format)
{
	snd_pcm_access_t access =
		format->mmap ? SND_PCM_ACCESS_MMAP_INTERLEAVED : SND_PCM_ACCESS_RW_INTERLEAVED;
	snd_pcm_hw_params_t *params;

	snd_pcm_hw_params_alloca(&params);
	if (snd_pcm_hw_params_any(pcm, params) < 0 ||
	    snd_pcm_hw_params_set_access(pcm, params, access) ||
	    snd_pcm_hw_params_set_format(pcm, params, SND_PCM_FORMAT_S16_LE) ||
	    snd_pcm_hw_params_set_channels(pcm, params, format->channels) ||
	    snd_pcm_hw_params_set_rate(pcm, params, format->rate, 0) ||
	    snd_pcm_hw_params_set_period_size(pcm, params, format->period, 0) ||
	    snd_pcm_hw_params_set_buffer_size(pcm, params, format->buffer))
		return -EINVAL;
	return snd_pcm_hw_params(pcm, params);
}

static int set_software(snd_pcm_t *pcm)
{
	snd_pcm_sw_params_t *params;

	snd_pcm_sw_params_alloca(&params);
	snd_pcm_sw_params_current(pcm, params);
	snd_pcm_sw_params_set_start_threshold(pcm, params, INT32_MAX);
	snd_pcm_sw_params_set_tstamp_mode(pcm, params, SND_PCM_TSTAMP_ENABLE);
	snd_pcm_sw_params_set_tstamp_type(pcm, params, SND_PCM_TSTAMP_TYPE_MONOTONIC);
	return snd_pcm_sw_params(pcm, params);
}

int program_set_format(struct program *program, const struct format *format)
{
	int err = set_hardware(program->pcm, format);

	*program = (struct program){ .pcm = program->pcm, .format = *format };
	return err ? err : set_software(program->pcm);
}

int program_try_open(struct program *program, snd_pcm_stream_t direction,
		     const struct format *format)
{
	int err = snd_pcm_open(&program->pcm, "hw:Secure", direction, SND_PCM_NONBLOCK);

	if (err)
		return err;
	snd_pcm_nonblock(program->pcm, 0);
	err = program_set_format(program, format);
	if (err)
		program_close(program);
	return err;
}

void program_open(struct program *program, snd_pcm_stream_t direction, const struct format *format)
{
	REQUIRE(program_try_open(program, direction, format) == 0);
}

void program_start(struct program *program)
{
	if (snd_pcm_stream(program->pcm) == PLAYBACK)
		REQUIRE(program_catch_up(program) == 0);
	REQUIRE(snd_pcm_start(program->pcm) == 0);
}

static int16_t expected(const struct program *program, unsigned int index)
{
	const struct format *format = &program->format;

	return pattern(format->rate, format->channels, program->frames * format->channels + index);
}

static snd_pcm_sframes_t play(struct program *program, int16_t *samples, unsigned int frames)
{
	for (unsigned int i = 0; i < frames * program->format.channels; i++)
		samples[i] = expected(program, i);
	return (program->format.mmap ? snd_pcm_mmap_writei : snd_pcm_writei)(program->pcm, samples,
									     frames);
}

static snd_pcm_sframes_t record(struct program *program, int16_t *samples, unsigned int frames)
{
	snd_pcm_sframes_t got = (program->format.mmap ? snd_pcm_mmap_readi : snd_pcm_readi)(
		program->pcm, samples, frames);

	for (int i = 0; i < got * (int)program->format.channels; i++) {
		if (samples[i] == expected(program, i))
			program->right++;
		else if (!samples[i])
			program->silent++;
		else
			program->wrong++;
	}
	return got;
}

int program_transfer(struct program *program, unsigned int frames)
{
	int16_t samples[CHUNK_FRAMES * DOV_MAX_CHANNELS];

	while (frames) {
		unsigned int count = frames < CHUNK_FRAMES ? frames : CHUNK_FRAMES;
		snd_pcm_sframes_t done = snd_pcm_stream(program->pcm) == PLAYBACK ?
						 play(program, samples, count) :
						 record(program, samples, count);

		if (done < 0)
			return done;
		program->frames += done;
		frames -= done;
	}
	return 0;
}

int program_catch_up(struct program *program)
{
	snd_pcm_sframes_t frames = snd_pcm_avail(program->pcm);

	return frames < 0 ? (int)frames : program_transfer(program, frames);
}

void program_close(struct program *program)
{
	snd_pcm_close(program->pcm);
}
