/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How each mode's frames look on the line. Documentation/signal.md is the specification. */
#ifndef DOV_LINK_NARROW_FORMAT_H
#define DOV_LINK_NARROW_FORMAT_H

#include "fec/conv.h"
#include "link/mode.h"
#include "modem/narrow/codebook.h"
#include "modem/narrow/header.h"

/* The sender's low-pass filter reaches this many samples either way. */
#define FORMAT_FILTER_REACH 8

struct format_spec {
	const char *header; /* its digits */
	struct waveform_shape shape;
	int16_t filter_q12[FORMAT_FILTER_REACH + 1]; /* from the middle outward; zeros for none */

	/* A numbered mode's code, and the step from each coded bit's place to the next one's. */
	enum conv_rate rate;
	int stride;
	/* A paper mode's. */
	enum codebook_id codebook;

	/* The receiver's choice: the least match with the header that its search follows up. */
	int header_match_q8;
};

struct format {
	enum mode_id id;
	const struct mode *mode;
	const struct format_spec *spec;
	struct waveform wave;
	struct header header;
};

const struct format_spec *format_spec(enum mode_id id);
void format_init(struct format *format, enum mode_id id);

/* Applies a filter like a spec's. It reads FORMAT_FILTER_REACH beyond @in on either side. */
void format_filter(const int16_t *taps_q12, const int16_t *in, int16_t *out, int count);

/* The number of slots behind the header. */
static inline int format_data_slots(const struct format *format)
{
	return waveform_slots(&format->wave) - format->header.slots;
}

#endif
