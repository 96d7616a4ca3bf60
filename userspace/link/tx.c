// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "link/coder.h"
#include "link/tx.h"

/* Low enough that the peaks survive 12 dB of gain. */
#define LEVEL_RMS 2500

/* AMR's voice detector mutes a steady signal, but not one whose level halves and returns. */
#define ENVELOPE_STEP_SAMPLES MS_TO_SAMPLES(160)

struct link_tx {
	bool envelope, quiet;
	int held; /* samples since the envelope's last step */
	struct format formats[MODE_COUNT];
};

struct link_tx *link_tx_create(void)
{
	struct link_tx *tx = calloc(1, sizeof(*tx));

	if (!tx)
		return NULL;
	tx->envelope = true;
	for (int id = 0; id < MODE_COUNT; id++)
		format_init(&tx->formats[id], id);
	return tx;
}

void link_tx_destroy(struct link_tx *tx)
{
	free(tx);
}

void link_tx_set_envelope(struct link_tx *tx, bool on)
{
	tx->envelope = on;
}

void link_tx_frame(struct link_tx *tx, enum mode_id mode, const uint8_t *bytes, int16_t *samples)
{
	const struct format *format = &tx->formats[mode];
	uint8_t digits[WAVEFORM_MAX_SLOTS];

	coder_encode(format, bytes, digits);
	waveform_synthesise(&format->wave, digits,
			    tx->envelope && tx->quiet ? LEVEL_RMS / 2 : LEVEL_RMS, samples);

	/* It steps only between frames, so that the receiver need not know where it stands. */
	tx->held += format->mode->frame_samples;
	if (tx->held >= ENVELOPE_STEP_SAMPLES) {
		tx->held = 0;
		tx->quiet = !tx->quiet;
	}
}
