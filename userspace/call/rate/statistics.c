// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "call/rate/statistics.h"

/* The odds that a frame fails change by e over so many dB. */
#define CLIFF_WIDTH 0.28f
#define WORTH_TAKING_DB 0.8f /* above the cliff */
#define WIDTH_PER_DOUBT 0.55f /* of a logistic curve that is like the normal one */

/* Variances, in dB squared. */
#define FRAME_VARIANCE 2.0f /* of what 40 ms of signal measure */
#define LEAST_VARIANCE 0.1f /* the line itself wanders by this much */
#define UNKNOWN 1000.0f
/* Of a prediction: its least deviation, and what each dB of distance and a wider band add. */
#define LEAST_DOUBT 0.6f
#define DOUBT_PER_DB 0.2f
#define DOUBT_OF_BAND 0.8f
#define KNOWN_WITHIN 0.75f

#define SAME_BAND 1.4f /* no line ends between two edges that are closer than this ratio */
/*
 * Once an encoder is told of lost packets, it spends bits on them, and the widest band suffers
 * first. That comes seconds after the loss, so a probe cannot show it.
 */
#define LOSSY_FOR SECONDS(15)
#define LOSSY_AT_FIRST SECONDS(3)
#define LOSSY_SHARE 0.7f /* of the harm in a mode's row */

#define BAND_EXISTS 0.65f /* the chance that a line passes a band that was never tried */
#define LOST_MARGIN (-2.5f) /* of a signal of which no frame arrives */
/* While a classic suppressor learns, a margin is taken to be so much better, up to the second. */
#define LEARNING_COSTS_DB 1.5f
#define LEARNT_MARGIN 0.7f
#define LEARNING_WEIGHT 0.2f /* of a failure in that time */
/* A neural suppressor spoils the plain modes' margins, but not the codec behind it. */
#define QUALITY_BEHIND_SUPPRESSOR 12.0f

/* In frames of 40 ms. */
#define PREDICTION_FRAMES 8.0f
#define SETTLING_FRAMES 8.0f /* after a change of mode, for the link to measure it */
#define LEARNING_FRAMES 75.0f
#define DELIVERY_FRAMES 150.0f
#define DELIVERY_PRIOR 40.0f /* taken to have fared as their margin says */
#define PACKET_FRAMES 400.0f
#define MOST_LOST 12 /* count in one gap: an outage says little of the mode */

/* What was measured lasts for as long as the line has been known, within these limits. */
#define LEAST_MEMORY SECONDS(3)
#define MOST_MEMORY SECONDS(240)

void statistics_start(struct statistics *stats, enum mode_id present)
{
	*stats = (struct statistics){ .signs = stats->signs,
				      .present = present,
				      .lossy_for = LOSSY_AT_FIRST,
				      .packet_frames = DELIVERY_PRIOR };
}

static float square(float x)
{
	return x * x;
}

static bool is_wider(enum mode_id id, enum mode_id than)
{
	return rate_row(id)->band > rate_row(than)->band;
}

static float frames_of(int ticks)
{
	return (float)ticks / MS_TO_TICKS(40);
}

static float failure(enum mode_id id, struct margin margin)
{
	const float width = sqrtf(square(CLIFF_WIDTH) + square(WIDTH_PER_DOUBT) * margin.variance);

	return 1 / (1 + expf(CLAMP((margin.db - rate_row(id)->cliff) / width, -30, 30)));
}

static struct margin combine(struct margin a, struct margin b)
{
	const float gain = a.variance / (a.variance + b.variance);

	return (struct margin){ a.db + gain * (b.db - a.db), a.variance * (1 - gain) };
}

/* A mode's own measurements, moved by as much as the line has changed since. */
static struct margin own_margin(const struct statistics *stats, enum mode_id id)
{
	const struct mode_record *record = &stats->modes[id];
	const float shift = stats->level - record->level;

	if (record->weight * UNKNOWN <= 1)
		return (struct margin){ 0, UNKNOWN };
	return (struct margin){ record->db + shift, 1 / record->weight + square(shift / 2) };
}

static struct margin predicted_margin(const struct statistics *stats, enum mode_id id)
{
	const struct rate_row *row = rate_row(id), *present = rate_row(stats->present);
	const bool wider = row->band > SAME_BAND * present->band;
	const float db = stats->modes[id].predicted;
	const float distance = fabsf(db - stats->modes[stats->present].predicted);
	struct margin margin = { db, square(LEAST_DOUBT + DOUBT_PER_DB * distance +
					    (wider ? DOUBT_OF_BAND : 0)) };

	if (stats->signs.neural > 0.1f && is_voiced(id) && !is_voiced(stats->present))
		margin.db = MAX(margin.db, QUALITY_BEHIND_SUPPRESSOR - row->need);
	return margin;
}

static struct margin believed_margin(const struct statistics *stats, enum mode_id id)
{
	const struct margin own = own_margin(stats, id);
	struct margin predicted = predicted_margin(stats, id);

	if (id == stats->present)
		return own;
	/* A prediction that a measurement belies is wrong for this line. */
	predicted.variance += square(own.db - predicted.db) / (1 + own.variance);
	return combine(predicted, own);
}

static void observe(struct statistics *stats, enum mode_id id, struct margin seen)
{
	const struct margin margin = combine(own_margin(stats, id), seen);
	struct mode_record *record = &stats->modes[id];

	record->db = margin.db;
	record->weight = 1 / MAX(margin.variance, LEAST_VARIANCE);
	record->level = stats->level;
}

/* Its counts say the less, the more the line has changed since. */
static float relevance(const struct statistics *stats, enum mode_id id)
{
	return 1 / (1 + square(stats->level - stats->modes[id].level));
}

static void count_delivery(struct statistics *stats, enum mode_id id, float weak)
{
	struct mode_record *record = &stats->modes[id];
	const float length = frames_of(mode_get(id)->frame_ticks);
	const float lost = MIN(weak * length, MOST_LOST);
	const float keep = relevance(stats, id) * (1 - (length + lost) / DELIVERY_FRAMES);

	record->frames = record->frames * keep + length + lost;
	record->lost = record->lost * keep + lost;
}

static void count_packets(struct statistics *stats, enum mode_id id, int dropped)
{
	const float length = frames_of(mode_get(id)->frame_ticks);
	const float lost = (float)dropped / rate_row(id)->exposure;

	stats->packet_frames = MIN(stats->packet_frames + length, PACKET_FRAMES);
	stats->packets +=
		(lost - (float)(1 + dropped) * stats->packets) * length / stats->packet_frames;
}

static float gain_of(const struct statistics *stats, enum mode_id id)
{
	return stats->signs.classic ? rate_row(id)->suppressed : 0;
}

/* A classic suppressor distorts more than the codec does, unless that is short of bits. */
static float harm_of(const struct statistics *stats, enum mode_id id)
{
	if (!is_wider(id, stats->present) || (stats->signs.classic && !stats->lossy_for))
		return 0;
	return rate_row(id)->harm;
}

static void predict_others(struct statistics *stats, const struct measurement *m)
{
	const float length = frames_of(mode_get(m->mode)->frame_ticks);
	const float quality =
		m->margins[m->mode] + rate_row(m->mode)->need - gain_of(stats, m->mode);

	for (enum mode_id id = 0; id < MODE_COUNT; id++) {
		float *predicted = &stats->modes[id].predicted;
		float db = quality - rate_row(id)->need + gain_of(stats, id);

		if (!isnan(m->margins[id]))
			db = m->margins[id] - harm_of(stats, id) / 3;
		*predicted += (db - *predicted) * length / MIN(stats->run, PREDICTION_FRAMES);
	}
}

bool statistics_is_being_learnt(const struct statistics *stats, enum mode_id id)
{
	if (id == stats->present)
		return stats->signs.classic && stats->widened && stats->run < LEARNING_FRAMES;
	return stats->signs.classic && is_wider(id, stats->present);
}

/* A probe tells of the slower modes of its band too, though less. */
static void observe_others(struct statistics *stats, const struct measurement *m,
			   struct margin seen)
{
	const struct rate_row *row = rate_row(m->mode);

	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		if (id != stats->present && !isnan(m->margins[id]) && !is_wider(id, m->mode) &&
		    rate_row(id)->need < row->need)
			observe(stats, id,
				(struct margin){ seen.db + m->margins[id] - m->margins[m->mode],
						 2 * seen.variance });
}

void statistics_add(struct statistics *stats, const struct measurement *m, bool adopted)
{
	const float length = frames_of(mode_get(m->mode)->frame_ticks);
	struct mode_record *record = &stats->modes[m->mode];
	struct margin seen = { m->margins[m->mode], FRAME_VARIANCE / length };
	const float before = record->db;

	if (adopted && m->mode != stats->present) {
		stats->widened = is_wider(m->mode, stats->present);
		stats->present = m->mode;
		stats->run = 0;
	}
	if (statistics_is_being_learnt(stats, m->mode))
		seen.db = MAX(seen.db, MIN(seen.db + LEARNING_COSTS_DB, LEARNT_MARGIN));
	count_delivery(stats, m->mode,
		       (float)m->weak *
			       (statistics_is_being_learnt(stats, m->mode) ? LEARNING_WEIGHT : 1));
	observe(stats, m->mode, seen);
	stats->band = MAX(stats->band, rate_row(m->mode)->band);
	if (!adopted) {
		observe_others(stats, m, seen);
		return;
	}
	if (m->moved || m->dropped)
		stats->lossy_for = LOSSY_FOR;
	count_packets(stats, m->mode, MIN(m->dropped, MOST_LOST));
	if (statistics_are_settled(stats))
		record->level = stats->level += record->db - before;
	stats->run += length;
	predict_others(stats, m);
	stats->run += (float)m->weak * length;
}

bool statistics_are_settled(const struct statistics *stats)
{
	return stats->run >= SETTLING_FRAMES && !statistics_is_being_learnt(stats, stats->present);
}

void statistics_add_failure(struct statistics *stats, enum mode_id id, int ticks)
{
	/* The more packets are lost, the likelier it is that they were to blame. */
	float weight = frames_of(ticks) * MAX(1 - 4 * stats->packets, 0.2f);

	if (statistics_is_being_learnt(stats, id))
		weight *= LEARNING_WEIGHT;
	stats->modes[id].weight = MIN(stats->modes[id].weight, 1 / FRAME_VARIANCE);
	observe(stats, id, (struct margin){ LOST_MARGIN, FRAME_VARIANCE / weight });
}

void statistics_take_signs(struct statistics *stats, const struct line_signs *signs)
{
	/* The probes so far may have failed for no more than its learning. */
	for (enum mode_id id = 0; signs->classic && !stats->signs.classic && id < MODE_COUNT; id++)
		if (is_wider(id, stats->present))
			stats->modes[id].weight *= LEARNING_WEIGHT;
	stats->signs = *signs;
}

void statistics_age(struct statistics *stats, int ticks)
{
	const float keep = 1 - (float)ticks / (float)CLAMP(stats->age, LEAST_MEMORY, MOST_MEMORY);

	stats->age += ticks;
	stats->lossy_for = MAX(stats->lossy_for - ticks, 0);
	for (enum mode_id id = 0; id < MODE_COUNT; id++) {
		if (stats->modes[id].weight * UNKNOWN <= 1)
			continue;
		stats->modes[id].weight *= keep;
		stats->modes[id].frames *= keep;
		stats->modes[id].lost *= keep;
	}
}

static float delivery(const struct statistics *stats, enum mode_id id, struct margin margin)
{
	const struct mode_record *record = &stats->modes[id];
	const float share = relevance(stats, id);
	float loss;

	if (stats->lossy_for)
		margin.db -= LOSSY_SHARE * harm_of(stats, id);
	margin.db += MIN(gain_of(stats, id), 0);
	loss = (share * record->lost + DELIVERY_PRIOR * failure(id, margin)) /
	       (share * record->frames + DELIVERY_PRIOR);
	return (1 - loss) * (rate_row(id)->band > SAME_BAND * stats->band ? BAND_EXISTS : 1);
}

struct outlook statistics_outlook(const struct statistics *stats, enum mode_id id)
{
	const struct rate_row *row = rate_row(id);
	const struct margin margin = believed_margin(stats, id);
	const struct margin spare = { margin.db - WORTH_TAKING_DB, margin.variance };
	const float doubt = sqrtf(margin.variance);
	/* Only a wide mode foresees enough to risk the harm. */
	const bool leap = row->harm && !is_wide(stats->present);
	struct margin wary = margin;

	/* A known mode that fails is soon left again, and with the same coder nobody hears that. */
	if (id != stats->present && doubt < KNOWN_WITHIN && is_wide(id) == is_wide(stats->present))
		wary.variance = LEAST_VARIANCE;
	else if (id != stats->present)
		wary.db -= (doubt - sqrtf(LEAST_VARIANCE)) / 2;
	return (struct outlook){
		.best = row->speech * (1 - MIN(stats->packets * row->exposure, 0.9f)),
		.delivery = delivery(stats, id, margin),
		.wary_delivery = delivery(stats, id, wary),
		.promise = leap ? 0 : delivery(stats, id, spare),
		.unsuppressed = is_voiced(id) ? 1 : 1 - stats->signs.neural,
		.tried = stats->modes[id].weight > 0,
		.known = doubt < KNOWN_WITHIN,
	};
}

float statistics_harm(const struct statistics *stats, enum mode_id id)
{
	struct margin margin = own_margin(stats, stats->present);
	const float before = failure(stats->present, margin);

	margin.db -= harm_of(stats, id);
	return failure(stats->present, margin) - before;
}
