// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "link/narrow/splice.h"

/* The places tried are this many to the frame. */
#define JOINTS 16

/* Takes the symbols below @joint from @before, the rest from @after, and blanks @lost between. */
static void join(const struct waveform *wave, const struct soft *before, const struct soft *after,
		 int joint, int lost, struct soft *joined)
{
	const int parts = 2 * wave->shape.harmonics;
	const int first = CLAMP(joint, 0, wave->symbols) * parts;
	const int last = CLAMP(joint + lost, 0, wave->symbols) * parts;

	*joined = *after;
	memcpy(joined->value, before->value, first);
	memset(joined->value + first, 0, last - first);
}

/* The new timing is @shift samples later than the old. */
static void join_best(struct coder *coder, const struct format *format, const struct soft *before,
		      const struct soft *after, int shift, struct soft *mended)
{
	const struct waveform *wave = &format->wave;
	/* Those that were cut out, and the one at the joint. */
	const int lost = MAX(-shift, 0) / wave->shape.symbol_samples + 1;
	int most = INT_MIN;

	*mended = *after;
	for (int joint = 1 - lost; joint < wave->symbols;
	     joint += DIV_ROUND_UP(wave->symbols, JOINTS)) {
		uint8_t bytes[MODE_MAX_FRAME_BYTES];
		struct soft joined;
		int evidence;

		join(wave, before, after, joint, lost, &joined);
		evidence = coder_weigh(coder, format, &joined, bytes);
		if (evidence > most) {
			most = evidence;
			*mended = joined;
		}
	}
}

void splice_mend(struct coder *coder, const struct format *format, const struct history *history,
		 struct track old, int64_t start_q16, struct soft *soft)
{
	const struct soft after = *soft;
	struct reading before;

	while (old.start_q16 - start_q16 > track_frame_q16(&old) / 2)
		old.start_q16 -= track_frame_q16(&old);
	if (llabs(start_q16 - old.start_q16) > SPLICE_MAX_SAMPLES * 65536LL)
		return;
	track_read(&old, history, &before);
	join_best(coder, format, &before.soft, &after, (int)((start_q16 - old.start_q16) / 65536),
		  soft);
}
