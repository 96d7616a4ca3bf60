// SPDX-License-Identifier: GPL-2.0-or-later
#include "helper.h"

#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

void give_up(const char *file, int line, const char *condition)
{
	printf("# %s:%d: required %s (errno: %m)\n", file, line, condition);
	fflush(stdout);
	abort();
}

int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

void sleep_ms(int ms)
{
	usleep(ms * 1000);
}

bool shell(const char *format, ...)
{
	va_list arguments;
	char command[512];

	va_start(arguments, format);
	vsnprintf(command, sizeof(command), format, arguments);
	va_end(arguments);
	return system(command) == 0;
}

const char *statistic_text(const char *name)
{
	static char text[64];
	char path[128];
	ssize_t size;
	int fd;

	snprintf(path, sizeof(path), "/sys/class/misc/dov0/statistics/%s", name);
	fd = open(path, O_RDONLY);
	size = read(fd, text, sizeof(text));
	close(fd);
	REQUIRE(size > 0 && text[size - 1] == '\n');
	text[size - 1] = 0;
	return text;
}

long long statistic(const char *name)
{
	return strtoll(statistic_text(name), NULL, 10);
}

int16_t pattern(unsigned int rate, unsigned int channels, uint64_t index)
{
	uint32_t hash = (uint32_t)(index + rate * 7 + channels * 1000003) * 2654435761U;

	return hash >> 16 ? (int16_t)(hash >> 16) : 1;
}

void helper_open(struct helper *helper)
{
	*helper = (struct helper){ .fd = open(DEVICE, O_RDWR | O_NONBLOCK | O_CLOEXEC) };
	REQUIRE(helper->fd >= 0);
}

static void check_block(struct helper *helper)
{
	const struct dov_block *block = &helper->input.block;
	const struct dov_stream *stream = &block->stream;
	uint64_t end = helper->last.position + helper->last.frames;
	uint64_t first;

	if (stream->run != helper->last.stream.run) {
		helper->base = helper->carry_on ? helper->base + end : 0;
		end = 0;
	}
	REQUIRE(block->position >= end);
	REQUIRE(block->frames <= stream->rate * DOV_BLOCK_MS / 1000);
	first = (helper->base + block->position) * stream->channels;
	for (unsigned int i = 0; i < block->frames * stream->channels; i++)
		helper->wrong += helper->input.samples[i] !=
				 pattern(stream->rate, stream->channels, first + i);
	helper->missed += block->position - end;
	helper->heard += block->frames;
	helper->last = *block;
}

void helper_listen(struct helper *helper)
{
	const struct dov_block *block = &helper->input.block;

	do {
		ssize_t size = read(helper->fd, &helper->input, sizeof(helper->input));

		if (size < 0 && errno == EAGAIN)
			return;
		REQUIRE((size_t)size == offsetof(struct dov_input, samples) +
						2 * block->frames * block->stream.channels);
		if (block->frames)
			check_block(helper);
	} while (helper->input.more);
}

int helper_write(struct helper *helper, uint64_t position, unsigned int frames)
{
	const struct dov_stream *stream = &helper->input.capture;
	unsigned int count = frames * stream->channels;
	struct dov_output output;

	output.block = (struct dov_block){ *stream, position, frames, 0 };
	for (unsigned int i = 0; i < count; i++)
		output.samples[i] =
			pattern(stream->rate, stream->channels, position * stream->channels + i);
	return ERROR_OF(write(helper->fd, &output, sizeof(output.block) + 2 * count));
}

void helper_serve(struct helper *helper, int ahead_ms)
{
	const struct dov_stream *stream = &helper->input.capture;
	int64_t left;

	helper_listen(helper);
	if (stream->state != DOV_STREAM_RUNNING)
		return;
	if (helper->spoken_run != stream->run)
		helper->spoken = 0;
	helper->spoken_run = stream->run;

	left = position_at(stream, now_ns() + ahead_ms * NS_PER_MS) - (int64_t)helper->spoken;
	while (left > 0) {
		/* A prime, so that blocks never line up with periods. */
		unsigned int frames = left < 701 ? left : 701;
		int error = helper_write(helper, helper->spoken, frames);

		REQUIRE(!error || error == ESTALE);
		helper->spoken += frames;
		left -= frames;
	}
}

int helper_poll(const struct helper *helper, int events, int timeout_ms)
{
	struct pollfd wanted = { .fd = helper->fd, .events = events };

	REQUIRE(poll(&wanted, 1, timeout_ms) >= 0);
	return wanted.revents;
}

int64_t position_at(const struct dov_stream *stream, int64_t ns)
{
	return (ns - (int64_t)stream->origin_ns) * stream->rate / NS_PER_S;
}
