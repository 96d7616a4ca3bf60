// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "message/spot_header.h"

enum {
	LENGTH = SPOT_HEADER_TICKS,
	FRAME = MESSAGE_OPENING_FRAME_TICKS,
	/* How much longer or shorter a frame may seem. */
	REACH = FRAME * MESSAGE_MAX_CLOCK_PPM / 1000000 + 2,
};

/* A match is the share of the energy that the header explains. The link follows up 54. */
#define LEAST_MATCH_Q8 40
/* Of two together. Sound in the header's band alone matches better by chance, and needs more. */
#define LEAST_PAIR_Q8 96
#define LEAST_PAIR_MEANS 8
#define MEAN_TICKS 512
/* A correlation with full scale then fits 32 bits. */
#define HEADER_SCALE 32
/* The offset takes what is below 80 Hz. */
#define OFFSET_TICKS 16

void header_spotter_init(struct header_spotter *spotter, struct link_tx *tx)
{
	static const uint8_t bytes[MODE_MAX_FRAME_BYTES];
	int16_t frame[FRAME];

	*spotter = (struct header_spotter){ .now = SPOT_HEADER_KEPT };
	link_tx_frame(tx, MODE_700, bytes, frame);
	for (int n = 0; n < LENGTH; n++) {
		const int sample = frame[n] / HEADER_SCALE;
		double turned = 0;

		/* Hilbert's transform of one period. */
		for (int k = 1; k < LENGTH; k += 2)
			turned += frame[(n + k) % LENGTH] * 2 / tan(M_PI * k / LENGTH) / LENGTH;
		spotter->header[0][n] = (int16_t)sample;
		spotter->header[1][n] = (int16_t)(turned / HEADER_SCALE);
		spotter->header_energy += (float)(sample * sample);
	}
}

static float correlate(const int16_t *header, const int16_t *line)
{
	int32_t sum = 0;

	for (int n = 0; n < LENGTH; n++)
		sum += header[n] * line[n];
	return (float)sum;
}

static uint8_t *match_at(struct header_spotter *spotter, int age)
{
	return &spotter->matches_q8[(spotter->now - age) % SPOT_HEADER_KEPT];
}

/* The match is of the samples before this one: a vector that holds a new sample loads slowly. */
static void add(struct header_spotter *spotter, int16_t sample)
{
	int16_t *window = spotter->line + ++spotter->now % LENGTH;
	const int16_t newest = saturate16(sample - (int32_t)spotter->offset);
	const float re = correlate(spotter->header[0], window);
	const float im = correlate(spotter->header[1], window);
	const float match =
		(re * re + im * im) / (spotter->header_energy * (float)(spotter->energy + LENGTH));

	spotter->offset += (float)newest / OFFSET_TICKS;
	spotter->energy += newest * newest - window[0] * window[0];
	window[0] = window[LENGTH] = newest;
	*match_at(spotter, 0) = (uint8_t)MIN(match * 256, UINT8_MAX);
	spotter->mean_q8 += ((float)*match_at(spotter, 0) + 0.5F - spotter->mean_q8) / MEAN_TICKS;
}

/* Returns the length of the frame that the sample before the newest shows, or 0. */
static int find_pair(struct header_spotter *spotter)
{
	const int second = *match_at(spotter, 1);
	int pair, first, found = 0;

	if (second < LEAST_MATCH_Q8 || second <= *match_at(spotter, 0) ||
	    second < *match_at(spotter, 2))
		return 0;
	pair = MAX(LEAST_PAIR_Q8, (int)(LEAST_PAIR_MEANS * spotter->mean_q8));
	first = MAX(LEAST_MATCH_Q8, pair - second) - 1;
	for (int length = FRAME - REACH; length <= FRAME + REACH; length++) {
		if (*match_at(spotter, 1 + length) > first) {
			first = *match_at(spotter, 1 + length);
			found = length;
		}
	}
	return found;
}

bool header_spotter_push(struct header_spotter *spotter, const int16_t *samples, size_t count,
			 int *clock_ppm)
{
	bool spotted = false;

	for (size_t i = 0; i < count; i++) {
		int length;

		add(spotter, samples[i]);
		length = find_pair(spotter);
		if (length) {
			*clock_ppm = (length - FRAME) * 1000000 / FRAME;
			spotted = true;
		}
	}
	return spotted;
}
