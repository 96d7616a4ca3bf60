// SPDX-License-Identifier: GPL-2.0-or-later
/* The sender of the narrow modes. */
#include <stdlib.h>
#include <string.h>

#include "link/narrow/coder.h"
#include "link/narrow/raised.h"
#include "link/sender.h"

/* Low enough that the peaks survive 12 dB of gain. */
#define LEVEL_RMS 2500

/* AMR's voice detector mutes a steady signal, but not one whose level halves and returns. */
#define ENVELOPE_STEP_SAMPLES MS_TO_TICKS(160)

struct narrow_tx {
	bool quiet;
	int held; /* samples since the envelope's last step */
	int16_t tail[FORMAT_FILTER_REACH]; /* of the last frame, before the filter */
	struct format formats[NARROW_MODE_COUNT];
	struct format_spec raised;
	struct waveform raised_wave;
};

static void *create(void)
{
	struct narrow_tx *tx = calloc(1, sizeof(*tx));

	if (!tx)
		return NULL;
	for (int id = 0; id < NARROW_MODE_COUNT; id++)
		format_init(&tx->formats[id], id);
	raised_spec(&tx->raised);
	waveform_init(&tx->raised_wave, &tx->raised.shape, mode_get(MODE_700)->frame_ticks);
	return tx;
}

static int level(const struct narrow_tx *tx, bool envelope)
{
	return envelope && tx->quiet ? LEVEL_RMS / 2 : LEVEL_RMS;
}

/* It steps only between frames, so that the receiver need not know where it stands. */
static void advance_envelope(struct narrow_tx *tx, int samples)
{
	tx->held += samples;
	if (tx->held >= ENVELOPE_STEP_SAMPLES) {
		tx->held = 0;
		tx->quiet = !tx->quiet;
	}
}

static void make_frame(void *sender, const struct sender_frame *what, int16_t *samples)
{
	struct narrow_tx *tx = sender;
	const struct format *format = &tx->formats[what->mode];
	const bool raised = what->raised && what->mode == MODE_700;
	const int16_t *filter_q12 = raised ? tx->raised.filter_q12 : format->spec->filter_q12;
	const int count = format->mode->frame_ticks;
	int16_t padded[MODE_MAX_FRAME_TICKS + 2 * FORMAT_FILTER_REACH];
	int16_t *frame = padded + FORMAT_FILTER_REACH;
	uint8_t digits[WAVEFORM_MAX_SLOTS];
	int rms;

	/*
	 * The far end must find this frame afresh, and after a voiced one tells by its level
	 * whether a suppressor is still at work.
	 */
	if (mode_get(what->last)->family != FAMILY_NARROW) {
		tx->quiet = false;
		tx->held = 0;
	}
	rms = level(tx, what->envelope);
	coder_encode(format, what->bytes, digits);
	waveform_synthesise(raised ? &tx->raised_wave : &format->wave, digits, rms, frame);
	advance_envelope(tx, count);

	/* The filter adds no delay, since the next frame will most likely start as this one did. */
	memcpy(padded, tx->tail, sizeof(tx->tail));
	memcpy(tx->tail, padded + count, sizeof(tx->tail));
	for (int n = 0; n < FORMAT_FILTER_REACH; n++)
		frame[count + n] = frame[n] * level(tx, what->envelope) / rms;
	/* The steps between symbols splash beyond the band, and would cost a codec bits. */
	if (filter_q12[0])
		format_filter(filter_q12, frame, samples, count);
	else
		memcpy(samples, frame, sizeof(*samples) * count);
	if (raised)
		raised_add_carrier(samples, count, LEVEL_RMS);
}

const struct sender_ops narrow_sender = { .create = create, .destroy = free, .frame = make_frame };
