/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tones that mark the state of a call in the speaker. */
#ifndef DOV_VOICE_TONE_H
#define DOV_VOICE_TONE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum tone_id {
	TONE_NONE,
	TONE_CALLING, /* one soft pip, every 2 s */
	TONE_SECURED, /* three rising notes, once */
	TONE_UNCHECKED, /* two notes of one middle pitch, once */
	TONE_LOST, /* two falling notes, every 2 s */
	TONE_CHANGED_PEER, /* a fast high warble, once */
	TONE_CLEAR, /* two low beeps, every 4 s */
	TONE_CLEAR_ENDING, /* four quick ticks, once */
	TONE_CLEAR_ENDED, /* three separate beeps that climb, once */
	TONE_WARNING, /* a slow two-note siren, once */
	TONE_FAR_MUTED, /* two soft low notes that fall, once */
	TONE_COUNT
};

/* The fields are private. All zeros is silence. */
struct tone {
	enum tone_id playing, repeating;
	unsigned int waiting; /* a bit for each tone that is still to sound once */
	unsigned int position;
};

/*
 * Starts @id in place of the repeating tone; TONE_NONE only stops that. A note that is sounding
 * ends first, so nothing clicks, and a tone that sounds once is never cut short or left out.
 */
void tone_start(struct tone *tone, enum tone_id id);

/* Sounds @id, a tone that does not repeat, and then goes back to the repeating one. */
void tone_insert(struct tone *tone, enum tone_id id);

/* Whether @id, a tone that does not repeat, is sounding or still to sound. */
bool tone_is_due(const struct tone *tone, enum tone_id id);

/*
 * Adds the next @count samples of the tone to @samples, and returns whether a note sounded. One
 * tone keeps to one @rate.
 */
bool tone_mix(struct tone *tone, int16_t *samples, size_t count, int rate);

#endif
