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

/* Playback is placed this much later than it was due, so that rounding leaves no step short. */
#define ROUNDING (375 * NS_PER_US)

/* The place in a run at which its sound goes on without a splice. */
struct cursor {
	struct resampler *resampler;
	bool begun;
	uint32_t run;
	uint64_t position;
};

struct card {
	struct card_config config;
	int fd;
	struct dov_users users; /* as of the last read */
	struct card_state state;
	struct cursor in, out;
	int64_t last_sent; /* when that step was due */

	/* Playback that is read and not yet received. Its sample 0 was due at time 0. */
	int16_t samples[MS_TO_SAMPLES(DOV_BLOCK_MS, LINE_MAX_RATE) + RESAMPLE_SLACK_SAMPLES];
	int64_t first, end;

	struct dov_input input;
	struct dov_output output;
};

static struct sound_format format_of(uint32_t rate, uint32_t channels)
{
	return (struct sound_format){ (int)rate, (int)channels,
				      sound_engine_rate(STREAM_LINE_IN, (int)rate) };
}

static int ask_for_users(struct card *card)
{
	return ioctl(card->fd, DOV_IOC_USERS, &card->users) ? -errno : 0;
}

static int open_device(struct card *card)
{
	struct dov_info info;
	char path[32];
	int err;

	snprintf(path, sizeof(path), CARD_PATH, card->config.number);
	card->fd = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (card->fd < 0 || ioctl(card->fd, DOV_IOC_INFO, &info))
		return -errno;
	if (info.version != DOV_ABI_VERSION)
		return -EPROTO;
	err = ask_for_users(card);
	return err == -ENOTTY ? -EPROTO : err;
}

int card_open(struct card **result, const struct card_config *config)
{
	struct card *card = calloc(1, sizeof(*card));
	struct sound_format lowest;
	int err;

	if (!card)
		return -ENOMEM;
	card->config = *config;
	lowest = format_of(DOV_MIN_RATE, 1);
	card->state.in_rate = card->state.out_rate = lowest.engine_rate;
	card->in.resampler = resampler_create(STREAM_LINE_IN, lowest);
	card->out.resampler = resampler_create(STREAM_LINE_OUT, lowest);
	err = open_device(card);
	if (!card->in.resampler || !card->out.resampler)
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

const struct card_state *card_state(const struct card *card)
{
	return &card->state;
}

static bool serves_user(const struct card *card, uint32_t uid)
{
	if (!card->users.helper || !uid || uid == card->users.helper)
		return true;
	for (size_t i = 0; i < card->config.user_count; i++)
		if (uid == card->config.users[i] && uid != DOV_NO_USER)
			return true;
	return false;
}

/* Once a stream has been opened anew, nobody knows whose the runs before were. */
static bool serves_run(const struct card *card, const struct dov_user *user, uint32_t run)
{
	return serves_user(card, user->uid) && (int32_t)(run - user->first_run) >= 0;
}

/* Returns whether the stream runs and is served. */
static bool judge(struct card *card, const struct dov_stream *stream, const struct dov_user *user)
{
	if (stream->state != DOV_STREAM_RUNNING)
		return false;
	if (!serves_user(card, user->uid)) {
		card->state.refusing = true;
		card->state.refused_user = user->uid;
	}
	return serves_run(card, user, stream->run);
}

static int read_input(struct card *card)
{
	const struct dov_input *input = &card->input;
	struct card_state *state = &card->state;
	int err;

	if (read(card->fd, &card->input, sizeof(card->input)) < 0)
		return -errno;
	err = ask_for_users(card);
	if (err)
		return err;
	state->refusing = false;
	state->playing = judge(card, &input->playback, &card->users.playback);
	state->recording = judge(card, &input->capture, &card->users.capture);
	state->recorder = card->users.capture.first_run;
	if (state->recording)
		state->out_rate = sound_engine_rate(STREAM_LINE_OUT, (int)input->capture.rate);
	return 0;
}

static void begin(struct cursor *cursor, const struct dov_stream *stream, uint64_t position)
{
	resampler_restart(cursor->resampler, format_of(stream->rate, stream->channels));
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
	int err = read_input(card);

	if (err || !block->frames || !serves_run(card, &card->users.playback, block->stream.run))
		return err;

	if (!in->begun || in->run != block->stream.run || in->position != block->position) {
		int64_t due = (int64_t)block->stream.origin_ns +
			      frames_to_ns((int64_t)block->position, block->stream.rate);

		begin(in, &block->stream, block->position);
		card->state.in_rate = sound_engine_rate(STREAM_LINE_IN, (int)block->stream.rate);
		card->end = ns_to_frames(due + ROUNDING, card->state.in_rate);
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
	int err = poll(fds, ARRAY_SIZE(fds), -1) < 0 ? -errno : read_block(card);

	return err == -EAGAIN || err == -EINTR ? 0 : err;
}

/* Copies what there is of the block. Returns whether that reaches its end. */
static bool fill(const struct card *card, int16_t *block, int64_t due)
{
	int64_t end = ns_to_frames(due, card->state.in_rate);
	int64_t first = end - CALL_BLOCK(card->state.in_rate);
	int64_t from = MAX(first, card->first), to = MIN(end, card->end);

	if (from < to)
		memcpy(block + (from - first), card->samples + (from - card->first),
		       (to - from) * sizeof(*block));
	return card->end >= end;
}

int card_receive(struct card *card, int16_t *block, int64_t due)
{
	bool drained = false;
	int rate = 0, err;

	for (;;) {
		/* A new run at another rate takes the whole block. */
		if (rate != card->state.in_rate) {
			rate = card->state.in_rate;
			memset(block, 0, CALL_BLOCK(rate) * sizeof(*block));
		}
		if (fill(card, block, due) || drained)
			return 0;
		err = read_block(card);
		if (err)
			return err == -EAGAIN ? 0 : err;
		/* Playback that is not served would fill nothing, for as long as it is read. */
		drained = !card->input.more;
	}
}

int card_send(struct card *card, const int16_t *block, int64_t due)
{
	const struct dov_stream *capture = &card->input.capture;
	struct cursor *out = &card->out;
	struct dov_output *output = &card->output;
	bool in_step = due - card->last_sent == CALL_BLOCK_MS * NS_PER_MS;
	int64_t age = due + card->config.margin - (int64_t)capture->origin_ns;
	size_t frames, samples;

	card->last_sent = due;
	if (!card->state.recording || age < 0)
		return 0;
	if (!out->begun || out->run != capture->run || !in_step)
		begin(out, capture, ns_to_frames(age, capture->rate));

	frames = resample_out(out->resampler, block, CALL_BLOCK(card->state.out_rate),
			      output->samples, DOV_BLOCK_SAMPLES / capture->channels);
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
