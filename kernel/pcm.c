// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's two streams. A stream's position is a function of the clock. Whoever looks at it (the
 * program, the helper or the timer) moves the frames that have come due, so a late timer costs no
 * accuracy and a long period adds no delay.
 */
#include <linux/poll.h>
#include <linux/sizes.h>

#include "compat.h"
#include "dov.h"

/* Keeps a program from driving the timer at more than 1 kHz. */
#define MIN_PERIOD_US 1000

static const struct snd_pcm_hardware hardware = {
	.info = SNDRV_PCM_INFO_INTERLEAVED | SNDRV_PCM_INFO_MMAP | SNDRV_PCM_INFO_MMAP_VALID |
		SNDRV_PCM_INFO_PAUSE | SNDRV_PCM_INFO_RESUME,
	.formats = SNDRV_PCM_FMTBIT_S16_LE,
	.rates = SNDRV_PCM_RATE_CONTINUOUS,
	.rate_min = DOV_MIN_RATE,
	.rate_max = DOV_MAX_RATE,
	.channels_min = 1,
	.channels_max = DOV_MAX_CHANNELS,
	.buffer_bytes_max = SZ_4M,
	.period_bytes_min = 16,
	.period_bytes_max = SZ_512K,
	.periods_min = 2,
	.periods_max = 1024,
};

static struct dov_pcm *pcm_of(struct snd_pcm_substream *substream)
{
	struct dov_card *dov = snd_pcm_substream_chip(substream);

	return &dov->pcms[substream->stream];
}

static bool is_playback(const struct dov_pcm *pcm)
{
	return pcm->substream->stream == SNDRV_PCM_STREAM_PLAYBACK;
}

static bool is_running(const struct dov_pcm *pcm)
{
	return pcm->stream.state == DOV_STREAM_RUNNING;
}

/* Sound servers and dmix ask ALSA never to stop them, and dmix does not say how far it wrote. */
static bool is_free_running(const struct snd_pcm_runtime *runtime)
{
	return runtime->stop_threshold > runtime->buffer_size &&
	       runtime->state != SNDRV_PCM_STATE_DRAINING;
}

/* How far the stream can go before the program's buffer runs dry, or over. */
static u64 headroom(const struct dov_pcm *pcm)
{
	struct snd_pcm_runtime *runtime = pcm->substream->runtime;
	s64 frames = is_playback(pcm) ? snd_pcm_playback_hw_avail(runtime) :
					snd_pcm_capture_hw_avail(runtime);

	return frames > (s64)pcm->unreported ? frames - pcm->unreported : 0;
}

static void skip(struct dov_pcm *pcm, u64 frames)
{
	div_u64_rem(pcm->offset + frames, pcm->substream->runtime->buffer_size, &pcm->offset);
	pcm->position += frames;
	pcm->unreported += frames;
	pcm->period_frames += frames;
}

static void move(struct dov_pcm *pcm, u32 frames)
{
	struct snd_pcm_runtime *runtime = pcm->substream->runtime;

	pcm->frames += frames;
	while (frames) {
		s16 *samples = (s16 *)runtime->dma_area + pcm->offset * runtime->channels;
		u32 count = min_t(u32, frames, runtime->buffer_size - pcm->offset);

		if (is_playback(pcm))
			dov_playback_put(pcm, samples, count);
		else
			dov_capture_get(pcm, samples, count);
		skip(pcm, count);
		frames -= count;
	}
}

/* Moves the frames that have come due. The caller holds the stream lock. */
static void advance(struct dov_pcm *pcm)
{
	struct snd_pcm_runtime *runtime = pcm->substream->runtime;
	u64 due, room, usable;
	unsigned long flags;

	if (!is_running(pcm))
		return;
	due = dov_position_due(&pcm->stream) - pcm->position;
	room = headroom(pcm);
	/* Past the program's last frame lies stale sound, and past one buffer only repeats. */
	usable = min_t(u64, due, runtime->buffer_size);
	if (!is_free_running(runtime))
		usable = min(usable, room);

	spin_lock_irqsave(&pcm->dov->lock, flags);
	if (due >= room && !pcm->program_late && runtime->state == SNDRV_PCM_STATE_RUNNING)
		pcm->program_xruns++;
	pcm->program_late = due >= room;
	move(pcm, usable);
	skip(pcm, due - usable);
	spin_unlock_irqrestore(&pcm->dov->lock, flags);
}

void dov_pcm_sync(struct dov_pcm *pcm)
{
	snd_pcm_stream_lock_irq(pcm->substream);
	advance(pcm);
	snd_pcm_stream_unlock_irq(pcm->substream);
}

/* For the end of the period, or of a block if that is sooner. */
static void arm_timer(struct dov_pcm *pcm)
{
	u64 period = pcm->substream->runtime->period_size;
	u64 wait = period - min(period, pcm->period_frames);
	u64 position = pcm->position + min_t(u64, wait, dov_block_frames(&pcm->stream));
	u64 ns = mul_u64_u32_div(position, NSEC_PER_SEC, pcm->stream.rate) + 1;

	hrtimer_start(&pcm->timer, ns_to_ktime(pcm->stream.origin_ns + ns), HRTIMER_MODE_ABS_SOFT);
}

static void report_period(struct dov_pcm *pcm)
{
	u32 period = pcm->substream->runtime->period_size;
	u32 rest;

	if (pcm->period_frames < period)
		return;
	snd_pcm_period_elapsed_under_stream_lock(pcm->substream);
	div_u64_rem(pcm->period_frames, period, &rest);
	pcm->period_frames = rest;
}

/* It arms itself under the stream lock, so that it cannot race with a stop and a new start. */
static enum hrtimer_restart dov_pcm_timer(struct hrtimer *timer)
{
	struct dov_pcm *pcm = container_of(timer, struct dov_pcm, timer);
	unsigned long flags;

	snd_pcm_stream_lock_irqsave(pcm->substream, flags);
	if (is_running(pcm)) {
		advance(pcm);
		report_period(pcm);
	}
	if (is_running(pcm))
		arm_timer(pcm);
	snd_pcm_stream_unlock_irqrestore(pcm->substream, flags);

	if (is_playback(pcm))
		wake_up_interruptible_poll(&pcm->dov->wait, EPOLLIN | EPOLLRDNORM);
	return HRTIMER_NORESTART;
}

/* The caller holds the stream lock. */
static void set_state(struct dov_pcm *pcm, enum dov_stream_state state)
{
	struct dov_card *dov = pcm->dov;
	unsigned long flags;

	spin_lock_irqsave(&dov->lock, flags);
	pcm->stream.state = state;
	if (state == DOV_STREAM_RUNNING) {
		pcm->stream.origin_ns = ktime_get_ns();
		pcm->stream.run++;
		pcm->stream.rate = pcm->substream->runtime->rate;
		pcm->stream.channels = pcm->substream->runtime->channels;
		pcm->position = 0;
	}
	if (dov->helper) {
		dov->helper->changed = true;
		if (!is_playback(pcm))
			dov_capture_reset(&dov->helper->capture);
	}
	spin_unlock_irqrestore(&dov->lock, flags);
	wake_up_interruptible(&dov->wait);
}

static void lock_and_set_state(struct snd_pcm_substream *substream, enum dov_stream_state state)
{
	snd_pcm_stream_lock_irq(substream);
	set_state(pcm_of(substream), state);
	snd_pcm_stream_unlock_irq(substream);
}

static int dov_pcm_open(struct snd_pcm_substream *substream)
{
	int err;

	substream->runtime->hw = hardware;
	err = snd_pcm_hw_constraint_minmax(substream->runtime, SNDRV_PCM_HW_PARAM_PERIOD_TIME,
					   MIN_PERIOD_US, UINT_MAX);
	if (err < 0)
		return err;
	dov_users_opened(pcm_of(substream));
	lock_and_set_state(substream, DOV_STREAM_STOPPED);
	return 0;
}

static int dov_pcm_sync_stop(struct snd_pcm_substream *substream)
{
	hrtimer_cancel(&pcm_of(substream)->timer);
	return 0;
}

/* ALSA calls sync_stop after a stop but not after a pause, so wait for the timer here too. */
static int dov_pcm_close(struct snd_pcm_substream *substream)
{
	lock_and_set_state(substream, DOV_STREAM_CLOSED);
	return dov_pcm_sync_stop(substream);
}

static int dov_pcm_prepare(struct snd_pcm_substream *substream)
{
	struct dov_pcm *pcm = pcm_of(substream);

	snd_pcm_stream_lock_irq(substream);
	pcm->offset = 0;
	pcm->unreported = 0;
	pcm->period_frames = 0;
	pcm->program_late = false;
	snd_pcm_stream_unlock_irq(substream);
	return 0;
}

static int dov_pcm_trigger(struct snd_pcm_substream *substream, int command)
{
	struct dov_pcm *pcm = pcm_of(substream);

	switch (command) {
	case SNDRV_PCM_TRIGGER_START:
	case SNDRV_PCM_TRIGGER_PAUSE_RELEASE:
	case SNDRV_PCM_TRIGGER_RESUME:
		set_state(pcm, DOV_STREAM_RUNNING);
		arm_timer(pcm);
		return 0;
	case SNDRV_PCM_TRIGGER_STOP:
	case SNDRV_PCM_TRIGGER_SUSPEND:
		advance(pcm);
		fallthrough;
	case SNDRV_PCM_TRIGGER_PAUSE_PUSH: /* ALSA has just taken the position, which must stand */
		set_state(pcm, DOV_STREAM_STOPPED);
		hrtimer_try_to_cancel(&pcm->timer);
		return 0;
	default:
		return -EINVAL;
	}
}

static snd_pcm_uframes_t dov_pcm_pointer(struct snd_pcm_substream *substream)
{
	struct dov_pcm *pcm = pcm_of(substream);
	struct snd_pcm_runtime *runtime = substream->runtime;

	advance(pcm);
	/* An offset cannot tell ALSA that a whole buffer has gone by. */
	if (pcm->unreported >= runtime->buffer_size && !is_free_running(runtime))
		return SNDRV_PCM_POS_XRUN;
	pcm->unreported = 0;
	return pcm->offset;
}

/* ALSA calls this for each read and write. */
static int dov_pcm_ack(struct snd_pcm_substream *substream)
{
	dov_users_touched(pcm_of(substream));
	return 0;
}

static int dov_pcm_mmap(struct snd_pcm_substream *substream, struct vm_area_struct *area)
{
	dov_users_touched(pcm_of(substream));
	return snd_pcm_lib_default_mmap(substream, area);
}

static const struct snd_pcm_ops dov_pcm_ops = {
	.open = dov_pcm_open,
	.close = dov_pcm_close,
	.prepare = dov_pcm_prepare,
	.trigger = dov_pcm_trigger,
	.sync_stop = dov_pcm_sync_stop,
	.pointer = dov_pcm_pointer,
	.ack = dov_pcm_ack,
	.mmap = dov_pcm_mmap,
};

int dov_pcm_create(struct dov_card *dov)
{
	struct snd_pcm *alsa;
	int direction, err;

	err = snd_pcm_new(dov->card, dov->card->shortname, 0, 1, 1, &alsa);
	if (err)
		return err;
	alsa->private_data = dov;
	strscpy(alsa->name, dov->card->shortname, sizeof(alsa->name));

	for (direction = 0; direction < DOV_STREAMS; direction++) {
		struct dov_pcm *pcm = &dov->pcms[direction];

		pcm->dov = dov;
		pcm->user = INVALID_UID;
		pcm->substream = alsa->streams[direction].substream;
		dov_hrtimer_setup(&pcm->timer, dov_pcm_timer, CLOCK_MONOTONIC,
				  HRTIMER_MODE_ABS_SOFT);
		snd_pcm_set_ops(alsa, direction, &dov_pcm_ops);
	}
	return snd_pcm_set_managed_buffer_all(alsa, SNDRV_DMA_TYPE_VMALLOC, NULL, 0, 0);
}
