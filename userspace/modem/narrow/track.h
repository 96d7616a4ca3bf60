/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A signal that is being followed: where its next frame starts, how the two clocks drift, the
 * equaliser and the channel. Each frame whose digits become known improves them all.
 */
#ifndef DOV_MODEM_NARROW_TRACK_H
#define DOV_MODEM_NARROW_TRACK_H

#include "modem/narrow/equaliser.h"
#include "modem/history.h"
#include "modem/narrow/soft.h"

struct track {
	const struct waveform *wave;
	int64_t start_q16; /* of the frame at hand */
	int32_t drift_q24; /* the share by which frames arrive longer */
	int trained; /* on how many frames, as long as that matters */
	struct equaliser equaliser;
	struct channel channel;
};

/* A frame as it was read from the line. */
struct reading {
	int16_t samples[WAVEFORM_MAX_SAMPLES + EQUALISER_TAPS];
	int level;
	struct iq slots[WAVEFORM_MAX_SLOTS];
	struct soft soft;
};

/* The length of a frame on the line. */
int64_t track_frame_q16(const struct track *track);

/* Reads the frame at hand through the track's channel. */
void track_read(const struct track *track, const struct history *history, struct reading *reading);

/*
 * Reads it again with all symbols at one level, for a line whose gain moved within the frame.
 * Returns false if they were about even. Nothing can be learnt from such a reading.
 */
bool track_read_levelled(const struct track *track, struct reading *reading);

/* Reads the frame at hand, of a new track, and guesses the channel from that frame alone. */
void track_read_first(struct track *track, const struct history *history,
		      const struct header *header, struct reading *reading);

/*
 * The track's start is where header_find() saw @header. Moves it to where the channel holds, and
 * returns as channel_align(). It reads nothing of the frame but its header.
 */
int track_align(struct track *track, const struct history *history, const struct header *header);

/* Learns from the frame at hand. It stays at hand, though its start may move a little. */
void track_train(struct track *track, const struct history *history, const struct reading *reading,
		 const uint8_t *digits);

#endif
