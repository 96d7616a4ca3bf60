/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One run of random payload through a line, and how much of it was lost. */
#ifndef DOV_LAB_TRIAL_H
#define DOV_LAB_TRIAL_H

#include <stdint.h>

#include "lab/sound.h"
#include "link/mode.h"

/* Lets the seed choose the offset. */
#define TRIAL_ANY_OFFSET (-1)

struct trial {
	enum mode_id mode;
	const char *chain;
	double seconds; /* of payload */
	uint32_t seed;
	int offset; /* ticks of silence before the signal: its place among the codec's frames */
	int rate; /* of the line; 0 for the mode's usual one */
	/* For trial_link() alone. */
	bool no_envelope;
	int silence_every; /* the paper's method: silence in place of every Nth frame */
};

struct loss {
	long sent; /* frames, or for trial_program() bytes */
	long lost;
	long wrong; /* delivered, but not as sent; these count as lost too */
	long guesses; /* that the receiver offered, for trial_link() */
};

static inline double loss_percent(struct loss loss)
{
	return 100.0 * (double)loss.lost / (double)loss.sent;
}

int trial_offset(const struct trial *trial);

/* NARROW_RATE for a narrow mode, and LINE_MAX_RATE for the rest. */
int trial_usual_rate(enum mode_id mode);
int trial_rate(const struct trial *trial);

/* @signal after the trial's offset and through its line. */
struct sound trial_pass(const struct trial *trial, const struct sound *signal);

/* The frames that trial_link() sends. */
struct sound trial_signal(const struct trial *trial);

/*
 * From link_tx to a link_rx that knows only whether the mode is a numbered one. A comparison with
 * what was sent stands in for the tag.
 */
struct loss trial_link(const struct trial *trial);

/*
 * Through `dov send --data --parity 0` and `dov receive --data`. These draw a new salt, so the
 * signal differs from run to run. An exit status that belies the result ends the program.
 */
struct loss trial_program(const struct trial *trial);

#endif
