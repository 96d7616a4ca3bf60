// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/tool.h"
#include "base/util.h"
#include "media/ffmpeg.h"

#define QUIETLY "ffmpeg", "-nostdin", "-loglevel", "error"
/* Some formats must seek, which ffmpeg does only in a file that it has opened by a name. */
#define THE_FILE "file:/dev/fd/3"

/* The pipe becomes ffmpeg's descriptor @piped, standard input or output. */
static int start(struct ffmpeg *ffmpeg, const char *const *argv, int file, int piped)
{
	int files[TOOL_FILES] = { -1, -1, -1, file }, samples[2], log[2], err;

	if (pipe2(samples, O_CLOEXEC))
		return -errno;
	/* The log is read at the end. What the pipe cannot hold is dropped, and stalls nothing. */
	if (pipe2(log, O_CLOEXEC | O_NONBLOCK)) {
		err = -errno;
		goto close_samples;
	}
	files[piped] = samples[piped];
	files[STDERR_FILENO] = log[1];
	err = tool_start(argv, files, &ffmpeg->pid);
	close(log[1]);
	if (!err) {
		close(samples[piped]);
		ffmpeg->samples = samples[!piped];
		ffmpeg->log = log[0];
		return 0;
	}
	close(log[0]);
close_samples:
	close(samples[0]);
	close(samples[1]);
	ffmpeg->pid = 0;
	/* A folder on the path that may not be searched gives the second. */
	return err == -ENOENT || err == -EACCES ? -ENOPKG : err;
}

int ffmpeg_decode(struct ffmpeg *ffmpeg, int file, int64_t start_at, int64_t end,
		  const struct container *container)
{
	const char *demuxer = container->demuxer;
	char input[128];
	/* clang-format off */
	const char *const argv[] = {
		QUIETLY,
		"-protocol_whitelist", "subfile,file", "-format_whitelist", demuxer, "-f", demuxer,
		"-i", input,
		"-map", "0:a:0", "-map_metadata", "-1", "-max_error_rate", "1",
		"-af", container->pauses ? "aresample=async=1:first_pts=0" : "anull",
		"-c:a", "pcm_f32be", "-f", "au", "pipe:1",
		NULL
	};
	/* clang-format on */

	snprintf(input, sizeof(input), "subfile,,start,%" PRId64 ",end,%" PRId64 ",,:" THE_FILE,
		 start_at, end);
	return start(ffmpeg, argv, file, STDOUT_FILENO);
}

int ffmpeg_encode(struct ffmpeg *ffmpeg, int file, int rate, const struct ffmpeg_coding *coding)
{
	char rate_text[16];
	/* clang-format off */
	const char *const argv[] = {
		QUIETLY,
		"-f", BYTE_ORDER == LITTLE_ENDIAN ? "s16le" : "s16be", "-ar", rate_text,
		"-i", "pipe:0",
		"-c:a", coding->encoder, "-b:a", coding->bit_rate, "-ar", coding->rate,
		"-f", coding->muxer, "-y", THE_FILE,
		NULL
	};
	/* clang-format on */

	snprintf(rate_text, sizeof(rate_text), "%d", rate);
	return start(ffmpeg, argv, file, STDIN_FILENO);
}

/* ffmpeg's status tells no cause, and is 0 even if its input ends too soon. */
static int read_log(int fd)
{
	static const struct {
		const char *words;
		int err;
	} causes[] = {
		{ "partial file", -ENOMSG },	    { "ended prematurely", -ENOMSG },
		{ "moov atom not found", -ENOMSG }, { "matches no streams", -ENOSTR },
		{ "Unknown encoder", -ENOEXEC },    { "No space left", -ENOSPC },
		{ "quota exceeded", -ENOSPC },	    { "File too large", -EFBIG },
	};
	char text[1 << 16];
	const ssize_t size = read(fd, text, sizeof(text));

	for (size_t i = 0; size > 0 && i < ARRAY_SIZE(causes); i++)
		if (memmem(text, size, causes[i].words, strlen(causes[i].words)))
			return causes[i].err;
	return size > 0;
}

int ffmpeg_finish(struct ffmpeg *ffmpeg)
{
	int status = 0, logged;

	close(ffmpeg->samples);
	while (waitpid(ffmpeg->pid, &status, 0) < 0 && errno == EINTR)
		;
	logged = read_log(ffmpeg->log);
	close(ffmpeg->log);
	ffmpeg->pid = 0;
	return status && logged >= 0 ? -EBADMSG : logged;
}

void ffmpeg_stop(struct ffmpeg *ffmpeg)
{
	if (!ffmpeg->pid)
		return;
	kill(ffmpeg->pid, SIGKILL);
	ffmpeg_finish(ffmpeg);
}
