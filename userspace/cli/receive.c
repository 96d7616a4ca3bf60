// SPDX-License-Identifier: GPL-2.0-or-later
/* receive: a recording of a message to speech or a file, and an account of what came. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/listen.h"
#include "store/keyfile.h"

#define PARTIAL ".partial"
#define RANGES_PER_LINE 6
#define MAX_RANGE_LINES 20
#define ADVICE_SIZE 160
#define NOTABLE_PPM 1000

enum {
	OPTION_KEY,
	OPTION_DATA,
	OPTION_JSON
};

struct receiving {
	struct transfer transfer;
	enum message_kind kind;
	bool key_only; /* --key was given, so that nobody without it is heard */
	struct take take;
};

static const char *sender_id(const struct receiving *receiving, char id[KEYFILE_LINE_SIZE])
{
	const struct message_report *report = &receiving->take.report;

	id[keyfile_format(KEYFILE_PUBLIC, report->sender.bytes, id) - 1] = '\0';
	return report->info.recipients || report->result == MESSAGE_UNWELCOME ? id : NULL;
}

static enum cli_status explain_no_message(const struct receiving *receiving)
{
	const struct transfer *transfer = &receiving->transfer;
	const char *name = transfer->in_name;
	char id[KEYFILE_LINE_SIZE];

	switch (receiving->take.report.result) {
	case MESSAGE_WRONG_KIND:
		return cli_fail(receiving->kind == MESSAGE_DATA ?
					"the message in %s is speech; leave out --data" :
					"the message in %s is data; add --data",
				name);
	case MESSAGE_UNWELCOME:
		return cli_fail(
			"the message in %s is from a stranger, whom the settings' key shuts out; if you know this id, run: dov trust NAME --id %s",
			name, sender_id(receiving, id));
	case MESSAGE_WRONG_RECIPIENT:
		if (receiving->key_only)
			return cli_fail(
				"the message in %s is addressed to a contact, and has no shared key; leave out --key",
				name);
		return cli_fail(
			"the message in %s is addressed to someone else, or to another of your computers; give the sender what 'dov id' prints here",
			name);
	case MESSAGE_WRONG_KEY:
		if (!transfer->key)
			return cli_wrong_call(
				"the message in %s has a shared key, and needs --key FILE", name);
		return cli_fail(
			"wrong key: the message in %s was made with another; use the sender's key file",
			name);
	case MESSAGE_OTHER_VERSION:
		return cli_fail("the message in %s is from another version of dov; update dov",
				name);
	default:
		break;
	}
	if (soundfile_facts(transfer->in)->err)
		return transfer_read_failed(transfer, soundfile_facts(transfer->in)->err);
	if (receiving->take.report.result == MESSAGE_NO_OPENING)
		return cli_fail(
			"the opening of the message in %s is damaged or cut off; record it again from its start, and check that its speed was not changed",
			name);
	return cli_fail(
		"no message found in %s; the recording must include a message's first seconds, its speed may not be changed, and a line with a noise suppressor needs --mode 700-voiced",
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

static const char *describe_poor_line(const struct receiving *receiving, char *text, size_t size)
{
	const struct message_report *report = &receiving->take.report;
	const struct mode *mode = mode_get(report->info.mode);
	const int rate = soundfile_facts(receiving->transfer.in)->rate;
	const char *better = mode_get(report->better_mode)->name;

	if (report->retimed)
		snprintf(
			text, size,
			"its speed may have been changed, or pieces cut out, so record it again whole and at normal speed");
	else if (rate <= mode->least_rate / 2)
		snprintf(
			text, size,
			"the recording's %d Hz is too poor for mode %s, so record at %d Hz or have it sent with --mode %s",
			rate, mode->name, mode->least_rate, better);
	else if (report->info.mode == MODE_700)
		snprintf(
			text, size,
			"the line is too poor for mode 700, so use a better one, or --mode %s if it has a noise suppressor",
			better);
	else if (report->info.mode == MODE_700_VOICED)
		snprintf(
			text, size,
			"the line is too poor for mode %s, so use a better one, or --mode 700 if it has no noise suppressor",
			mode->name);
	else
		snprintf(text, size,
			 "the line is too poor for mode %s, so have it sent with --mode %s",
			 mode->name, better);
	return text;
}

static enum cli_status explain_incomplete(const struct receiving *receiving)
{
	const struct transfer *transfer = &receiving->transfer;
	const struct message_report *report = &receiving->take.report;
	bool data = receiving->kind == MESSAGE_DATA;
	uint32_t missing = data ? name_missing_ranges(receiving->take.rx) : 0;
	const char *advice = data ? "send it again in a lower mode or with more --parity" :
				    "record it again, or have it sent in a lower mode";
	const char *destroyed = transfer_would_destroy(transfer, PARTIAL);
	char fault[128] = "its end is missing", poor[ADVICE_SIZE];

	if (missing)
		snprintf(fault, sizeof(fault), "%u of %u bytes are missing", missing,
			 report->info.length);
	else if (report->result == MESSAGE_ALTERED)
		snprintf(fault, sizeof(fault), "it fails its check, so some bytes are wrong");
	else if (data)
		snprintf(fault, sizeof(fault), "every byte came, but its final check is missing");
	else if (!report->frames_ok)
		snprintf(fault, sizeof(fault), "none of its speech came");
	else if (report->has_end)
		snprintf(fault, sizeof(fault), "more than a tenth of its speech is missing");
	if (soundfile_facts(transfer->in)->err == -ENOMSG)
		advice = "the sound file is truncated, so copy or download it again";
	else if (soundfile_facts(transfer->in)->err == -ENOPKG)
		advice = "the rest of the sound file needs ffmpeg, so install that package";
	else if (soundfile_facts(transfer->in)->err == -EXDEV)
		advice =
			"the sound file joins different formats or is damaged, so save it again as one file";
	else if (soundfile_facts(transfer->in)->err)
		advice = "the sound file cannot be read to its end, so copy or download it again";
	else if (report->too_poor || (report->retimed && report->has_end))
		advice = describe_poor_line(receiving, poor, sizeof(poor));
	else if (report->cut_short)
		advice = "the recording is cut short, so record it again to its end";

	transfer_warn_of_flaw(transfer);
	log_note("the message is incomplete: %s; %s", fault, advice);
	if (!report->frames_ok)
		return cli_fail("nothing was written");
	if (destroyed)
		return cli_fail("nothing was written, since %s" PARTIAL
				" is the %s; give the output another name to keep what did arrive",
				transfer->out_name, destroyed);
	if (!outfile_is_direct(transfer->out))
		return cli_fail("what did arrive is in %s" PARTIAL, transfer->out_name);
	return data ? cli_fail("nothing was written; name a file to keep what did arrive") :
		      CLI_FAILED;
}

static void describe_recording(const struct take *take)
{
	const int clock_ppm = take->view.clock_ppm + take->report.clock_ppm;
	char start[TRANSFER_TIME_SIZE], next[TRANSFER_TIME_SIZE];

	if (abs(clock_ppm) >= NOTABLE_PPM)
		log_note("the recording plays %.2f %% too %s; that was corrected",
			 abs(clock_ppm) / 1e4, clock_ppm > 0 ? "slowly" : "fast");
	if (take->without_hum)
		log_note("hum was taken out of the recording");
	transfer_time(take_ms(take, take->report.start), start);
	transfer_time(take_ms(take, take->report.next), next);
	if (take->messages == 2)
		log_note("the recording holds two messages; this is the %s, from %s",
			 take->number == 1 ? "first" : "second", start);
	else if (take->messages > 2)
		log_note("the recording holds %d messages; this is number %d, from %s",
			 take->messages, take->number, start);
	if (take->report.next && take->report.result == MESSAGE_COMPLETE)
		log_note("to receive what follows, cut off the recording's first %s", next);
}

/* NULL if the message has a shared key, or is from a stranger. */
static const char *sender_name(const struct receiving *receiving)
{
	const struct message_report *report = &receiving->take.report;
	const struct peer *peer =
		peers_find_key(&receiving->transfer.contacts.peers, &report->sender);

	return report->info.recipients && peer ? peer->name : NULL;
}

static void name_sender(const struct receiving *receiving)
{
	char id[KEYFILE_LINE_SIZE];

	if (sender_name(receiving))
		log_note("the message is from %s", sender_name(receiving));
	else if (sender_id(receiving, id))
		log_warn("the sender is unknown, and could be anyone; their id is %s", id);
}

static enum cli_status deliver(struct receiving *receiving)
{
	const struct message_report *report = &receiving->take.report;
	struct transfer *transfer = &receiving->transfer;
	bool complete = report->result == MESSAGE_COMPLETE;
	const struct mode *mode = mode_get(report->info.mode);
	char poor[ADVICE_SIZE];
	int err = 0;

	if (receiving->kind == MESSAGE_DATA && (complete || !outfile_is_direct(transfer->out)))
		outfile_write(transfer->out, message_rx_data(receiving->take.rx),
			      report->info.length);
	if (complete || (report->frames_ok && !transfer_would_destroy(transfer, PARTIAL)))
		err = transfer_commit(transfer, complete ? "" : PARTIAL);
	if (err)
		return transfer_write_failed(transfer, err);

	name_sender(receiving);
	describe_recording(&receiving->take);
	if (report->frames_ok + report->frames_lost)
		log_note("mode %s%s, %u of %u frames lost%s", mode->name,
			 mode->paper ? " (unauthenticated)" : "", report->frames_lost,
			 report->frames_ok + report->frames_lost,
			 complete && receiving->kind == MESSAGE_DATA ? "; the whole file verifies" :
								       "");
	if (complete && report->too_poor && receiving->kind == MESSAGE_SPEECH)
		log_warn("%s", describe_poor_line(receiving, poor, sizeof(poor)));
	return complete ? CLI_DONE : explain_incomplete(receiving);
}

/* No name holds a control character. */
static void print_string(const char *key, const char *string, FILE *to)
{
	fprintf(to, ",\"%s\":%s", key, string ? "\"" : "null");
	for (const char *at = string; at && *at; at++)
		fprintf(to, "%s%c%s", *at == '"' || *at == '\\' ? "\\" : "", *at,
			at[1] ? "" : "\"");
}

static void print_json(const struct receiving *receiving, FILE *to)
{
	static const char *const results[] = {
		[MESSAGE_NOT_FOUND] = "not-found",	   [MESSAGE_NO_OPENING] = "no-opening",
		[MESSAGE_OTHER_VERSION] = "other-version", [MESSAGE_WRONG_RECIPIENT] = "wrong-key",
		[MESSAGE_WRONG_KEY] = "wrong-key",	   [MESSAGE_WRONG_KIND] = "wrong-kind",
		[MESSAGE_INCOMPLETE] = "incomplete",	   [MESSAGE_ALTERED] = "altered",
		[MESSAGE_COMPLETE] = "complete",	   [MESSAGE_UNWELCOME] = "wrong-key",
	};
	const struct message_report *report = &receiving->take.report;
	const struct mode *mode = mode_get(report->info.mode);
	bool data = report->info.kind == MESSAGE_DATA;
	struct message_range range = { 0 };
	char id[KEYFILE_LINE_SIZE];

	fprintf(to, "{\"result\":\"%s\"", results[report->result]);
	if (report->result >= MESSAGE_WRONG_KIND)
		fprintf(to, ",\"kind\":\"%s\",\"mode\":\"%s\",\"authenticated\":%s",
			data ? "data" : "speech", mode->name, mode->paper ? "false" : "true");
	print_string("from", sender_name(receiving), to);
	print_string("from_id", sender_id(receiving, id), to);
	fprintf(to, ",\"frames_ok\":%u,\"frames_lost\":%u", report->frames_ok, report->frames_lost);
	if (report->result >= MESSAGE_INCOMPLETE)
		fprintf(to, ",\"messages\":%d", receiving->take.messages);
	if (report->result >= MESSAGE_INCOMPLETE && data) {
		fprintf(to, ",\"bytes\":%u,\"parity\":%u,\"missing\":[", report->info.length,
			report->info.parity);
		for (int i = 0; message_rx_next_missing(receiving->take.rx, &range); i++)
			fprintf(to, "%s{\"offset\":%u,\"length\":%u}", i ? "," : "", range.offset,
				range.length);
		fputc(']', to);
	}
	fputs("}\n", to);
}

static enum cli_status receive(struct receiving *receiving, const struct cli_args *args)
{
	struct transfer *transfer = &receiving->transfer;
	enum cli_status status =
		transfer_load_key(transfer, args->option[OPTION_KEY], args->operand[0]);

	/* With the settings' key, a message may yet open. */
	if (!status && !receiving->key_only && transfer_load_identity(transfer, false) &&
	    !transfer->key)
		status = CLI_FAILED;
	/* What was worth encrypting is not for other users to read. */
	if (!status)
		status = transfer_open(transfer, args->operand, 0600);
	if (!status)
		status = transfer_open_sound(transfer, false);
	if (!status)
		status = listen_to(transfer, receiving->kind, &receiving->take);
	if (status)
		return status;

	status = receiving->take.report.result < MESSAGE_INCOMPLETE ?
			 explain_no_message(receiving) :
			 deliver(receiving);
	if (args->option[OPTION_JSON])
		print_json(receiving, strcmp(args->operand[1], "-") != 0 ? stdout : stderr);
	return status;
}

static enum cli_status run_receive(const struct cli_args *args)
{
	struct receiving receiving = {
		.kind = args->option[OPTION_DATA] ? MESSAGE_DATA : MESSAGE_SPEECH,
		.key_only = args->option[OPTION_KEY],
	};
	enum cli_status status = receive(&receiving, args);

	message_rx_destroy(receiving.take.rx);
	transfer_close(&receiving.transfer);
	return status;
}

const struct cli_command cli_receive = {
	.name = "receive",
	.summary = "Turn a recording of a message back into speech or a file",
	.details = "IN is a sound file. The message may start anywhere, in any channel and any\n"
		   "mode. Speech gets the format that OUT's name says, and else WAV. If the message\n"
		   "is incomplete, OUT is left alone, what did arrive goes to OUT.partial, and the\n"
		   "exit status is 1. Either file may be '-'. With no --key, it takes a message that\n"
"is addressed to you, and says who sent it; or one made with the settings' key.",
	.options = {
		[OPTION_KEY] = { "key", "FILE", "take only a message made with this shared key" },
		[OPTION_DATA] = { "data", NULL, "expect a file, sent with --data, not speech" },
		[OPTION_JSON] = { "json", NULL, "print the result as one JSON object" },
	},
	.operands = "IN OUT",
	.operand_count = 2,
	.run = run_receive,
};
