// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/transfer.h"
#include "message/rx.h"

#define PARTIAL ".partial"
#define RANGES_PER_LINE 6
#define MAX_RANGE_LINES 20

enum {
	OPTION_KEY,
	OPTION_DATA,
	OPTION_JSON
};

struct receiving {
	struct transfer transfer;
	enum message_kind kind;
	struct message_rx *rx;
	struct message_report report;
	int write_err;
};

static void play(void *owner, const int16_t *samples, size_t count)
{
	struct receiving *receiving = owner;

	receiving->write_err = wav_write(&receiving->transfer.wav, samples, count);
}

/* Leaves the receiver and its report for one channel. Returns 0 or a negative errno. */
static int listen_to(struct receiving *receiving, int channel, bool with_speech)
{
	struct transfer *transfer = &receiving->transfer;
	int err = soundfile_select(transfer->in, channel);
	int16_t samples[NARROW_RATE];
	uint64_t done = 0;
	size_t got;

	if (err)
		return err;
	message_rx_destroy(receiving->rx);
	receiving->rx = message_rx_create(transfer->key, receiving->kind, with_speech ? play : NULL,
					  receiving);
	if (!receiving->rx)
		return -ENOMEM;
	do {
		transfer_progress(transfer, "listening", done, soundfile_length(transfer->in));
		got = soundfile_read(transfer->in, samples, ARRAY_SIZE(samples));
		done += got;
	} while (got && message_rx_push(receiving->rx, samples, got) && !receiving->write_err);
	receiving->report = message_rx_finish(receiving->rx);
	transfer_end_progress(transfer);
	return 0;
}

/* Mixing would not do: the other channel may hold talk, or the signal turned over. */
static int listen_to_best_channel(struct receiving *receiving)
{
	int channels = soundfile_channels(receiving->transfer.in), best = 0;
	const struct message_report *report = &receiving->report;
	bool speech = receiving->kind == MESSAGE_SPEECH;
	struct message_report most = { 0 };

	for (int channel = 0; channels > 1 && channel < channels; channel++) {
		int err = listen_to(receiving, channel, false);

		if (err || (report->result == MESSAGE_COMPLETE && !speech))
			return err;
		if (report->result > most.result ||
		    (report->result == most.result && report->frames_ok > most.frames_ok)) {
			most = *report;
			best = channel;
		}
		if (report->result == MESSAGE_COMPLETE && !report->frames_lost)
			break;
	}
	return listen_to(receiving, best, speech);
}

static enum cli_status explain_no_message(const struct receiving *receiving)
{
	const struct transfer *transfer = &receiving->transfer;
	const char *name = transfer->in_name;

	switch (receiving->report.result) {
	case MESSAGE_WRONG_KIND:
		return cli_fail(receiving->kind == MESSAGE_DATA ?
					"the message in %s is speech; leave out --data" :
					"the message in %s is data; add --data",
				name);
	case MESSAGE_WRONG_KEY:
		return cli_fail(
			"wrong key: the message in %s was made with another; use the sender's key file",
			name);
	case MESSAGE_OTHER_VERSION:
		return cli_fail("the message in %s is from another version of dov; update dov",
				name);
	default:
		break;
	}
	if (soundfile_error(transfer->in))
		return transfer_read_failed(transfer, soundfile_error(transfer->in));
	if (receiving->report.result == MESSAGE_NO_OPENING)
		return cli_fail(
			"the opening of the message in %s is damaged or cut off; record it again from its start",
			name);
	return cli_fail(
		"no message found in %s; the recording must include a message's first seconds",
		name);
}

/* Returns the number of bytes. */
static uint32_t name_missing_ranges(const struct message_rx *rx)
{
	char line[RANGES_PER_LINE * sizeof(", 4294967295-4294967295")];
	struct message_range range = { 0 };
	uint32_t bytes = 0;
	int count = 0, used = 0;

	while (message_rx_next_missing(rx, &range)) {
		bytes += range.length;
		if (++count > RANGES_PER_LINE * MAX_RANGE_LINES)
			continue;
		used += snprintf(line + used, sizeof(line) - used, "%s%u-%u", used ? ", " : "",
				 range.offset, range.offset + range.length - 1);
		if (count % RANGES_PER_LINE == 0) {
			log_note("missing bytes: %s", line);
			used = 0;
		}
	}
	if (used)
		log_note("missing bytes: %s", line);
	if (count > RANGES_PER_LINE * MAX_RANGE_LINES)
		log_note("%d more ranges are missing; --json lists them all",
			 count - RANGES_PER_LINE * MAX_RANGE_LINES);
	return bytes;
}

static enum cli_status explain_incomplete(const struct receiving *receiving)
{
	const struct transfer *transfer = &receiving->transfer;
	const struct message_report *report = &receiving->report;
	bool data = receiving->kind == MESSAGE_DATA;
	uint32_t missing = data ? name_missing_ranges(receiving->rx) : 0;
	const char *advice = "send it again in a lower mode or with more --parity";
	char fault[128] = "its end is missing";

	if (missing)
		snprintf(fault, sizeof(fault), "%u of %u bytes are missing", missing,
			 report->info.length);
	else if (report->result == MESSAGE_ALTERED)
		snprintf(fault, sizeof(fault), "it fails its check, so some bytes are wrong");
	else if (data)
		snprintf(fault, sizeof(fault), "every byte came, but its final check is missing");
	if (soundfile_error(transfer->in) == -ENOMSG)
		advice = "the sound file is truncated, so copy or download it again";
	else if (soundfile_error(transfer->in))
		advice = "the sound file cannot be read to its end, so copy or download it again";
	else if (report->cut_short)
		advice = "the recording is cut short, so record it again to its end";

	log_note("the message is incomplete: %s; %s", fault, advice);
	if (!outfile_is_direct(transfer->out))
		return cli_fail("what did arrive is in %s" PARTIAL, transfer->out_name);
	return data ? cli_fail("nothing was written; name a file to keep what did arrive") :
		      CLI_FAILED;
}

static enum cli_status deliver(struct receiving *receiving)
{
	const struct message_report *report = &receiving->report;
	struct transfer *transfer = &receiving->transfer;
	bool complete = report->result == MESSAGE_COMPLETE;
	const struct mode *mode = mode_get(report->info.mode);
	int err;

	if (receiving->kind == MESSAGE_SPEECH)
		wav_finish(&transfer->wav);
	else if (complete || !outfile_is_direct(transfer->out))
		outfile_write(transfer->out, message_rx_data(receiving->rx), report->info.length);
	err = outfile_commit(transfer->out, complete ? "" : PARTIAL);
	if (err)
		return transfer_write_failed(transfer, err);

	log_note("mode %s%s, %u of %u frames lost%s", mode->name,
		 mode->paper ? " (unauthenticated)" : "", report->frames_lost,
		 report->frames_ok + report->frames_lost,
		 complete && receiving->kind == MESSAGE_DATA ? "; the whole file verifies" : "");
	return complete ? CLI_DONE : explain_incomplete(receiving);
}

static void print_json(const struct receiving *receiving, FILE *to)
{
	static const char *const results[] = {
		[MESSAGE_NOT_FOUND] = "not-found",
		[MESSAGE_NO_OPENING] = "no-opening",
		[MESSAGE_OTHER_VERSION] = "other-version",
		[MESSAGE_WRONG_KEY] = "wrong-key",
		[MESSAGE_WRONG_KIND] = "wrong-kind",
		[MESSAGE_INCOMPLETE] = "incomplete",
		[MESSAGE_ALTERED] = "altered",
		[MESSAGE_COMPLETE] = "complete",
	};
	const struct message_report *report = &receiving->report;
	const struct mode *mode = mode_get(report->info.mode);
	bool data = report->info.kind == MESSAGE_DATA;
	struct message_range range = { 0 };

	fprintf(to, "{\"result\":\"%s\"", results[report->result]);
	if (report->result >= MESSAGE_WRONG_KIND)
		fprintf(to, ",\"kind\":\"%s\",\"mode\":\"%s\",\"authenticated\":%s",
			data ? "data" : "speech", mode->name, mode->paper ? "false" : "true");
	fprintf(to, ",\"frames_ok\":%u,\"frames_lost\":%u", report->frames_ok, report->frames_lost);
	if (report->result >= MESSAGE_INCOMPLETE && data) {
		fprintf(to, ",\"bytes\":%u,\"parity\":%u,\"missing\":[", report->info.length,
			report->info.parity);
		for (int i = 0; message_rx_next_missing(receiving->rx, &range); i++)
			fprintf(to, "%s{\"offset\":%u,\"length\":%u}", i ? "," : "", range.offset,
				range.length);
		fputc(']', to);
	}
	fputs("}\n", to);
}

static enum cli_status receive(struct receiving *receiving, const struct cli_args *args)
{
	struct transfer *transfer = &receiving->transfer;
	/* What was worth encrypting is not for other users to read. */
	enum cli_status status =
		transfer_open(transfer, args->option[OPTION_KEY], args->operand, 0600);
	int err;

	if (!status && receiving->kind == MESSAGE_SPEECH)
		status = transfer_start_wav(transfer, 0);
	if (!status)
		status = transfer_open_sound(transfer, false);
	if (status)
		return status;
	err = listen_to_best_channel(receiving);
	if (err)
		return transfer_read_failed(transfer, err);
	if (receiving->write_err)
		return transfer_write_failed(transfer, receiving->write_err);

	status = receiving->report.result < MESSAGE_INCOMPLETE ? explain_no_message(receiving) :
								 deliver(receiving);
	if (args->option[OPTION_JSON])
		print_json(receiving, strcmp(args->operand[1], "-") != 0 ? stdout : stderr);
	return status;
}

static enum cli_status run_receive(const struct cli_args *args)
{
	struct receiving receiving = {
		.kind = args->option[OPTION_DATA] ? MESSAGE_DATA : MESSAGE_SPEECH,
	};
	enum cli_status status = receive(&receiving, args);

	message_rx_destroy(receiving.rx);
	transfer_close(&receiving.transfer);
	return status;
}

const struct cli_command cli_receive = {
	.name = "receive",
	.summary = "Turn a recording of a message back into speech or a file",
	.details = "IN.wav may also be FLAC, Ogg or MP3. The message may start anywhere, in any\n"
		   "channel and any mode. If it is incomplete, OUT is left alone, what did arrive\n"
		   "goes to OUT.partial, and the exit status is 1. Either file may be '-'.",
	.options = {
		[OPTION_KEY] = { "key", "FILE", "the shared key that the sender used", true },
		[OPTION_DATA] = { "data", NULL, "expect a file, sent with --data, not speech" },
		[OPTION_JSON] = { "json", NULL, "print the result as one JSON object" },
	},
	.operands = "IN.wav OUT",
	.operand_count = 2,
	.run = run_receive,
};
