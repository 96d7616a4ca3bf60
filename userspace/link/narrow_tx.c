// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "link/coder.h"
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
};

static void *create(void)
{
	struct narrow_tx *tx = calloc(1, sizeof(*tx));

	if (!tx)
		return NULL;
	for (int id = 0; id < NARROW_MODE_COUNT; id++)
		format_init(&tx->formats[id], id);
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

/* The steps between symbols splash above the band, where a low-rate Opus would spend its bits. */
static void filter(const int16_t *taps_q12, const int16_t *in, int16_t *out, int count)
{
	for (int n = 0; n < count; n++) {
		int32_t sum = taps_q12[0] * in[n];

		for (int i = 1; i <= FORMAT_FILTER_REACH; i++)
			sum += taps_q12[i] * (in[n - i] + in[n + i]);
		out[n] = saturate16(fixed_round(sum, 12));
	}
}

static void make_frame(void *sender, const struct sender_frame *what, int16_t *samples)
{
	struct narrow_tx *tx = sender;
	const struct format *format = &tx->formats[what->mode];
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
	waveform_synthesise(&format->wave, digits, rms, frame);
	advance_envelope(tx, count);

	/* The filter adds no delay, since the next frame will most likely start as this one did. */
	memcpy(padded, tx->tail, sizeof(tx->tail));
	memcpy(tx->tail, padded + count, sizeof(tx->tail));
	for (int n = 0; n < FORMAT_FILTER_REACH; n++)
		frame[count + n] = frame[n] * level(tx, what->envelope) / rms;
	if (format->spec->filter_q12[0])
		filter(format->spec->filter_q12, frame, samples, count);
	else
		memcpy(samples, frame, sizeof(*samples) * count);
}

const struct sender_ops narrow_sender = { .create = create, .destroy = free, .frame = make_frame };
