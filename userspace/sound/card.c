// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/util.h"
#include "dov_abi.h"
#include "sound/card.h"
#include "sound/resample.h"

/*
 * Playback is placed this much later than it was due, so that rounding never leaves a step short.
 */
#define ROUNDING_SAMPLES 3

/* The place in a run at which its sound goes on without a splice. */
struct cursor {
	struct resampler *resampler;
	bool begun;
	uint32_t run;
	uint64_t position;
};

struct card {
	int fd;
	int64_t margin;
	struct dov_stream playback, capture; /* as last read */
	struct cursor in, out;
	int64_t last_sent; /* when that step was due */

	/* Playback that is read and not yet received. Its sample 0 was due at time 0. */
	int16_t samples[MS_TO_SAMPLES(DOV_BLOCK_MS, SOUND_RATE) + RESAMPLE_SLACK_SAMPLES];
	int64_t first, end;

	struct dov_input input;
	struct dov_output output;
};

int card_open(struct card **result, int number, int64_t margin)
{
	const struct sound_format largest = { DOV_MAX_RATE, DOV_MAX_CHANNELS };
	struct card *card = calloc(1, sizeof(*card));
	struct dov_info info;
	char path[32];
	int err = 0;

	if (!card)
		return -ENOMEM;
	snprintf(path, sizeof(path), CARD_PATH, number);
	card->margin = margin;
	card->in.resampler = resampler_create(STREAM_LINE_IN, largest);
	card->out.resampler = resampler_create(STREAM_LINE_OUT, largest);
	card->fd = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (card->fd < 0 || ioctl(card->fd, DOV_IOC_INFO, &info))
		err = -errno;
	else if (info.version != DOV_ABI_VERSION)
		err = -EPROTO;
	else if (!card->in.resampler || !card->out.resampler)
		err = -ENOMEM;
	if (err)
		card_close(card);
	else
		*result = card;
	return err;
}

void card_close(struct card *card)
{
	if (!card)
		return;
	if (card->fd >= 0)
		close(card->fd);
	resampler_destroy(card->in.resampler);
	resampler_destroy(card->out.resampler);
	free(card);
}

bool card_is_running(const struct card *card)
{
	return card->playback.state == DOV_STREAM_RUNNING ||
	       card->capture.state == DOV_STREAM_RUNNING;
}

static void begin(struct cursor *cursor, const struct dov_stream *stream, uint64_t position)
{
	resampler_restart(cursor->resampler,
			  (struct sound_format){ (int)stream->rate, (int)stream->channels });
	cursor->begun = true;
	cursor->run = stream->run;
	cursor->position = position;
}

/* The card's samples are little-endian. The same swap serves both ways. */
static void swap_if_big_endian(int16_t *samples, size_t count)
{
	for (size_t i = 0; BYTE_ORDER == BIG_ENDIAN && i < count; i++)
		samples[i] = (int16_t)le16toh(samples[i]);
}

/* Replaces the samples by the next block's. -EAGAIN if there is neither a block nor news. */
static int read_block(struct card *card)
{
	const struct dov_block *block = &card->input.block;
	struct cursor *in = &card->in;

	if (read(card->fd, &card->input, sizeof(card->input)) < 0)
		return -errno;
	card->playback = card->input.playback;
	card->capture = card->input.capture;
	if (!block->frames)
		return 0;

	if (!in->begun || in->run != block->stream.run || in->position != block->position) {
		int64_t due = (int64_t)block->stream.origin_ns +
			      frames_to_ns((int64_t)block->position, block->stream.rate);

		begin(in, &block->stream, block->position);
		card->end = ns_to_frames(due, SOUND_RATE) + ROUNDING_SAMPLES;
	}
	in->position += block->frames;
	swap_if_big_endian(card->input.samples, (size_t)block->frames * block->stream.channels);
	card->first = card->end;
	card->end += (int64_t)resample_in(in->resampler, card->input.samples, block->frames,
					  card->samples, ARRAY_SIZE(card->samples));
	return 0;
}

int card_wait(struct card *card, int other_fd)
{
	struct pollfd fds[] = { { .fd = card->fd, .events = POLLPRI },
				{ .fd = other_fd, .events = POLLIN } };
	int err = read_block(card);

	if (err == -EAGAIN)
		err = poll(fds, ARRAY_SIZE(fds), -1) < 0 ? -errno : read_block(card);
	return err == -EAGAIN || err == -EINTR ? 0 : err;
}

int card_receive(struct card *card, int16_t *block, int64_t due)
{
	int64_t end = ns_to_frames(due, SOUND_RATE), first = end - SOUND_BLOCK_SAMPLES;
	int err = 0;

	memset(block, 0, SOUND_BLOCK_SAMPLES * sizeof(*block));
	while (!err) {
		int64_t from = MAX(first, card->first), to = MIN(end, card->end);

		if (from < to)
			memcpy(block + (from - first), card->samples + (from - card->first),
			       (to - from) * sizeof(*block));
		if (card->end >= end)
			return 0;
		err = read_block(card);
	}
	return err == -EAGAIN ? 0 : err;
}

int card_send(struct card *card, const int16_t *block, int64_t due)
{
	const struct dov_stream *capture = &card->capture;
	struct cursor *out = &card->out;
	struct dov_output *output = &card->output;
	bool in_step = due - card->last_sent == frames_to_ns(SOUND_BLOCK_SAMPLES, SOUND_RATE);
	int64_t age = due + card->margin - (int64_t)capture->origin_ns;
	size_t frames, samples;

	card->last_sent = due;
	if (capture->state != DOV_STREAM_RUNNING || age < 0)
		return 0;
	if (!out->begun || out->run != capture->run || !in_step)
		begin(out, capture, ns_to_frames(age, capture->rate));

	frames = resample_out(out->resampler, block, SOUND_BLOCK_SAMPLES, output->samples,
			      DOV_BLOCK_SAMPLES / capture->channels);
	samples = frames * capture->channels;
	swap_if_big_endian(output->samples, samples);
	output->block = (struct dov_block){ *capture, out->position, (uint32_t)frames, 0 };
	out->position += frames;
	if (write(card->fd, output,
		  offsetof(struct dov_output, samples) + samples * sizeof(*block)) < 0)
		return errno == ESTALE ? 0 : -errno;
	return 0;
}

int card_report(struct card *card, const struct dov_link *link)
{
	return ioctl(card->fd, DOV_IOC_SET_LINK, link) ? -errno : 0;
}
