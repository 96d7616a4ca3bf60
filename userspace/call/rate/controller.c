// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "call/rate/controller.h"
#include "call/rate/request.h"

#define NO_PROBE MODE_COUNT

/* In the table's units of speech. */
#define HYSTERESIS 0.012f
#define CODER_HYSTERESIS 0.04f /* between Opus and Codec2, which sound like two people */
/* A mode is left for a slower one once it has cost this much for a second, or less for longer. */
#define STEP_COST 0.03f
#define GREAT_STEP_COST 0.25f /* to another kind of voice, or a band that must be learnt anew */
#define PROBE_COST 0.04f /* of one that fails, beside the harm in its row */
#define FIRST_PROBE_COST 0.02f /* less what it teaches */

/* Each failed probe is a debt, which multiplies the wait for the next and is paid off in time. */
#define PROBES_APART MS_TO_TICKS(240)
#define SUPPRESSOR_PROBES_APART MS_TO_TICKS(800) /* one may let a short run of them pass */
#define WAIT_PER_DEBT 3.0f
#define MOST_DEBT 4.0f
#define DEBT_PAID_IN SECONDS(20)

#define DEAF_AFTER_FRAMES 9 /* lost in a row, which chance all but never does */
#define DEAF_AFTER_AT_MOST MS_TO_TICKS(1120)
#define FIRST_ROUND_TRIP SECONDS(1) /* until one has been measured */
#define PROVEN_AFTER SECONDS(6) /* a mode that goes silent sooner is to blame for it */
#define REFUSAL_HOLDS SECONDS(2)
#define SHOWN_AFTER MS_TO_TICKS(800) /* of a mode that was not asked for */

static unsigned int available(const struct controller *c)
{
	return c->modes & ~(c->now < c->refused_until ? c->refused : 0);
}

/* The longest that the peer may take to act on a request. */
static int64_t patience(const struct controller *c)
{
	return 2 * c->round_trip + MS_TO_TICKS(500);
}

static void ask_for(struct controller *c, enum mode_id mode)
{
	c->want = mode;
	c->regret = 0;
	c->asked_at = c->wanted_since = c->now;
	c->probe = NO_PROBE;
}

void controller_start(struct controller *c, enum mode_id mode, unsigned int modes)
{
	*c = (struct controller){ .shown = mode, .modes = modes, .round_trip = FIRST_ROUND_TRIP };
	statistics_start(&c->stats, mode);
	ask_for(c, mode);
	controller_keep_waiting(c);
}

void controller_keep_waiting(struct controller *c)
{
	c->deaf_at = c->now + DEAF_AFTER_AT_MOST;
}

static void note_refusal(struct controller *c, unsigned int request)
{
	if (request == REQUEST_FIXED)
		c->refused = MODES_ALL & ~MODE_BIT(c->want);
	else if (request == REQUEST_ONLY_NARROW_RATE)
		c->refused = ~modes_at_rate(NARROW_RATE);
	else if (request == REQUEST_ONLY_MID_RATE)
		c->refused = ~modes_at_rate(LINE_MID_RATE);
	else
		return;
	c->refused_until = c->now + REFUSAL_HOLDS;
}

static void note_answer(struct controller *c)
{
	if (c->asked_at && c->now - c->asked_at < 2 * patience(c))
		c->round_trip = c->now - c->asked_at;
	c->asked_at = 0;
}

static float hysteresis(const struct controller *c, enum mode_id to)
{
	if (to == c->want)
		return 0;
	return is_wide(to) == is_wide(c->want) ? HYSTERESIS : CODER_HYSTERESIS;
}

/* Less the hysteresis, or -1 for a mode that cannot be had. */
static float expected_speech(const struct controller *c, enum mode_id id)
{
	const struct outlook outlook = statistics_outlook(&c->stats, id);

	if (!(available(c) & MODE_BIT(id)))
		return -1;
	return outlook.best * outlook.wary_delivery * outlook.unsuppressed - hysteresis(c, id);
}

/* A probe has lost frames in vain, or a mode had to be left. */
static void owe(struct controller *c, float debt)
{
	c->debt = MIN(c->debt + debt, MOST_DEBT);
	c->rise_at = c->now + (int64_t)(PROBES_APART * powf(WAIT_PER_DEBT, c->debt));
}

/* Debts to a suppressor do not hold back the modes that pass it. */
static bool may_rise(const struct controller *c, enum mode_id id)
{
	return c->now >= c->rise_at || (is_voiced(id) && is_voiced(c->want));
}

static float probe_share_lost(const struct controller *c)
{
	return 1 - (float)(c->probe_frames * mode_get(c->probe)->frame_ticks) /
			   (float)trial_ticks(c->want, c->probe);
}

static void end_probe(struct controller *c)
{
	const bool of_suppressor = is_voiced(c->want) && !is_voiced(c->probe);
	const bool excused = c->debt < 1 && statistics_is_being_learnt(&c->stats, c->probe);
	const float lost = probe_share_lost(c);

	if (!c->probe_frames && !of_suppressor)
		statistics_add_failure(&c->stats, c->probe, MS_TO_TICKS(120));
	c->probe_at = c->now + PROBES_APART;
	if (of_suppressor && c->stats.signs.sightings)
		c->probe_at = c->now + SUPPRESSOR_PROBES_APART;
	if (lost > 0 &&
	    (of_suppressor || expected_speech(c, c->probe) < expected_speech(c, c->want)))
		owe(c, excused ? lost / 2 : lost);
	c->probe = NO_PROBE;
}

static bool is_garbled(const struct controller *c)
{
	return c->sounded > 0;
}

/* Only the peer's fall-back has come through. Mere silence, as of a mute, changes nothing. */
static void recover(struct controller *c, enum mode_id heard)
{
	const int64_t since =
		is_garbled(c) ? MAX(c->wanted_since, c->recovered_at) : c->recovered_at;
	const bool unproven = since && c->deaf_at - since < PROVEN_AFTER;

	c->wanted_since = c->recovered_at = c->rise_at = c->now;
	c->probe_at = MAX(c->probe_at, c->now + c->round_trip);
	if (is_garbled(c) && !unproven) {
		statistics_start(&c->stats, heard);
		c->debt = 0;
	} else if (unproven) {
		statistics_add_failure(&c->stats, c->want, DEAF_AFTER_AT_MOST);
		c->debt = MIN(c->debt + 1, MOST_DEBT);
	}
	if (is_garbled(c) || unproven)
		ask_for(c, c->stats.present = heard);
}

void controller_hear(struct controller *c, const struct measurement *frame, unsigned int request)
{
	const int length = mode_get(frame->mode)->frame_ticks;
	const int gap = (frame->weak + frame->dropped) * length;
	struct measurement m = *frame;

	note_refusal(c, request);
	if (c->deaf && m.mode != c->want)
		recover(c, m.mode);
	/* Silence is no fault of the mode, and other gaps may hold frames of another. */
	if ((c->deaf && !is_garbled(c)) || m.mode != c->latest || c->probe != NO_PROBE)
		m.weak = m.dropped = 0;
	c->deaf = false;
	c->sounded = 0;
	c->unasked_for = m.mode == c->want ? 0 : (m.mode == c->latest) * c->unasked_for + length;
	if (m.mode == c->want || c->unasked_for > SHOWN_AFTER)
		c->shown = m.mode;
	c->latest = m.mode;
	c->fresh = true;
	statistics_add(&c->stats, &m, m.mode == c->shown);

	c->deaf_at = c->now + DEAF_AFTER_AT_MOST;
	if (m.mode == c->want && (statistics_are_settled(&c->stats) || !c->stats.signs.classic))
		c->deaf_at = c->now + MIN(DEAF_AFTER_FRAMES * length, DEAF_AFTER_AT_MOST);
	if (m.mode == (c->probe != NO_PROBE ? c->probe : c->want))
		note_answer(c);
	if (c->probe == NO_PROBE)
		return;
	c->probe_frames += m.mode == c->probe;
	if (m.mode == c->probe ? probe_share_lost(c) <= 0 :
				 c->probe_frames || gap >= trial_ticks(c->want, c->probe))
		end_probe(c);
}

/* What a probe is expected to gain over speech of @present quality. */
static float probe_worth(const struct controller *c, enum mode_id id, float present)
{
	const struct outlook outlook = statistics_outlook(&c->stats, id);
	const float cost = (outlook.tried ? PROBE_COST : FIRST_PROBE_COST) +
			   present * statistics_harm(&c->stats, id);

	if (!(available(c) & MODE_BIT(id)) || rate_row(id)->speech <= rate_row(c->want)->speech ||
	    !may_rise(c, id) || (outlook.known && outlook.unsuppressed > 0.9f))
		return 0;
	return outlook.promise * (outlook.best - present - hysteresis(c, id)) -
	       (1 - outlook.delivery) * cost;
}

/* The mode for which @value is highest, if that is above @least; otherwise MODE_COUNT. */
static enum mode_id highest(const float *value, float least)
{
	enum mode_id best = MODE_COUNT;

	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		if (value[id] > (best == MODE_COUNT ? least : value[best]))
			best = id;
	return best;
}

static float step_cost(const struct controller *c, enum mode_id to)
{
	const bool relearns =
		c->stats.signs.classic && rate_row(to)->band != rate_row(c->want)->band;

	return relearns || mode_get(to)->family != mode_get(c->want)->family ? GREAT_STEP_COST :
									       STEP_COST;
}

static void decide(struct controller *c)
{
	const bool arrived = c->latest == c->want;
	const bool settled = arrived ? statistics_are_settled(&c->stats) :
				       c->now - c->wanted_since > patience(c);
	const float seconds = (float)MIN(c->now - c->decided_at, SECONDS(1)) / SECONDS(1);
	float speech[MODE_COUNT], worth[MODE_COUNT];
	enum mode_id best;

	c->decided_at = c->now;
	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		speech[id] = expected_speech(c, id);
	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		if (id != c->want && speech[c->want] >= 0 &&
		    (rate_row(id)->speech > rate_row(c->want)->speech ? !may_rise(c, id) :
									!settled))
			speech[id] = -1;
	best = highest(speech, speech[c->want]);
	if (best == MODE_COUNT) {
		c->regret -= MIN(c->regret, 3 * HYSTERESIS * seconds);
	} else if (rate_row(best)->speech > rate_row(c->want)->speech || !arrived) {
		ask_for(c, best);
		return;
	} else {
		c->regret += (speech[best] + hysteresis(c, best) - speech[c->want]) * seconds;
		if (c->regret < step_cost(c, best) && speech[c->want] >= 0)
			return;
		owe(c, 1);
		ask_for(c, best);
		return;
	}
	if (c->now < c->probe_at || !arrived || !settled || c->stats.signs.unsettled)
		return;
	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		worth[id] = probe_worth(c, id, statistics_outlook(&c->stats, c->want).best);
	c->probe = highest(worth, 0);
	if (c->probe == NO_PROBE)
		return;
	/* The sturdiest plain mode fails for nothing but a suppressor. */
	if (is_voiced(c->want) && !is_voiced(c->probe) && c->stats.signs.neural > 0.1f)
		c->probe = sturdiest_mode(c->modes & ~MODES_VOICED);
	c->probe_frames = 0;
	c->asked_at = c->probe_at = c->now;
}

/* It is removing the signal at this moment, and the peer need not find that out by falling back. */
static void heed_suppressor(struct controller *c)
{
	owe(c, MAX(MOST_DEBT - 1 - c->debt, 1));
	if (is_voiced(c->want) || !(available(c) & MODES_VOICED))
		return;
	ask_for(c, sturdiest_mode(available(c) & MODES_VOICED));
	c->deaf = false;
	c->deaf_at = c->now + patience(c);
}

void controller_tick(struct controller *c, const struct line_signs *signs, bool unheard)
{
	const bool sighted = signs->sightings != c->stats.signs.sightings;
	const int excused = c->probe == NO_PROBE ? 0 : trial_ticks(c->want, c->probe);

	c->now += CALL_BLOCK_TICKS;
	statistics_take_signs(&c->stats, signs);
	if (sighted && c->stats.run > 0)
		heed_suppressor(c);
	/* The peer keeps to the sturdiest modes meanwhile, which is no fault of the wanted one. */
	if (signs->unsettled)
		c->wanted_since = c->now;
	c->debt = MAX(c->debt - (float)CALL_BLOCK_TICKS / DEBT_PAID_IN, 0);
	if (!c->deaf)
		statistics_age(&c->stats, CALL_BLOCK_TICKS);
	c->deaf |= c->now >= c->deaf_at + excused;
	c->sounded += signs->sounding ? CALL_BLOCK_TICKS : -CALL_BLOCK_TICKS;
	if (c->probe != NO_PROBE && (c->deaf || unheard || !(available(c) & MODE_BIT(c->probe)) ||
				     c->now - c->probe_at > patience(c) + excused)) {
		c->probe = NO_PROBE;
		c->probe_at = c->now + PROBES_APART;
	}
	if (unheard)
		c->probe_at = MAX(c->probe_at, c->now + PROBES_APART);
	if (c->fresh && c->stats.run > 0 && c->probe == NO_PROBE)
		decide(c);
	c->fresh = false;
}

unsigned int controller_request(const struct controller *c)
{
	if (c->deaf)
		return REQUEST_DEAF;
	return c->probe != NO_PROBE ? REQUEST_TRIAL | c->probe : c->want;
}

bool controller_is_probing(const struct controller *c)
{
	return c->probe != NO_PROBE;
}
