// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/tool.h"
#include "base/util.h"
#include "media/ffmpeg.h"

#define QUIETLY "ffmpeg", "-nostdin", "-loglevel", "error"
/* Some formats must seek, which ffmpeg does only in a file that it has opened by a name. */
#define THE_FILE "file:/dev/fd/3"
#define READING(demuxer, url)                                                                     \
	"-protocol_whitelist", "subfile,file", "-format_whitelist", demuxer, "-f", demuxer, "-i", \
		url
#define URL_SIZE 128
#define MAX_STREAMS 64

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

static void name_input(const struct ffmpeg_input *input, char url[URL_SIZE])
{
	snprintf(url, URL_SIZE, "subfile,,start,%" PRId64 ",end,%" PRId64 ",,:" THE_FILE,
		 input->start, input->end);
}

/* The number after @name in a line of ffprobe's, or -1. */
static double field(const char *line, const char *name)
{
	const char *at = strstr(line, name);
	const double value = at && at[strlen(name)] != 'N' ? strtod(at + strlen(name), NULL) : -1;

	return fabs(value) < 1e15 ? value : -1;
}

/* Packets that share a page or a block have one position, or none. Streams are listed last. */
static void read_survey(FILE *list, struct ffmpeg_survey *survey)
{
	double from[MAX_STREAMS] = { 0 }, to[MAX_STREAMS] = { 0 };
	int64_t latest = -1;
	char line[256];

	while (fgets(line, sizeof(line), list)) {
		const size_t stream = (size_t)CLAMP(field(line, "index="), 0, MAX_STREAMS - 1);
		const int64_t position = (int64_t)field(line, "|pos=");

		if (!strncmp(line, "packet|", strlen("packet|"))) {
			survey->first = survey->packets++ ? survey->first : MAX(position, 0);
			if (position > latest)
				survey->end = latest = position;
			survey->end =
				MIN(survey->end + (int64_t)field(line, "|size="), INT64_MAX / 4);
			from[stream] = to[stream] ? from[stream] : field(line, "|pts_time=");
			to[stream] = MAX(to[stream], field(line, "|pts_time="));
		} else if (!strncmp(line, "stream|", strlen("stream|")) && strstr(line, "=audio") &&
			   survey->tracks < FFMPEG_MAX_TRACKS) {
			survey->track[survey->tracks++] =
				(struct ffmpeg_track){ to[stream] - from[stream],
						       field(line, "|duration="),
						       strstr(line, "=amr_") };
		}
	}
}

int ffmpeg_survey(const struct ffmpeg_input *input, struct ffmpeg_survey *survey)
{
	char url[URL_SIZE];
	/* clang-format off */
	const char *const argv[] = {
		"ffprobe", "-loglevel", "error", READING(input->demuxer, url), "-of", "compact",
		"-show_entries",
		"packet=stream_index,pts_time,size,pos:stream=index,codec_name,codec_type,duration",
		NULL
	};
	/* clang-format on */
	struct ffmpeg ffprobe = { 0 };
	FILE *list;
	int err;

	name_input(input, url);
	err = start(&ffprobe, argv, input->file, STDOUT_FILENO);
	if (err)
		return err;
	list = fdopen(fcntl(ffprobe.samples, F_DUPFD_CLOEXEC, 0), "r");
	if (list) {
		read_survey(list, survey);
		fclose(list);
	}
	err = ffmpeg_finish(&ffprobe);
	return survey->tracks ? 0 : err < 0 ? err : -ENOSTR;
}

int ffmpeg_decode(struct ffmpeg *ffmpeg, const struct ffmpeg_input *input, int track, bool pauses)
{
	char url[URL_SIZE], map[16];
	/* clang-format off */
	const char *const argv[] = {
		QUIETLY, READING(input->demuxer, url),
		"-map", map, "-map_metadata", "-1", "-max_error_rate", "1",
		"-af", pauses ? "aresample=async=1:first_pts=0" : "anull",
		"-c:a", "pcm_f32be", "-f", "au", "pipe:1",
		NULL
	};
	/* clang-format on */

	name_input(input, url);
	snprintf(map, sizeof(map), "0:a:%d", track);
	return start(ffmpeg, argv, input->file, STDOUT_FILENO);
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
		{ "moov atom not found", -ENOMSG }, { "Missing packet table", -ENOMSG },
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
