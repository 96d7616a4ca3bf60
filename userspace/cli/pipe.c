// SPDX-License-Identifier: GPL-2.0-or-later
/* A call on standard input and output, at whatever pace the samples come. */
#include <endian.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/convert.h"
#include "cli/config.h"
#include "control/json.h"
#include "helper/helper.h"

#define CHUNK_MS 20

struct pair {
	uint16_t voice, line; /* little-endian */
};

enum {
	OPTION_JSON,
	OPTION_RATE
};

struct pipe {
	struct helper *helper;
	int rate, voice_rate;
	struct convert *from_mic, *to_speaker;
};

/* Returns the bytes moved, fewer only at the input's end, or a negative errno. */
static ssize_t move(struct helper *helper, int fd, void *bytes, size_t size)
{
	bool in = fd == STDIN_FILENO;
	size_t done = 0;

	while (done < size) {
		struct pollfd ready = { .fd = fd, .events = in ? POLLIN : POLLOUT };
		char *at = (char *)bytes + done;
		ssize_t moved;

		helper_serve(helper, &ready, 1);
		moved = in ? read(fd, at, size - done) : write(fd, at, size - done);
		if (!moved)
			break;
		if (moved > 0)
			done += moved;
		else if (errno != EAGAIN && errno != EINTR)
			return -errno;
	}
	return (ssize_t)done;
}

static void step(const struct pipe *pipe, struct pair *pairs)
{
	struct helper_blocks blocks = { .line_in_rate = pipe->rate, .line_out_rate = pipe->rate };
	const int count = CALL_BLOCK(pipe->rate);
	int16_t voice[CALL_BLOCK(LINE_MAX_RATE)];
	struct call_status status;

	for (int i = 0; i < count; i++) {
		voice[i] = (int16_t)le16toh(pairs[i].voice);
		blocks.line_in[i] = (int16_t)le16toh(pairs[i].line);
	}
	convert_process(pipe->from_mic, voice, count, blocks.mic);
	helper_step(pipe->helper, true, &blocks, &status);
	convert_process(pipe->to_speaker, blocks.speaker, CALL_BLOCK(pipe->voice_rate), voice);
	for (int i = 0; i < count; i++)
		pairs[i] = (struct pair){ htole16(voice[i]), htole16(blocks.line_out[i]) };
}

static enum cli_status stream(const struct pipe *pipe)
{
	const size_t chunk = MS_TO_SAMPLES(CHUNK_MS, pipe->rate);

	for (;;) {
		struct pair pairs[MS_TO_SAMPLES(CHUNK_MS, LINE_MAX_RATE)] = { 0 };
		ssize_t size = move(pipe->helper, STDIN_FILENO, pairs, chunk * sizeof(*pairs));
		size_t count;

		if (size < 0)
			return cli_fail("cannot read standard input: %s", strerror((int)-size));
		/* A last, short chunk is answered by as many samples. */
		count = size / sizeof(*pairs);
		for (size_t at = 0; at < count; at += CALL_BLOCK(pipe->rate))
			step(pipe, pairs + at);
		size = move(pipe->helper, STDOUT_FILENO, pairs, count * sizeof(*pairs));
		if (size < 0)
			return cli_fail("cannot write to standard output: %s",
					strerror((int)-size));
		if (count < chunk)
			return CLI_DONE;
	}
}

static bool parse_rate(const char *text, int *rate)
{
	static const char *const choices[] = { "8000", "16000", "48000" };
	static const int rates[] = { NARROW_RATE, LINE_MID_RATE, LINE_MAX_RATE };

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		*rate = rates[i];
		if (!text || !strcmp(text, choices[i]))
			return true;
	}
	cli_unknown("--rate", "rate", text, choices, ARRAY_SIZE(choices));
	return false;
}

static enum cli_status check_config(const struct config *config, int rate)
{
	const struct mode *mode = config->mode == CALL_MODE_AUTO ? NULL : mode_get(config->mode);

	if (mode && mode->least_rate > rate)
		return cli_wrong_call(
			"mode %s does not fit a line of %d Hz; give --rate %d, or --mode auto",
			mode->name, rate, mode->least_rate);
	if (isatty(STDIN_FILENO) || isatty(STDOUT_FILENO))
		return cli_wrong_call(
			"pipe reads and writes raw sound, not a terminal; see 'dov pipe --help'");
	if (!strcmp(config->key, "-"))
		return cli_wrong_call("standard input carries the sound; give --key a file");
	return CLI_DONE;
}

static enum cli_status hold_call(struct pipe *pipe, const struct config *config, bool json)
{
	struct announcer announcer = { .json = json };
	struct control_report report;
	enum cli_status status;

	pipe->helper = helper_create(config, &announcer);
	if (!pipe->helper)
		return CLI_FAILED;
	status = stream(pipe);
	helper_serve(pipe->helper, NULL, 0);
	helper_get_report(pipe->helper, &report);
	if (json)
		json_print_report(stderr, &report);
	else
		log_note("ended: %" PRIu64 " frames received, %" PRIu64 " lost",
			 report.status.frames_ok, report.status.frames_lost);
	if (!status)
		helper_finish(pipe->helper);
	helper_destroy(pipe->helper);
	return status;
}

static enum cli_status run_pipe(const struct cli_args *args)
{
	struct pipe pipe = { 0 };
	struct config config;
	enum cli_status status = config_load(&config, &cli_pipe, args);

	if (status)
		return status;
	if (!parse_rate(args->option[OPTION_RATE], &pipe.rate) || check_config(&config, pipe.rate))
		return CLI_WRONG_CALL;
	config.card = CONTROL_LINE_PIPE;
	config.voice_rate = pipe.voice_rate = MIN(pipe.rate, CALL_VOICE_RATE);
	pipe.from_mic = convert_create(pipe.rate, pipe.voice_rate);
	pipe.to_speaker = convert_create(pipe.voice_rate, pipe.rate);
	if (pipe.from_mic && pipe.to_speaker)
		status = hold_call(&pipe, &config, args->option[OPTION_JSON]);
	else
		status = cli_fail("out of memory");
	convert_destroy(pipe.from_mic);
	convert_destroy(pipe.to_speaker);
	return status;
}

const struct cli_command cli_pipe = {
	.name = "pipe",
	.summary = "Hold a call on standard input and output",
	.details = "The sound is raw S16_LE with two channels. In: microphone, line.\n"
		   "Out: speaker, line. Every 20 ms read is answered by 20 ms, and the call ends\n"
		   "with the input. The paper modes are unauthenticated.",
	.options = {
		[OPTION_JSON] = { .name = "json", .help = "report each change as JSON, on standard error" },
		[OPTION_RATE] = { .name = "rate", .value = "HZ", .help = "of all four channels: 8000 (the default), 16000 or 48000" },
		CONFIG_CALL_OPTIONS,
	},
	.run = run_pipe,
};
