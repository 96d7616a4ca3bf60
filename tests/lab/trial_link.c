// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "lab/line.h"
#include "lab/support.h"
#include "lab/trial.h"
#include "link/rx.h"
#include "link/tx.h"

/* The longest frame of any codec here. */
#define CODEC_FRAME MS_TO_TICKS(60)

struct judge {
	const struct trial *trial;
	struct loss loss;
	long next; /* no frame before this one is accepted, as in a call */
};

int trial_offset(const struct trial *trial)
{
	uint64_t random = trial->seed;

	return trial->offset >= 0 ? trial->offset : (int)(random_next(&random) % CODEC_FRAME);
}

int trial_usual_rate(enum mode_id mode)
{
	return mode_get(mode)->family == FAMILY_NARROW ? NARROW_RATE : LINE_MAX_RATE;
}

int trial_rate(const struct trial *trial)
{
	return trial->rate ? trial->rate : trial_usual_rate(trial->mode);
}

struct sound trial_pass(const struct trial *trial, const struct sound *signal)
{
	struct sound in = { 0 }, out;

	sound_extend(&in, TICKS_TO_SAMPLES(trial_offset(trial), trial_rate(trial)));
	sound_append(&in, signal->samples, signal->count);
	out = line_pass_at(trial->chain, trial_rate(trial), trial->seed, &in);
	sound_free(&in);
	return out;
}

static long count_frames(const struct trial *trial)
{
	return MAX((long)(trial->seconds * NARROW_RATE) / mode_get(trial->mode)->frame_ticks, 1);
}

/* A frame starts with its number, from which the rest follows. */
static void make_frame(const struct trial *trial, uint32_t number, uint8_t *bytes)
{
	uint64_t random = (uint64_t)trial->seed << 32 | number;

	random_fill(&random, bytes, mode_get(trial->mode)->frame_bytes);
	memcpy(bytes, &number, sizeof(number));
}

struct sound trial_signal(const struct trial *trial)
{
	struct link_tx *tx = must(link_tx_create());
	int frame = TICKS_TO_SAMPLES(mode_get(trial->mode)->frame_ticks, trial_rate(trial));
	struct sound signal = { 0 };

	link_tx_set_rate(tx, trial_rate(trial));
	link_tx_set_envelope(tx, !trial->no_envelope);
	for (long number = 0; number < count_frames(trial); number++) {
		int16_t *samples = sound_extend(&signal, frame);
		uint8_t bytes[MODE_MAX_FRAME_BYTES];

		if (trial->silence_every && (number + 1) % trial->silence_every == 0)
			continue;
		make_frame(trial, number, bytes);
		link_tx_frame(tx, trial->mode, bytes, samples);
	}
	if (trial_rate(trial) > NARROW_RATE)
		link_tx_pause(tx, 2 * LINK_TX_DELAY,
			      sound_extend(&signal,
					   TICKS_TO_SAMPLES(2 * LINK_TX_DELAY, trial_rate(trial))));
	link_tx_destroy(tx);
	return signal;
}

static enum link_verdict judge_frame(void *owner, const struct link_frame *frame)
{
	struct judge *judge = owner;
	const struct mode *mode = mode_get(frame->mode);
	uint8_t expected[MODE_MAX_FRAME_BYTES];
	uint32_t number;

	judge->loss.guesses++;
	memcpy(&number, frame->bytes, sizeof(number));
	make_frame(judge->trial, number, expected);
	if (frame->mode != judge->trial->mode ||
	    memcmp(frame->bytes, expected, mode->frame_bytes) != 0) {
		/* It has passed the CRC-8, which is all that the paper's receiver would ask. */
		judge->loss.wrong += mode->paper;
		return LINK_WRONG;
	}
	if (number < judge->next)
		return LINK_DROP;
	judge->next = (long)number + 1;
	judge->loss.lost--;
	return LINK_ACCEPT;
}

struct loss trial_link(const struct trial *trial)
{
	struct judge judge = { trial, .loss = { count_frames(trial), count_frames(trial) } };
	struct link_rx *rx = must(link_rx_create(judge_frame, &judge));
	struct sound sent = trial_signal(trial), received = trial_pass(trial, &sent);

	sound_extend(&received, trial_rate(trial));
	link_rx_set_rate(rx, trial_rate(trial));
	link_rx_listen(rx, mode_get(trial->mode)->paper ? MODES_PAPER : MODES_NUMBERED);
	link_rx_push(rx, received.samples, received.count);
	link_rx_destroy(rx);
	sound_free(&sent);
	sound_free(&received);
	return judge.loss;
}
