/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A voiced frame is one syllable of a fixed tune: harmonics of a pitch that glides. This is all
 * that sender and receiver must agree on. Documentation/signal-voiced.md is the specification.
 */
#ifndef DOV_MODEM_VOICED_SYLLABLE_H
#define DOV_MODEM_VOICED_SYLLABLE_H

#include <stdbool.h>
#include <stdint.h>

#define SYLLABLE_COUNT 8
#define SYLLABLE_SAMPLES 1280
/* A symbol lasts this many periods of the pitch. */
#define SYLLABLE_SYMBOL_PERIODS 3

#define SYLLABLE_MAX_SYMBOLS 10
#define SYLLABLE_MAX_PERIODS (SYLLABLE_MAX_SYMBOLS * SYLLABLE_SYMBOL_PERIODS)
#define SYLLABLE_MAX_HARMONICS 26
#define SYLLABLE_MAX_SLOTS 182

/* Slots are counted harmonic by harmonic. The first of every so many is a pilot. */
#define SYLLABLE_PILOT_SPACING 13
#define SYLLABLE_PILOTS 14

struct syllable {
	int symbols, harmonics;
	int fall_q7, bend_q7; /* of the pitch */
};

/* Takes any @index, negative too, for the tune repeats. */
const struct syllable *syllable_get(int index);

static inline int syllable_periods(const struct syllable *syllable)
{
	return syllable->symbols * SYLLABLE_SYMBOL_PERIODS;
}

static inline int syllable_slots(const struct syllable *syllable)
{
	return syllable->symbols * syllable->harmonics;
}

static inline bool syllable_is_pilot(int slot)
{
	return slot % SYLLABLE_PILOT_SPACING == 0;
}

/* How many periods have passed when the share @time_q24 of the syllable has. */
int32_t syllable_phase_q16(const struct syllable *syllable, int64_t time_q24);

/* The pitch at that time, in turns for each sample. */
int syllable_pitch_q24(const struct syllable *syllable, int64_t time_q24);

/* The time of the middle of a period, counted from 0. */
int32_t syllable_period_time_q24(const struct syllable *syllable, int period);

#endif
