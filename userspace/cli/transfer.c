// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "cli/transfer.h"
#include "helper/keys.h"
#include "media/rate.h"

#define PROGRESS_INTERVAL_MS 200
#define CLEAR_TO_END "\033[K"

static bool is_dash(const char *path)
{
	return !strcmp(path, "-");
}

static bool would_replace(const char *out, const char *in)
{
	struct stat a, b;

	return !is_dash(out) && !stat(out, &a) && S_ISREG(a.st_mode) &&
	       !(is_dash(in) ? fstat(STDIN_FILENO, &b) : stat(in, &b)) && a.st_dev == b.st_dev &&
	       a.st_ino == b.st_ino;
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

enum cli_status transfer_open(struct transfer *transfer, const char *key_path, char **operands,
			      mode_t mode)
{
	const char *in = operands[0], *out = operands[1];
	int err;

	*transfer = (struct transfer){
		.in_name = is_dash(in) ? "standard input" : in,
		.out_name = is_dash(out) ? "standard output" : out,
		.in_path = in,
		.on_terminal = isatty(STDERR_FILENO),
		.progress_due_ms = now_ms() + PROGRESS_INTERVAL_MS,
	};
	if (is_dash(in) && is_dash(key_path))
		return cli_wrong_call("standard input cannot be both the key and the input");
	if (would_replace(out, in) || would_replace(out, key_path))
		return cli_wrong_call("%s is the %s as well; give the output another name", out,
				      would_replace(out, in) ? "input" : "key");
	transfer->key = keys_load_shared(key_path);
	if (!transfer->key)
		return CLI_FAILED;
	err = outfile_open(&transfer->out, out, mode);
	return err ? transfer_write_failed(transfer, err) : CLI_DONE;
}

enum cli_status transfer_open_sound(struct transfer *transfer, bool secret)
{
	int err = soundfile_open(&transfer->in, transfer->in_path, secret);

	/* Only speech to be sent is secret, and only then may any file be meant. */
	if (err == -EILSEQ && secret)
		return cli_fail(
			"%s is not a sound file; give WAV, FLAC, Ogg or MP3, or add --data to send any file as it is",
			transfer->in_name);
	return err ? transfer_read_failed(transfer, err) : CLI_DONE;
}

enum cli_status transfer_start_wav(struct transfer *transfer, uint64_t length)
{
	if (outfile_is_terminal(transfer->out))
		return cli_wrong_call("%s is a terminal, and no place for sound; name a file",
				      transfer->out_name);
	wav_start(&transfer->wav, transfer->out, length);
	return CLI_DONE;
}

void transfer_close(struct transfer *transfer)
{
	soundfile_close(transfer->in);
	outfile_close(transfer->out);
	secret_free(transfer->key);
}

enum cli_status transfer_read_failed(const struct transfer *transfer, int err)
{
	const char *name = transfer->in_name;

	switch (err) {
	case -ENODATA:
		return cli_fail("%s is empty; record or copy it again", name);
	case -EILSEQ:
		return cli_fail("%s is not a sound file; give WAV, FLAC, Ogg or MP3", name);
	case -ENOMSG:
		return cli_fail("%s is truncated; copy or download it again", name);
	case -EBADMSG:
		return cli_fail("%s is damaged, or coded in an unknown way; save it again as WAV",
				name);
	case -EDOM:
		return cli_fail("the sample rate of %s is out of range; record at %d to %d kHz",
				name, MEDIA_RATE / 1000, SOUNDFILE_MAX_RATE / 1000);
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
	if (err == -ENOSPC || err == -EDQUOT)
		return cli_fail(
			"cannot write %s: the disk is full (%s); make room, or write elsewhere",
			transfer->out_name, strerror(-err));
	return cli_fail("cannot write %s: %s", transfer->out_name, strerror(-err));
}

void transfer_progress(struct transfer *transfer, const char *activity, uint64_t done,
		       uint64_t total)
{
	unsigned int seconds = done / MEDIA_RATE;

	if (!transfer->on_terminal || now_ms() < transfer->progress_due_ms)
		return;
	transfer->progress_due_ms = now_ms() + PROGRESS_INTERVAL_MS;
	transfer->progress_shown = true;
	fprintf(stderr, "\rdov: %s, %u:%02u", activity, seconds / 60, seconds % 60);
	if (total)
		fprintf(stderr, " (%u %%)", (unsigned int)MIN(done * 100 / total, 100));
	fputs(CLEAR_TO_END, stderr);
}

void transfer_end_progress(struct transfer *transfer)
{
	if (transfer->progress_shown)
		fputs("\r" CLEAR_TO_END, stderr);
	transfer->progress_shown = false;
}
