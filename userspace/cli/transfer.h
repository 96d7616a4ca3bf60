/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What `send` and `receive` share: their files, the words for what goes wrong, and progress. */
#ifndef DOV_CLI_TRANSFER_H
#define DOV_CLI_TRANSFER_H

#include "cli/cli.h"
#include "crypto/secret.h"
#include "helper/peers_file.h"
#include "media/encoder.h"
#include "media/soundfile.h"

#define TRANSFER_TIME_SIZE 32

struct transfer {
	const char *in_name, *out_name; /* for messages */
	const char *in_path, *out_path;
	mode_t out_mode;
	struct stat in_file, key_file, identity_file; /* which no output may replace, or zeros */
	struct key *key, *identity; /* either may be NULL */
	struct peers_file contacts; /* with an identity */
	struct soundfile *in; /* once it is opened */
	struct outfile *out;
	const struct file_format *format; /* that its name asks for */
	struct encoder *encoder; /* once sound is written */

	bool on_terminal, progress_shown;
	int64_t progress_due;
};

/*
 * These four say what is wrong, if anything is. The transfer starts as zeros, and needs
 * transfer_close() in any case. With no @path, the settings may name the shared key.
 */
enum cli_status transfer_load_key(struct transfer *transfer, const char *path, const char *in);
/* Loads the contacts too. Unless it is to @create an identity, there may be none. */
enum cli_status transfer_load_identity(struct transfer *transfer, bool create);
/* After those, opens the output, for the operands IN and OUT. */
enum cli_status transfer_open(struct transfer *transfer, char **operands, mode_t mode);
enum cli_status transfer_open_sound(struct transfer *transfer, bool secret);
void transfer_close(struct transfer *transfer);

/* These return 0 or an error for transfer_write_failed(). The first is as encoder_open(). */
int transfer_start_sound(struct transfer *transfer, int rate);
/* Begins the output again. It must not be a direct one. */
int transfer_discard_output(struct transfer *transfer);
int transfer_commit(struct transfer *transfer, const char *suffix);

/* "input", "key" or "identity" if a commit with @suffix would destroy that file, or else NULL. */
const char *transfer_would_destroy(const struct transfer *transfer, const char *suffix);

/* Warns if the input has a flaw that may have cost some of its sound. */
void transfer_warn_of_flaw(const struct transfer *transfer);

/* Writes a time as 1:05 or 2:01:05, and returns @text. */
const char *transfer_time(int64_t ms, char text[TRANSFER_TIME_SIZE]);

/* Each words an error of media/ or of store/outfile.h, and returns CLI_FAILED. */
enum cli_status transfer_read_failed(const struct transfer *transfer, int err);
enum cli_status transfer_write_failed(const struct transfer *transfer, int err);

/* On a terminal, shows how much of @total_ms (0 if unknown) is done, if that takes long. */
void transfer_progress(struct transfer *transfer, const char *activity, int64_t done_ms,
		       int64_t total_ms);
/* Call before printing anything else. */
void transfer_end_progress(struct transfer *transfer);

#endif
