// SPDX-License-Identifier: GPL-2.0-or-later
/* The ring from the helper to the program's capture. It holds the frames from position to end. */
#include <linux/errno.h>

#include "dov.h"

static s16 *sample_at(struct dov_capture *capture, u64 index)
{
	return &capture->samples[index & (DOV_CAPTURE_SAMPLES - 1)];
}

int dov_capture_put(struct dov_pcm *pcm, const struct dov_output *output)
{
	struct dov_capture *capture = &pcm->dov->helper->capture;
	const struct dov_stream *stream = &pcm->stream;
	const struct dov_block *block = &output->block;
	u32 channels = stream->channels;
	u64 limit, first, end, i;

	if (stream->state != DOV_STREAM_RUNNING || block->stream.run != stream->run ||
	    block->stream.origin_ns != stream->origin_ns)
		return -ESTALE;
	if (block->stream.rate != stream->rate || block->stream.channels != channels)
		return -EINVAL;

	limit = min(dov_position_due(stream) + stream->rate * DOV_QUEUE_MS / 1000,
		    pcm->position + DOV_CAPTURE_SAMPLES / channels);
	if (block->position > limit || block->frames > limit - block->position)
		return -ENOSPC;

	first = max(block->position, pcm->position);
	end = block->position + block->frames;
	if (end <= first)
		return 0;
	for (i = max(capture->end, pcm->position) * channels; i < first * channels; i++)
		*sample_at(capture, i) = 0;
	for (i = first * channels; i < end * channels; i++)
		*sample_at(capture, i) = output->samples[i - block->position * channels];
	capture->end = max(capture->end, end);
	capture->fed = true;
	return 0;
}

void dov_capture_get(struct dov_pcm *pcm, s16 *samples, u32 frames)
{
	struct dov_helper *helper = pcm->dov->helper;
	u32 channels = pcm->stream.channels;
	u32 ready = 0, i;

	if (helper && helper->capture.end > pcm->position)
		ready = min_t(u64, frames, helper->capture.end - pcm->position);
	for (i = 0; i < ready * channels; i++)
		samples[i] = *sample_at(&helper->capture, pcm->position * channels + i);
	memset(samples + i, 0, (frames - ready) * channels * sizeof(*samples));

	if (helper && ready < frames) {
		pcm->helper_xruns += helper->capture.fed;
		helper->capture.fed = false;
	}
}

void dov_capture_reset(struct dov_capture *capture)
{
	capture->end = 0;
	capture->fed = false;
}
