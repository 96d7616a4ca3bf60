// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "cli/config.h"
#include "cli/transfer.h"
#include "helper/keys.h"
#include "store/folders.h"

#define PROGRESS_INTERVAL (200 * NS_PER_MS)
#define SOME_FORMATS "WAV, FLAC, Ogg, MP3, M4A or the like"
#define CLEAR_TO_END "\033[K"

static bool is_dash(const char *path)
{
	return !strcmp(path, "-");
}

static void identify(const char *path, struct stat *info)
{
	if (is_dash(path) ? fstat(STDIN_FILENO, info) : stat(path, info))
		*info = (struct stat){ 0 };
}

const char *transfer_would_destroy(const struct transfer *transfer, const char *suffix)
{
	if (outfile_would_replace(transfer->out, suffix, &transfer->in_file))
		return "input";
	if (outfile_would_replace(transfer->out, suffix, &transfer->identity_file))
		return "identity";
	return outfile_would_replace(transfer->out, suffix, &transfer->key_file) ? "key" : NULL;
}

enum cli_status transfer_load_key(struct transfer *transfer, const char *path, const char *in)
{
	const struct cli_args no_flags = { 0 };
	struct config config;

	if (!path) {
		const enum cli_status status = config_load(&config, &cli_run, &no_flags);

		if (status || !config.key[0])
			return status;
		path = config.key;
	}
	if (is_dash(in) && is_dash(path))
		return cli_wrong_call("standard input cannot be both the key and the input");
	identify(path, &transfer->key_file);
	transfer->key = keys_load_shared(path);
	return transfer->key ? CLI_DONE : CLI_FAILED;
}

enum cli_status transfer_load_identity(struct transfer *transfer, bool create)
{
	char path[PATH_MAX] = "";
	struct key public;

	if (create && !keys_load_public(&public))
		return CLI_FAILED;
	if (folder_config_path(path, "identity") || stat(path, &transfer->identity_file))
		return CLI_DONE;
	transfer->identity = keys_load_identity();
	return transfer->identity && peers_file_open(&transfer->contacts) ? CLI_DONE : CLI_FAILED;
}

enum cli_status transfer_open(struct transfer *transfer, char **operands, mode_t mode)
{
	const char *in = operands[0], *out = operands[1];
	const int err = outfile_open(&transfer->out, out, mode);

	transfer->in_name = is_dash(in) ? "standard input" : in;
	transfer->out_name = is_dash(out) ? "standard output" : out;
	transfer->in_path = in;
	transfer->out_path = out;
	transfer->out_mode = mode;
	transfer->format = file_format_for(out);
	transfer->on_terminal = isatty(STDERR_FILENO);
	transfer->progress_due = clock_now() + PROGRESS_INTERVAL;
	identify(in, &transfer->in_file);
	if (err)
		return transfer_write_failed(transfer, err);
	if (transfer_would_destroy(transfer, ""))
		return cli_wrong_call("%s is the %s as well; give the output another name",
				      transfer->out_name, transfer_would_destroy(transfer, ""));
	/* Even text may hold codes that a terminal obeys. */
	if (outfile_is_terminal(transfer->out))
		return cli_wrong_call(
			"%s is a terminal, and no place for sound or raw bytes; name a file, or use a pipe",
			transfer->out_name);
	return CLI_DONE;
}

enum cli_status transfer_open_sound(struct transfer *transfer, bool secret)
{
	int err = soundfile_open(&transfer->in, transfer->in_path, secret);

	/* Only speech to be sent is secret, and only then may any file be meant. */
	if (err == -EILSEQ && secret)
		return cli_fail("%s is not a sound file; give " SOME_FORMATS
				", or add --data to send any file as it is",
				transfer->in_name);
	return err ? transfer_read_failed(transfer, err) : CLI_DONE;
}

int transfer_start_sound(struct transfer *transfer, int rate)
{
	return encoder_open(&transfer->encoder, transfer->out, transfer->format, rate);
}

static void close_output(struct transfer *transfer)
{
	encoder_close(transfer->encoder);
	transfer->encoder = NULL;
	outfile_close(transfer->out);
}

int transfer_discard_output(struct transfer *transfer)
{
	close_output(transfer);
	return outfile_open(&transfer->out, transfer->out_path, transfer->out_mode);
}

int transfer_commit(struct transfer *transfer, const char *suffix)
{
	int err = transfer->encoder ? encoder_finish(transfer->encoder) : 0;

	return err ? err : outfile_commit(transfer->out, suffix);
}

void transfer_close(struct transfer *transfer)
{
	soundfile_close(transfer->in);
	close_output(transfer);
	secret_free(transfer->key);
	secret_free(transfer->identity);
	peers_file_close(&transfer->contacts);
}

void transfer_warn_of_flaw(const struct transfer *transfer)
{
	static const char *const words[] = {
		[FLAW_NO_END] = "has no mark at its end; all that it holds was read",
		[FLAW_OVERLONG] = "holds more than its header says; the rest was read as sound too",
		[FLAW_DAMAGE] = "has bytes that could not be read as sound; some may be missing",
	};

	if (transfer->in && soundfile_facts(transfer->in)->flaw)
		log_warn("%s %s", transfer->in_name, words[soundfile_facts(transfer->in)->flaw]);
}

enum cli_status transfer_read_failed(const struct transfer *transfer, int err)
{
	const char *name = transfer->in_name;

	switch (err) {
	case -ENODATA:
		return cli_fail("%s is empty; record or copy it again", name);
	case -EILSEQ:
		return cli_fail("%s is not a sound file; give " SOME_FORMATS, name);
	case -ENOSTR:
		return cli_fail("%s has no sound track; record it again with sound", name);
	case -ENOPKG:
		return cli_fail(
			"%s is %s, in a coding that dov reads through ffmpeg; install the package ffmpeg",
			name, soundfile_facts(transfer->in)->format);
	case -EFBIG:
		return cli_fail("%s is too large for a pipe; save it as a file", name);
	case -ENOMSG:
		return cli_fail("%s is truncated; copy or download it again", name);
	case -EBADMSG:
		return cli_fail("%s is damaged, or coded in an unknown way; save it again as WAV",
				name);
	case -EXDEV:
		return cli_fail(
			"%s cannot be read to its end: it joins different formats, or is damaged; save it again as one file",
			name);
	case -EDOM:
		return cli_fail("the sample rate of %s is out of range; record at %d to %d kHz",
				name, SOUNDFILE_MIN_RATE / 1000, SOUNDFILE_MAX_RATE / 1000);
	case -ECHRNG:
		return cli_fail("%s has more than %d channels; save only the one that matters",
				name, SOUNDFILE_MAX_CHANNELS);
	case -ENOSPC:
	case -EDQUOT:
		return cli_fail(
			"the disk is full, so %s cannot be stored; set TMPDIR to a folder with room",
			name);
	default:
		return cli_fail("cannot read %s: %s", name, strerror(-err));
	}
}

enum cli_status transfer_write_failed(const struct transfer *transfer, int err)
{
	const char *name = transfer->out_name, *format = transfer->format->name;

	if (err == -ENOPKG)
		return cli_fail(
			"cannot write %s: dov writes %s through ffmpeg; install the package ffmpeg, or name a .wav, .opus or .mp3",
			name, format);
	if (err == -ENOEXEC)
		return cli_fail(
			"cannot write %s: no encoder for %s is installed; install the package libavcodec-extra, or name a .wav",
			name, format);
	if (err == -EBADMSG)
		return cli_fail("cannot write %s: the encoder for %s failed; name a .wav", name,
				format);
	if (err == -ENOSPC || err == -EDQUOT)
		return cli_fail(
			"cannot write %s: the disk is full (%s); make room, or write elsewhere",
			name, strerror(-err));
	return cli_fail("cannot write %s: %s", name, strerror(-err));
}

const char *transfer_time(int64_t ms, char text[TRANSFER_TIME_SIZE])
{
	const int seconds = (int)((ms + 500) / 1000), minutes = seconds / 60;

	if (minutes < 60)
		snprintf(text, TRANSFER_TIME_SIZE, "%d:%02d", minutes, seconds % 60);
	else
		snprintf(text, TRANSFER_TIME_SIZE, "%d:%02d:%02d", minutes / 60, minutes % 60,
			 seconds % 60);
	return text;
}

void transfer_progress(struct transfer *transfer, const char *activity, int64_t done_ms,
		       int64_t total_ms)
{
	char time[TRANSFER_TIME_SIZE];

	if (!transfer->on_terminal || clock_now() < transfer->progress_due)
		return;
	transfer->progress_due = clock_now() + PROGRESS_INTERVAL;
	transfer->progress_shown = true;
	fprintf(stderr, "\rdov: %s, %s", activity, transfer_time(done_ms, time));
	if (total_ms)
		fprintf(stderr, " (%u %%)", (unsigned int)MIN(done_ms * 100 / total_ms, 100));
	fputs(CLEAR_TO_END, stderr);
}

void transfer_end_progress(struct transfer *transfer)
{
	if (transfer->progress_shown)
		fputs("\r" CLEAR_TO_END, stderr);
	transfer->progress_shown = false;
}
