// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * relay CAPTURE PLAYBACK RATE CHANNELS PERIOD_MS DELAY_MS: a calling program with a perfect
 * network. It plays what it records, exactly DELAY_MS later, until it is killed or has an xrun.
 *
 * With two more arguments, SAID and HEARD, it is a person instead: it plays the raw file SAID, and
 * saves what it records in that time as HEARD, on the same time scale.
 */
#include <alsa/asoundlib.h>
#include <err.h>
#include <sched.h>

struct format {
	unsigned int rate, channels;
	snd_pcm_uframes_t period;
};

static void check(long result, const char *what)
{
	if (result < 0)
		errx(1, "%s: %s", what, snd_strerror((int)result));
}

static snd_pcm_t *open_pcm(const char *name, snd_pcm_stream_t stream, const struct format *format)
{
	snd_pcm_uframes_t period = format->period, buffer = format->rate;
	snd_pcm_hw_params_t *hardware;
	snd_pcm_sw_params_t *software;
	snd_pcm_t *pcm;

	snd_pcm_hw_params_alloca(&hardware);
	snd_pcm_sw_params_alloca(&software);
	check(snd_pcm_open(&pcm, name, stream, 0), name);
	check(snd_pcm_hw_params_any(pcm, hardware), name);
	check(snd_pcm_hw_params_set_access(pcm, hardware, SND_PCM_ACCESS_RW_INTERLEAVED), name);
	check(snd_pcm_hw_params_set_format(pcm, hardware, SND_PCM_FORMAT_S16_LE), name);
	check(snd_pcm_hw_params_set_channels(pcm, hardware, format->channels), name);
	check(snd_pcm_hw_params_set_rate(pcm, hardware, format->rate, 0), name);
	check(snd_pcm_hw_params_set_period_size_near(pcm, hardware, &period, NULL), name);
	check(snd_pcm_hw_params_set_buffer_size_near(pcm, hardware, &buffer), name);
	check(snd_pcm_hw_params(pcm, hardware), name);
	check(snd_pcm_sw_params_current(pcm, software), name);
	check(snd_pcm_sw_params_set_start_threshold(pcm, software, 2 * buffer), name);
	check(snd_pcm_sw_params(pcm, software), name);
	return pcm;
}

static FILE *open_file(const char *path, const char *how)
{
	FILE *file = fopen(path, how);

	if (!file)
		err(1, "%s", path);
	return file;
}

static unsigned int number(const char *text)
{
	return strtoul(text, NULL, 10);
}

int main(int argc, char **argv)
{
	static int16_t frames[2 * 48000];
	FILE *said = NULL, *heard = NULL;
	snd_pcm_t *capture, *playback;
	struct format format;
	size_t delay, frame_bytes;

	if (argc != 7 && argc != 9)
		errx(2, "CAPTURE PLAYBACK RATE CHANNELS PERIOD_MS DELAY_MS [SAID HEARD]");
	format = (struct format){ number(argv[3]), number(argv[4]), 0 };
	format.period = format.rate * number(argv[5]) / 1000;
	delay = format.rate * number(argv[6]) / 1000;
	frame_bytes = format.channels * sizeof(*frames);
	capture = open_pcm(argv[1], SND_PCM_STREAM_CAPTURE, &format);
	playback = open_pcm(argv[2], SND_PCM_STREAM_PLAYBACK, &format);
	if (argc == 9) {
		said = open_file(argv[7], "rb");
		heard = open_file(argv[8], "wb");
		delay = fread(frames, frame_bytes, delay, said);
	}

	/* Above the helpers, as if on another computer. */
	sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ .sched_priority = 50 });
	check(snd_pcm_writei(playback, frames, delay), "write");
	check(snd_pcm_start(capture), "start");
	check(snd_pcm_start(playback), "start");
	for (;;) {
		check(snd_pcm_readi(capture, frames, format.period), "read");
		if (said && (fwrite(frames, frame_bytes, format.period, heard) != format.period ||
			     fread(frames, frame_bytes, format.period, said) != format.period))
			return fclose(heard) != 0;
		check(snd_pcm_writei(playback, frames, format.period), "write");
	}
}
