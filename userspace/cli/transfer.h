/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What `send` and `receive` share: their files, the words for what goes wrong, and progress. */
#ifndef DOV_CLI_TRANSFER_H
#define DOV_CLI_TRANSFER_H

#include "cli/cli.h"
#include "crypto/secret.h"
#include "media/soundfile.h"
#include "media/wav.h"

struct transfer {
	const char *in_name, *out_name; /* for messages */
	const char *in_path;
	struct key *key;
	struct soundfile *in; /* once it is opened */
	struct outfile *out;
	struct wav_writer wav;

	bool on_terminal, progress_shown;
	int64_t progress_due_ms;
};

/*
 * Loads the key and opens the output, for the operands IN and OUT. These functions say what is
 * wrong, if anything is. Call transfer_close() whatever they return.
 */
enum cli_status transfer_open(struct transfer *transfer, const char *key_path, char **operands,
			      mode_t mode);
enum cli_status transfer_open_sound(struct transfer *transfer, bool secret);
enum cli_status transfer_start_wav(struct transfer *transfer, uint64_t length);
void transfer_close(struct transfer *transfer);

/* Each words an error of media/soundfile.h or of store/outfile.h, and returns CLI_FAILED. */
enum cli_status transfer_read_failed(const struct transfer *transfer, int err);
enum cli_status transfer_write_failed(const struct transfer *transfer, int err);

/* On a terminal, shows how many samples of @total (0 if unknown) are done, if that takes long. */
void transfer_progress(struct transfer *transfer, const char *activity, uint64_t done,
		       uint64_t total);
/* Call before printing anything else. */
void transfer_end_progress(struct transfer *transfer);

#endif
