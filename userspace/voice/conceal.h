/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Smooths over breaks in speech. Where samples are missing, the last pitch period repeats and
 * fades; where speech resumes or jumps, it is cross-faded from that repetition. It adds no delay.
 */
#ifndef DOV_VOICE_CONCEAL_H
#define DOV_VOICE_CONCEAL_H

#include <stdint.h>

#include "voice/limits.h"

/* Missing speech has faded to silence after this long. */
#define CONCEAL_FADE_MS 60

#define CONCEAL_MAX_PITCH_MS 20
#define CONCEAL_HISTORY 1024

/* The fields are private. It holds speech: wipe it. */
struct conceal {
	int per_ms; /* samples */
	int16_t history[CONCEAL_HISTORY]; /* a ring of the latest output */
	unsigned int written;
	int16_t period[VOICE_ROOM(CONCEAL_MAX_PITCH_MS)];
	int pitch;
	int repeated; /* samples since the break */
	int blend; /* samples of the cross-fade that are still to come */
};

/* Sets the state after silence, for samples at @rate. */
void conceal_init(struct conceal *conceal, int rate);

/* Each gives the next sample of output: for a sample of speech, and in place of a missing one. */
int16_t conceal_pass(struct conceal *conceal, int16_t sample);
int16_t conceal_fill(struct conceal *conceal);

/* Announces that the next sample does not follow from the last. Returns the pitch period. */
int conceal_break(struct conceal *conceal);

#endif
