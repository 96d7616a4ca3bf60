// SPDX-License-Identifier: GPL-2.0-or-later
/* A call on standard input and output, at whatever pace the samples come. */
#include <endian.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "cli/config.h"
#include "helper/helper.h"

#define CHUNK_SAMPLES MS_TO_TICKS(20)

struct pair {
	uint16_t voice, line; /* little-endian */
};

enum {
	OPTION_JSON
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

static void step(struct helper *helper, struct pair *pairs)
{
	struct helper_blocks blocks;
	struct call_status status;

	for (int i = 0; i < CALL_BLOCK_TICKS; i++) {
		blocks.mic[i] = (int16_t)le16toh(pairs[i].voice);
		blocks.line_in[i] = (int16_t)le16toh(pairs[i].line);
	}
	helper_step(helper, true, &blocks, &status);
	for (int i = 0; i < CALL_BLOCK_TICKS; i++)
		pairs[i] = (struct pair){ htole16(blocks.speaker[i]), htole16(blocks.line_out[i]) };
}

static enum cli_status stream(struct helper *helper)
{
	for (;;) {
		struct pair pairs[CHUNK_SAMPLES] = { 0 };
		ssize_t size = move(helper, STDIN_FILENO, pairs, sizeof(pairs));
		size_t count;

		if (size < 0)
			return cli_fail("cannot read standard input: %s", strerror((int)-size));
		/* A last, short chunk is answered by as many samples. */
		count = size / sizeof(*pairs);
		for (size_t at = 0; at < count; at += CALL_BLOCK_TICKS)
			step(helper, pairs + at);
		size = move(helper, STDOUT_FILENO, pairs, count * sizeof(*pairs));
		if (size < 0)
			return cli_fail("cannot write to standard output: %s",
					strerror((int)-size));
		if (count < CHUNK_SAMPLES)
			return CLI_DONE;
	}
}

static enum cli_status run_pipe(const struct cli_args *args)
{
	struct announcer announcer = { .json = args->option[OPTION_JSON] };
	struct control_report report;
	struct helper *helper;
	struct config config;
	enum cli_status status = config_load(&config, &cli_pipe, args);

	if (status)
		return status;
	if (isatty(STDIN_FILENO) || isatty(STDOUT_FILENO))
		return cli_wrong_call(
			"pipe reads and writes raw sound, not a terminal; see 'dov pipe --help'");
	if (!strcmp(config.key, "-"))
		return cli_wrong_call("standard input carries the sound; give --key a file");
	config.card = CONTROL_LINE_PIPE;
	helper = helper_create(&config, &announcer);
	if (!helper)
		return CLI_FAILED;

	status = stream(helper);
	helper_serve(helper, NULL, 0);
	helper_get_report(helper, &report);
	if (announcer.json)
		words_print_json(stderr, &report);
	else
		log_note("ended: %" PRIu64 " frames received, %" PRIu64 " lost",
			 report.status.frames_ok, report.status.frames_lost);
	helper_destroy(helper);
	return status;
}

const struct cli_command cli_pipe = {
	.name = "pipe",
	.summary = "Hold a call on standard input and output",
	.details = "The sound is raw S16_LE at 8 kHz with two channels. In: microphone, line.\n"
		   "Out: speaker, line. Every 20 ms read is answered by 20 ms, and the call ends\n"
		   "with the input. The paper modes are unauthenticated.",
	.options = {
		[OPTION_JSON] = { .name = "json", .help = "report each change as JSON, on standard error" },
		CONFIG_CALL_OPTIONS,
	},
	.run = run_pipe,
};
