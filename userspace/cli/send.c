// SPDX-License-Identifier: GPL-2.0-or-later
/* send: speech or a file to the sound of an encrypted message. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/io.h"
#include "base/text.h"
#include "cli/transfer.h"
#include "message/tx.h"

/* From this length on, a faster mode is worth a word. */
#define LONG_MS 60000

enum {
	OPTION_TO,
	OPTION_KEY,
	OPTION_MODE,
	OPTION_DATA,
	OPTION_PARITY,
	OPTION_SILENCE
};

struct sending {
	struct transfer transfer;
	struct message_source source;
	struct key recipients[MESSAGE_MAX_RECIPIENTS];
	uint8_t *data;
	uint64_t speech; /* its length in samples */
	int64_t length_ms; /* of the signal */
	int64_t written; /* samples */
};

static enum cli_status parse_options(const struct cli_args *args, struct message_source *source)
{
	const char *const *option = args->option;
	int mode = MODE_1200, silence = 0;
	int parity = option[OPTION_DATA] ? MESSAGE_DEFAULT_PARITY : 0;

	if (option[OPTION_PARITY] && !option[OPTION_DATA])
		return cli_wrong_call("--parity needs --data: speech has no parity");
	if ((option[OPTION_MODE] && !cli_parse_mode("--mode", option[OPTION_MODE], false, &mode)) ||
	    (option[OPTION_PARITY] && !cli_parse_number("--parity", option[OPTION_PARITY], 0,
							MESSAGE_MAX_PARITY, &parity)) ||
	    (option[OPTION_SILENCE] && !cli_parse_number("--silence", option[OPTION_SILENCE], 2,
							 CLI_MAX_SILENCE_EVERY, &silence)))
		return CLI_WRONG_CALL;
	if (silence && !mode_get(mode)->paper)
		return cli_wrong_call("--silence needs --mode paper-low or paper-high");
	if (option[OPTION_TO] && option[OPTION_KEY])
		return cli_wrong_call(
			"give either --to or --key: a message to a contact needs no shared key");
	if (option[OPTION_TO] && mode_get(mode)->paper)
		return cli_wrong_call(
			"--to needs a numbered mode: a paper mode cannot prove who sent it");

	source->info.mode = mode;
	source->info.kind = option[OPTION_DATA] ? MESSAGE_DATA : MESSAGE_SPEECH;
	source->info.parity = parity;
	source->silence_every = silence;
	return CLI_DONE;
}

_Static_assert(PEER_MAX_KEYS <= MESSAGE_MAX_RECIPIENTS, "a message reaches all of a contact");

static enum cli_status address(struct sending *sending, const char *name)
{
	const struct peers *peers = &sending->transfer.contacts.peers;
	unsigned int *count = &sending->source.info.recipients;

	if (transfer_load_identity(&sending->transfer, true))
		return CLI_FAILED;
	for (const struct peer *peer = peers_find_name(peers, name); peer;
	     peer = peers_next_key(peers, peer))
		sending->recipients[(*count)++] = peer->key;
	sending->source.recipients = sending->recipients;
	if (*count)
		return CLI_DONE;
	return cli_fail(
		"no contact is named '%s'; 'dov peers' lists them, and 'dov trust NAME --id TEXT' adds one",
		name);
}

static enum cli_status load_keys(struct sending *sending, const struct cli_args *args)
{
	enum cli_status status;

	if (args->option[OPTION_TO])
		return address(sending, args->option[OPTION_TO]);
	status = transfer_load_key(&sending->transfer, args->option[OPTION_KEY], args->operand[0]);
	if (status || sending->transfer.key)
		return status;
	return cli_wrong_call(
		"a message needs --to NAME for a contact, or --key FILE; 'dov genkey > FILE' makes such a key");
}

static enum cli_status load_data(struct sending *sending)
{
	const struct transfer *transfer = &sending->transfer;
	int fd = infile_open(transfer->in_path);
	ssize_t size;

	if (fd < 0)
		return transfer_read_failed(transfer, -errno);
	sending->data = malloc(MESSAGE_MAX_BYTES + 1);
	size = sending->data ? text_read(fd, (char *)sending->data, MESSAGE_MAX_BYTES + 1) :
			       -ENOMEM;
	close(fd);
	if (size < 0 && sending->data)
		secret_wipe(sending->data, MESSAGE_MAX_BYTES + 1);
	if (size == -EFBIG)
		return cli_fail("%s is larger than a message's limit of %d MiB; split it",
				transfer->in_name, MESSAGE_MAX_BYTES >> 20);
	if (size < 0)
		return transfer_read_failed(transfer, (int)size);
	sending->source.data = sending->data;
	sending->source.info.length = size;
	return CLI_DONE;
}

static enum cli_status too_long(const struct transfer *transfer)
{
	return cli_fail("%s is longer than a message's limit of %d hours; split it",
			transfer->in_name, MESSAGE_MAX_HOURS);
}

static enum cli_status open_speech(struct sending *sending)
{
	const struct sound_view view = { .channel = SOUNDFILE_MIX,
					 .rate = message_speech_rate(sending->source.info.mode) };
	struct transfer *transfer = &sending->transfer;
	int err;

	if (transfer_open_sound(transfer, true))
		return CLI_FAILED;
	err = soundfile_survey(transfer->in, MESSAGE_MAX_HOURS * 3600);
	if (err == -E2BIG)
		return too_long(transfer);
	if (!err)
		err = soundfile_select(transfer->in, &view);
	sending->speech = MS_TO_SAMPLES(soundfile_facts(transfer->in)->length_ms, view.rate);
	return err ? transfer_read_failed(transfer, err) : CLI_DONE;
}

static size_t read_speech(void *owner, int16_t *samples, size_t count)
{
	return soundfile_read(((struct sending *)owner)->transfer.in, samples, count);
}

static int64_t written_ms(const struct sending *sending)
{
	return sending->written * 1000 / sending->source.rate;
}

static int write_signal(void *owner, const int16_t *samples, size_t count)
{
	struct sending *sending = owner;
	struct transfer *transfer = &sending->transfer;

	transfer_progress(transfer, "sending", written_ms(sending), sending->length_ms);
	sending->written += (int64_t)count;
	return encoder_write(transfer->encoder, samples, count);
}

/* Speech takes its own time in every mode. */
static void name_faster_modes(const struct sending *sending)
{
	static const struct {
		enum mode_id mode;
		const char *line;
	} faster[] = {
		{ MODE_3200, "a good telephone line" },
		{ MODE_16000, "a full-band line, or a file that is passed on as it is" },
	};
	const int64_t ms = written_ms(sending);
	struct message_source source = { .info = sending->source.info };
	char time[TRANSFER_TIME_SIZE];

	for (size_t i = 0;
	     i < ARRAY_SIZE(faster) && source.info.kind == MESSAGE_DATA && ms >= LONG_MS; i++) {
		int64_t faster_ms;

		source.info.mode = faster[i].mode;
		faster_ms = (int64_t)TICKS_TO_MS(message_ticks(&source, 0));
		if (faster_ms < ms * 9 / 10)
			log_note("--mode %s would be %d %% shorter, at %s; it needs %s",
				 mode_get(faster[i].mode)->name, (int)(100 - faster_ms * 100 / ms),
				 transfer_time(faster_ms, time), faster[i].line);
	}
}

static void sum_up(const struct sending *sending)
{
	const struct mode *mode = mode_get(sending->source.info.mode);
	const struct file_format *format = sending->transfer.format;
	/* These have less to spare than a numbered mode of their speed. */
	const bool frail = mode->paper || mode->family == FAMILY_VOICED;
	const int64_t ms = written_ms(sending);
	char time[TRANSFER_TIME_SIZE];

	transfer_warn_of_flaw(&sending->transfer);
	if (sending->transfer.in && soundfile_facts(sending->transfer.in)->silent)
		log_warn(
			"%s is silent, and so is the message; check the microphone, and record it again",
			sending->transfer.in_name);
	if (format->most_carried && mode->speech_rate * (frail ? 2 : 1) > format->most_carried)
		log_warn(
			"%s is too poor a format for mode %s; use --mode %d, or name a .wav or .opus",
			format->name, mode->name, format->most_carried);
	if (mode->paper)
		log_warn("the frames of mode %s are unauthenticated; prefer a numbered mode",
			 mode->name);
	log_note("the message lasts %s (%.1f s) in mode %s", transfer_time(ms, time),
		 (double)ms / 1000, mode->name);
	name_faster_modes(sending);
}

static int signal_rate(const struct sending *sending)
{
	const struct mode *mode = mode_get(sending->source.info.mode);

	return mode->family == FAMILY_WIDE && sending->transfer.format->dull ? LINE_MAX_RATE :
									       mode->least_rate;
}

static enum cli_status write_message(struct sending *sending)
{
	const int rate = signal_rate(sending);
	const uint64_t ticks = message_ticks(&sending->source, sending->speech);
	struct transfer *transfer = &sending->transfer;
	int err = transfer_start_sound(transfer, rate);

	sending->source.rate = rate;
	sending->length_ms = (int64_t)TICKS_TO_MS(ticks);
	if (!err)
		err = message_send(transfer->key ? transfer->key : transfer->identity,
				   &sending->source);
	transfer_end_progress(transfer);
	if (err == -E2BIG)
		return too_long(transfer);
	if (err == -EKEYREJECTED)
		return cli_fail(
			"a key of that contact is not one that dov makes; have their 'dov id' sent again");
	if (!err && transfer->in && soundfile_facts(transfer->in)->err)
		return transfer_read_failed(transfer, soundfile_facts(transfer->in)->err);
	if (!err)
		err = transfer_commit(transfer, "");
	if (err)
		return transfer_write_failed(transfer, err);
	sum_up(sending);
	return CLI_DONE;
}

static enum cli_status run_send(const struct cli_args *args)
{
	struct sending sending = {
		.source = {
			.read_speech = read_speech,
			.write_signal = write_signal,
			.random = random_system,
			.owner = &sending,
		},
	};
	enum cli_status status = parse_options(args, &sending.source);

	if (status)
		return status;
	status = load_keys(&sending, args);
	if (!status)
		status = transfer_open(&sending.transfer, args->operand, 0666);
	if (!status)
		status = args->option[OPTION_DATA] ? load_data(&sending) : open_speech(&sending);
	if (!status)
		status = write_message(&sending);

	if (sending.data)
		secret_wipe(sending.data, sending.source.info.length);
	free(sending.data);
	transfer_close(&sending.transfer);
	return status;
}

const struct cli_command cli_send = {
	.name = "send",
	.summary = "Turn speech or a file into an encrypted message that sounds like speech",
	.details = "IN is a sound file of up to 4 hours, or with --data any file of up to 2 MiB.\n"
		   "OUT gets the format that its name says, such as .opus or .mp3, and else WAV.\n"
		   "Play it into any voice line, and give what is recorded at the far end to\n"
		   "'dov receive'. A mode's name starts with its bits a second: the lower, the\n"
		   "worse a line it survives. Either file may be '-'.",
	.options = {
		[OPTION_TO] = { "to", "NAME", "the contact who is to read it, from 'dov peers'" },
		[OPTION_KEY] = { "key", "FILE",
				 "or a shared key, from 'dov genkey'; else the settings' key" },
		[OPTION_MODE] = { "mode", "MODE",
				  "700, 1200 (the default), 2400, 3200 for a telephone;\n"
				  "                    6000, 7200, 7200-full, 9600, 12000, 16000, 12000-narrow,\n"
				  "                    12000-steady for better lines; 700-voiced, 1200-voiced\n"
				  "                    past a noise suppressor; paper-low and paper-high are\n"
				  "                    unauthenticated" },
		[OPTION_DATA] = { "data", NULL, "send IN's bytes as they are" },
		[OPTION_PARITY] = { "parity", "PERCENT",
				    "with --data, add this much to mend losses (0-100, default 20)" },
		[OPTION_SILENCE] = { "silence", "N",
				     "in a paper mode, silence every Nth frame, as the paper does" },
	},
	.operands = "IN OUT",
	.operand_count = 2,
	.run = run_send,
};
