/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The evidence of a noise suppressor on the incoming line. A classic one deepens the dips of the
 * envelope. A neural one fades the plain signals out, and lets the voiced ones pass. Times are in
 * ticks.
 */
#ifndef DOV_CALL_LINE_SUPPRESSOR_H
#define DOV_CALL_LINE_SUPPRESSOR_H

#include "call/line/dropout.h"
#include "link/reception.h"

/* All zeros has seen nothing. */
struct suppressor {
	float neural; /* its chance */
	unsigned int sightings; /* of that one */
	bool classic;

	/* The rest is private. */
	int64_t now;
	int64_t faded_until, chimed_until;
	bool fading;
	bool removing; /* it has been sighted since the latest frame */
	/* The handshake's latest frame, and the gaps between its plain ones. */
	enum mode_id heard;
	int64_t heard_at;
	int gaps;
	int removals; /* of a plain mode that seemed to pass */
	float dip_db;
	bool was_classic; /* at any time in the call */
	/* The latest frame of any kind. */
	bool voiced;
	bool swelling; /* its mode fades by itself */
	int level_dbfs;
	int loudest_dbfs; /* of any frame since the latest voiced one; 0 before the first */
	int64_t ended_at;
};

/*
 * Takes the dropout before and after each block, and the kind of one that it ended. Unless the line
 * should be @steady, a fade is no sighting.
 */
void suppressor_listen(struct suppressor *suppressor, const struct dropout *before,
		       const struct dropout *now, enum dropout_kind ended, bool steady);
void suppressor_forget_sightings(struct suppressor *suppressor);
/* Ours or the far end's. An echo canceller mutes that by degrees, as a suppressor would. */
void suppressor_note_chime(struct suppressor *suppressor);
/* A frame of the far end's handshake has come. */
void suppressor_note_fragment(struct suppressor *suppressor, enum mode_id mode);
/* That handshake has ended in this mode. */
void suppressor_note_start(struct suppressor *suppressor, enum mode_id mode);
/* The link has trained on a frame of either kind. With @probing, another mode was asked for. */
void suppressor_note_frame(struct suppressor *suppressor, enum mode_id mode,
			   const struct link_quality *quality, bool probing);

/* Whether a frame of any kind came a moment ago. */
bool suppressor_passes_frames(const struct suppressor *suppressor);
/* Whether the level has lately faded slowly, even once. No echo canceller does that. */
bool suppressor_has_faded(const struct suppressor *suppressor);
/* Whether the handshake's latest frame was voiced, and came a moment ago. */
bool suppressor_passed_voiced(const struct suppressor *suppressor);
/* Whether a silence at this moment may be a suppressor's work. */
bool suppressor_may_have_cut(const struct suppressor *suppressor);
/* Whether the handshake's plain frames come with gaps, as when only the loud ones pass. */
bool suppressor_leaves_gaps(const struct suppressor *suppressor);

#endif
