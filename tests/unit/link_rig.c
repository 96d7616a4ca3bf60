// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "unit/link_rig.h"
#include "unit/unit.h"

struct link_rig rig;

void rig_begin(int silence)
{
	link_tx_destroy(rig.tx);
	memset(&rig, 0, sizeof(rig));
	rig.tx = link_tx_create();
	rig.samples = silence;
	rig.verdict = LINK_ACCEPT;
}

void rig_send(enum mode_id mode, int count)
{
	for (; count; count--) {
		struct sent *frame = &rig.sent[rig.frames++];

		frame->mode = mode;
		frame->start = rig.samples;
		unit_fill(frame->bytes, mode_get(MODE_2400)->frame_bytes); /* the longest */
		link_tx_frame(rig.tx, mode, frame->bytes, rig.line + rig.samples);
		rig.samples += mode_get(mode)->frame_ticks;
	}
}

void rig_add_noise(int first, int end, int rms)
{
	int range = rms * 346 / 100;

	for (int i = first; i < end; i++)
		rig.line[i] = saturate16(rig.line[i] + (int)unit_below(range + 1) - range / 2);
}

void rig_splice(int at, int count)
{
	int from = at - count;

	memmove(rig.line + at, rig.line + from, sizeof(*rig.line) * (rig.samples - from));
	rig.samples += count;
}

void rig_resample(double shift, double step, double gain)
{
	static int16_t in[MAX_SAMPLES];

	memcpy(in, rig.line, sizeof(in));
	rig.samples = (int)(rig.samples / step);
	for (int n = 0; n < rig.samples; n++) {
		double at = shift + n * step + 1e-9, sum = 0, sine = sin(M_PI * at) / M_PI;

		for (int i = MAX((int)at - 23, 0); i <= (int)at + 24; i++) {
			double x = at - i, window = 1 - x * x / 600;

			sum += in[i] * (i % 2 ? -sine : sine) / x * window * window;
		}
		rig.line[n] = saturate16(lround(gain * sum));
	}
}

static enum link_verdict offer(void *owner, const struct link_frame *frame)
{
	const struct mode *mode = mode_get(frame->mode);

	(void)owner;
	rig.offers++;
	rig.first_guesses += !frame->rank;
	rig.paper_offers += mode->paper;
	rig.offers_hash = (rig.offers_hash * 31 + frame->start) * 31 + frame->bytes[0];
	for (int i = 0; i < rig.frames; i++) {
		struct sent *sent = &rig.sent[i];

		if (sent->mode != frame->mode ||
		    memcmp(sent->bytes, frame->bytes, mode->frame_bytes) != 0)
			continue;
		rig.right_offers++;
		if (rig.verdict != LINK_ACCEPT)
			return rig.verdict;
		assert_true(i > rig.latest);
		if (rig.latest < 0)
			rig.guesses_to_lock = rig.first_guesses;
		rig.latest = i;
		sent->accepted = true;
		sent->found_start = frame->start;
		sent->found_at = rig.pushed;
		return LINK_ACCEPT;
	}
	return LINK_WRONG;
}

int rig_receive_in(int piece, unsigned int modes)
{
	struct link_rx *rx = link_rx_create(offer, NULL);
	const int end = rig.samples + MS_TO_TICKS(20);
	int lost = 0;

	rig.latest = -1;
	rig.offers_hash = 0;
	link_rx_listen(rx, modes);
	link_rx_listen_raised(rx, rig.raised);
	for (int first = 0; first < end; first = rig.pushed) {
		rig.pushed = MIN(first + piece, end);
		link_rx_push(rx, rig.line + first, rig.pushed - first);
	}
	rig.quality = link_rx_quality(rx);
	link_rx_destroy(rx);
	for (int i = 0; i < rig.frames; i++)
		lost += !rig.sent[i].accepted;
	return lost;
}

int rig_receive(void)
{
	return rig_receive_in(MS_TO_TICKS(20), ALL_MODES);
}

void rig_suppress(double by_db)
{
	const int half = MS_TO_TICKS(160), moves_for = MS_TO_TICKS(30);

	for (int i = 0; i < rig.samples; i++) {
		const double moved = MIN((double)(i % half) / moves_for, 1);

		rig.line[i] *= pow(10, -by_db * (i / half % 2 ? moved : 1 - moved) / 20);
	}
}

int rig_finish(void **state)
{
	(void)state;
	link_tx_destroy(rig.tx);
	return 0;
}
