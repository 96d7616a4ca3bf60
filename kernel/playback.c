// SPDX-License-Identifier: GPL-2.0-or-later
/* The queue from the program's playback to the helper. */
#include <linux/string.h>

#include "dov.h"

static struct dov_output *nth(struct dov_playback *queue, unsigned int n)
{
	return &queue->blocks[(queue->first + n) % DOV_PLAYBACK_BLOCKS];
}

static void drop_oldest(struct dov_playback *queue)
{
	queue->first = (queue->first + 1) % DOV_PLAYBACK_BLOCKS;
	queue->count--;
}

/* The newest block if it ends at `position` of this run and has room, or else a new one. */
static struct dov_output *block_for(struct dov_pcm *pcm, u64 position)
{
	struct dov_playback *queue = &pcm->dov->helper->playback;
	struct dov_output *last;

	if (queue->count) {
		last = nth(queue, queue->count - 1);
		if (!memcmp(&last->block.stream, &pcm->stream, sizeof(pcm->stream)) &&
		    last->block.position + last->block.frames == position &&
		    last->block.frames < dov_block_frames(&pcm->stream))
			return last;
	}
	if (queue->count == DOV_PLAYBACK_BLOCKS) {
		drop_oldest(queue);
		pcm->helper_xruns += !queue->overrun;
		queue->overrun = true;
	}
	last = nth(queue, queue->count++);
	last->block = (struct dov_block){ .stream = pcm->stream, .position = position };
	return last;
}

void dov_playback_put(struct dov_pcm *pcm, const s16 *samples, u32 frames)
{
	u32 channels = pcm->stream.channels;
	u32 done, count;

	if (!pcm->dov->helper)
		return;
	for (done = 0; done < frames; done += count) {
		struct dov_output *last = block_for(pcm, pcm->position + done);

		count = min(frames - done, dov_block_frames(&pcm->stream) - last->block.frames);
		memcpy(last->samples + last->block.frames * channels, samples + done * channels,
		       count * channels * sizeof(*samples));
		last->block.frames += count;
	}
}

void dov_playback_get(struct dov_playback *queue, struct dov_input *input)
{
	const struct dov_output *oldest = nth(queue, 0);

	input->block = (struct dov_block){};
	if (queue->count) {
		input->block = oldest->block;
		memcpy(input->samples, oldest->samples, dov_block_bytes(&oldest->block));
		drop_oldest(queue);
	}
	input->more = queue->count;
	queue->overrun = false;
}
