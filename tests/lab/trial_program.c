// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <stdlib.h>

#include "base/util.h"
#include "lab/message.h"
#include "lab/support.h"
#include "lab/trial.h"

struct loss trial_program(const struct trial *trial)
{
	size_t size = MAX((size_t)(trial->seconds * mode_get(trial->mode)->speech_rate / 8), 1);
	uint8_t *sent = must(malloc(size)), *received = must(calloc(size + 1, 1));
	struct loss loss = { .sent = (long)size };
	const char *path = scratch("signal.wav");
	uint64_t random = trial->seed;
	size_t length = size + 1;
	struct sound in, out;
	int status;

	/* No byte is zero, so that a zero marks what did not arrive. */
	for (size_t i = 0; i < size; i++)
		sent[i] = 1 + random_next(&random) % UINT8_MAX;
	send_data(trial->mode, sent, size, path);
	in = sound_load_at(path, trial_rate(trial));
	out = trial_pass(trial, &in);
	sound_save(&out, trial_rate(trial), path);
	status = receive_data(path, received, &length).status;

	for (size_t i = 0; i < size; i++) {
		loss.lost += received[i] != sent[i];
		loss.wrong += received[i] && received[i] != sent[i];
	}
	if (length > size || (!status && loss.lost))
		errx(1, "dov receive delivered a message that was not sent");
	sound_free(&in);
	sound_free(&out);
	free(sent);
	free(received);
	return loss;
}
