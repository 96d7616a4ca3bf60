/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a row of syllables lies on the line, and the reading of one of them. */
#ifndef DOV_MODEM_VOICED_TRACK_H
#define DOV_MODEM_VOICED_TRACK_H

#include "modem/voiced/phase.h"
#include "modem/voiced/response.h"

/* tune_find() looks, and reads, this many samples to either side. */
#define TUNE_FIND_REACH 56

/* It stands at one syllable. */
struct tune_track {
	int syllable; /* its place in the tune */
	int64_t middle_q16; /* which, unlike its start, can be told without the drift */
	int32_t drift_q24;
	int unheard; /* how many syllables it has moved since it last learnt */
	struct response response;
};

struct tune_reading {
	struct voiced_slots slots; /* at the exact timing, with the line's phases */
	struct phase_timing timing;
	struct voiced_soft soft;
};

int64_t tune_start(const struct tune_track *track);

/* Moves on by @syllables, or back by up to SYLLABLE_COUNT. */
void tune_move(struct tune_track *track, int syllables);

/* Reads the syllable by what the track knows. Returns false if it seems not to be there. */
bool tune_read(const struct tune_track *track, const struct history *history,
	       struct tune_reading *reading);

/*
 * The same for a track that knows nothing of the line, and its place only roughly. It is moved to
 * the exact one.
 */
bool tune_find(struct tune_track *track, const struct history *history,
	       struct tune_reading *reading);

/* Learns the timing, the drift and the line from a syllable whose digits are known. */
void tune_learn(struct tune_track *track, const struct tune_reading *reading,
		const uint8_t *digits);

/*
 * A jitter buffer has cut or stretched the syllable. Gives @after the first symbols of @before, as
 * many as fit better there.
 */
void tune_join(const struct tune_reading *before, struct tune_reading *after);

#endif
