/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How each wide mode's frames look on the line, as Documentation/signal-wide.md specifies. */
#ifndef DOV_LINK_WIDE_FORMAT_H
#define DOV_LINK_WIDE_FORMAT_H

#include "fec/conv.h"
#include "link/mode.h"
#include "modem/wide/wave.h"

#define WIDE_FIRST_MODE MODE_6000
#define WIDE_MODE_COUNT (MODE_COUNT - WIDE_FIRST_MODE)
#define WIDE_FRAME_TICKS MS_TO_TICKS(40)
#define WIDE_SYMBOL_TICKS (WIDE_FRAME_TICKS / WIDE_SYMBOLS)

/* Every mode has these pilots in its first symbol, on the even harmonics from 400 to 3600 Hz. */
#define WIDE_SYNC "000120210"
#define WIDE_SYNC_PILOTS 9

/* How the level goes from frame to frame. It decides what the line takes the signal for. */
enum wide_envelope {
	WIDE_FALL, /* keeps a voice detector open */
	WIDE_STEADY, /* costs nothing in either of Opus' two coders, or behind a suppressor */
	WIDE_SWELL, /* has Opus keep to its coder for music, which carries a fifth more */
};

struct wide_spec {
	/* The bits of each harmonic, from the fundamental up. */
	const char *loading;
	/* The digits of the mode's own pilots, which follow WIDE_SYNC. */
	const char *pilots;
	int fall_q15; /* each harmonic's amplitude, as a share of the one below */
	int cutoff; /* of the filter, in Hz; or 0 for none */
	enum wide_envelope envelope;
	enum conv_rate rate;
	int stride;

	/* The receiver's measure: the bits of capacity in a frame's slots at a loss of 1 %. */
	int needed_bits;
};

struct wide_format {
	enum mode_id id;
	const struct mode *mode;
	const struct wide_spec *spec;
	int harmonics;
	int coded_bits, sent_bits;
	uint8_t bits[WIDE_MAX_HARMONICS];
	struct iq
		pilots[WIDE_MAX_HARMONICS]; /* points of the first symbol; zero where it has data */
	int16_t amplitude_q15[WIDE_MAX_HARMONICS]; /* for an RMS of 1 */
	int16_t places[CONV_MAX_CODED_BITS];
};

void wide_format_init(struct wide_format *format, enum mode_id id);

/* The first symbol in which the harmonic of index @k has data. */
static inline int wide_first_data(const struct wide_format *format, int k)
{
	return format->pilots[k].re != 0;
}

/* Writes the point of every slot, pilots included, and zero where nothing is sent. */
void wide_format_encode(const struct wide_format *format, const uint8_t *bytes,
			struct wide_slots *points);

#endif
