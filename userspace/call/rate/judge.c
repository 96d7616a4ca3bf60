// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A climb is a chain of trials, each chosen by what the last one measured. When there is nothing
 * more to try, the best that passed is asked for.
 */
#include "call/rate/judge.h"
#include "call/rate/limits.h"

static bool is_voiced(enum mode_id mode)
{
	return MODES_VOICED & MODE_BIT(mode);
}

static bool is_wide(enum mode_id mode)
{
	return MODES_WIDE & MODE_BIT(mode);
}

static bool is_full(enum mode_id mode)
{
	return mode_get(mode)->least_rate == LINE_MAX_RATE;
}

static void ask_for(struct judge *judge, enum mode_id mode, bool climbed)
{
	if (is_voiced(mode) && !is_voiced(judge->want))
		suppression_begin(&judge->suppression, judge->now);
	judge->want = mode;
	judge->wanted_at = judge->now;
	judge->arrived = false;
	judge->trial.mode = judge->passed.mode = judge->sounding.mode = PROSPECT_NONE;
	judge->tried &= ~MODE_BIT(mode);
	record_enter(&judge->record, judge->now, mode, climbed);
}

void judge_start(struct judge *judge, enum mode_id mode, unsigned int modes)
{
	*judge = (struct judge){ .shown = mode, .deaf_at = FIRST_DEAF_AFTER, .modes = modes };
	/* The link knows the line from the handshake, which in any slower mode is long. */
	judge->run_mode = mode;
	judge->run = mode == MODE_3200 ? 0 : FIRST_FRAMES;
	ask_for(judge, mode, false);
}

void judge_set_modes(struct judge *judge, unsigned int modes)
{
	if (modes != judge->modes)
		record_unsettle(&judge->record, judge->now);
	judge->modes = modes;
	if (!(modes & MODE_BIT(judge->want)))
		ask_for(judge, MODE_3200, false);
}

static unsigned int available(const struct judge *judge)
{
	return judge->modes & ~(judge->now < judge->refused_until ? judge->refused : 0);
}

static void note_refusal(struct judge *judge, unsigned int request)
{
	if (request == REQUEST_FIXED)
		judge->refused = MODES_ALL;
	else if (request == REQUEST_ONLY_NARROW_RATE)
		judge->refused = ~modes_at_rate(NARROW_RATE);
	else if (request == REQUEST_ONLY_MID_RATE)
		judge->refused = ~modes_at_rate(LINE_MID_RATE);
	else
		return;
	judge->refused_until =
		judge->now + (judge->now < SETTLE_WITHIN ? REFUSAL_HOLDS_AT_FIRST : REFUSAL_HOLDS);
}

static void stop_trial(struct judge *judge)
{
	judge->trial.mode = PROSPECT_NONE;
	judge->trial.at = judge->now;
}

/* What the climb has reached so far. */
static const struct sounding *best(const struct judge *judge)
{
	return judge->passed.mode != PROSPECT_NONE ? &judge->passed : &judge->sounding;
}

static int losses(const struct judge *judge)
{
	return judge->now < judge->lossy_until ? judge->losses : 0;
}

static void note_losses(struct judge *judge, int frames)
{
	judge->losses = MIN(losses(judge) + frames, LOSSES_TO_VOICE);
	judge->lossy_until = judge->now + LOSSY_FOR;
}

/* Lost packets spoil a trial of any mode, but hardly all of a long one. */
static bool is_doubtful(const struct judge *judge, enum mode_id mode, bool ample, int lost)
{
	const struct sounding *base = best(judge);

	if (base->mode == MODE_3200 && base->margins[MODE_3200] < MARGIN_TO_REPEAT)
		return ample && lost > 1 && !judge->trial.repeats;
	/* Two frames are a poor measure, and where both came, two more should cost nothing. */
	if (mode == MODE_2400 && !ample && !lost)
		return !judge->trial.repeats;
	/* It gets no later trial, once 9600 has been adopted. */
	if (mode == MODE_12000 && !ample && judge->trial.frames && !judge->trial.repeats)
		return judge->trial.sounding.margins[mode] >= 0;
	if (ample)
		return lost > 1 || (lost && judge->trial.sounding.margins[mode] < MARGIN_THIN);
	return !judge->trial.frames && !trial_lead(mode) && losses(judge) > 1;
}

static void conclude_probe(struct judge *judge, enum mode_id mode, bool arrived)
{
	if (!suppression_judge(&judge->suppression, judge->now, &judge->sounding,
			       arrived ? &judge->trial.sounding : NULL))
		return;
	if (judge->suppression.proven)
		record_unsettle(&judge->record, judge->now);
	ask_for(judge, mode, true);
}

static int margin_needed(const struct judge *judge, enum mode_id mode)
{
	return prospect_margin_needed(best(judge), mode) +
	       record_extra_margin(&judge->record, judge->now, mode);
}

static void take_next_best(struct judge *judge)
{
	const enum mode_id mode = prospect_next_best(best(judge), &judge->trial.sounding);

	if (mode != PROSPECT_NONE &&
	    (available(judge) & record_open(&judge->record, judge->now, 0) & MODE_BIT(mode)))
		ask_for(judge, mode, true);
}

static void conclude_trial(struct judge *judge)
{
	struct trial *trial = &judge->trial;
	const enum mode_id mode = trial->mode;
	const int missing = MAX(trial->length - trial->frames, 0);
	const int lost = MAX(missing - trial_lead(mode) / mode_get(mode)->frame_ticks, 0);
	const int margin = trial->sounding.margins[mode];
	/* A lead that was lost must not hide a mode that only just works. */
	const bool ample = trial->frames && margin >= margin_needed(judge, mode) &&
			   (missing <= lost + 1 || margin >= MARGIN_TO_ADOPT);

	stop_trial(judge);
	/* The peer no longer refuses, so its rate has changed. */
	if (judge->refused & MODE_BIT(mode)) {
		judge->refused = 0;
		record_unsettle(&judge->record, judge->now);
	}
	if (is_voiced(judge->want) && !is_voiced(mode)) {
		conclude_probe(judge, mode, ample && !lost);
		return;
	}
	if (traits_rule_out(&judge->traits, judge->now) & MODE_BIT(mode))
		return;
	if (mode == MODE_6000 && !trial->frames)
		traits_note_lost_trial(&judge->traits);
	if (is_doubtful(judge, mode, ample, lost) && trial->repeats++ < TRIAL_REPEATS)
		return;
	trial->repeats = 0;
	if (ample && lost <= 1) {
		judge->passed = trial->sounding;
		record_success(&judge->record, judge->now, mode, margin);
	} else {
		record_failure(&judge->record, judge->now, mode,
			       &(const struct record_trial){ trial->frames, missing });
		if (trial->frames)
			take_next_best(judge);
	}
}

/* A gap that is shorter than the trial, and comes before any frame of it, has another cause. */
static bool ends_trial(const struct judge *judge, const struct judged_frame *frame)
{
	const int tried = mode_get(judge->trial.mode)->frame_ticks;
	const int present = mode_get(frame->mode)->frame_ticks;

	return judge->trial.frames || frame->lost_before * present >= judge->trial.length * tried;
}

static void count_frame(struct judge *judge, int lost_before)
{
	/* A trial may be judged before its last frames are due. */
	if (judge->trial.mode == PROSPECT_NONE && judge->now - judge->trial.at < BETWEEN_TRIALS)
		lost_before = 0;
	if (lost_before)
		note_losses(judge, lost_before);
	if (!judge->signs.canceller)
		record_frame(&judge->record, judge->now, &judge->sounding, lost_before);
}

/* Of the present one, or of one that was given up too soon. */
static bool belongs_to_trial(const struct judge *judge, enum mode_id mode)
{
	return mode != judge->want && mode != judge->shown && (judge->tried & MODE_BIT(mode)) &&
	       judge->now - judge->trial.at <= TRIAL_WITHIN;
}

void judge_hear(struct judge *judge, const struct judged_frame *frame)
{
	const int longest =
		MAX(mode_get(frame->mode)->frame_ticks, mode_get(judge->want)->frame_ticks);

	judge->deaf_at = judge->now + MIN(DEAF_AFTER_FRAMES * longest, DEAF_AFTER_AT_MOST);
	note_refusal(judge, frame->request);
	if (judge->deaf) {
		judge->deaf = false;
		judge->tried = 0;
		if (!is_wide(frame->mode))
			traits_forget_suppressor(&judge->traits);
		note_losses(judge, DEAF_AFTER_FRAMES);
		/* The peer must first learn which of its fall-backs got through. */
		judge->trials_from = judge->now + FALL_BACK_TURN;
		/* Or it had yet to fall back, or it was its canceller that let go. */
		if (!judge->signs.canceller && !is_wide(frame->mode))
			ask_for(judge, frame->mode, false);
	}
	if (belongs_to_trial(judge, frame->mode)) {
		judge->trial.frames += frame->mode == judge->trial.mode;
		return;
	}

	judge->excursion = frame->request == REQUEST_DEAF ?
				   MIN(judge->excursion + longest, 2 * FALL_BACK_TURN) :
				   0;
	if (frame->mode == judge->want || !judge->excursion || judge->excursion > FALL_BACK_TURN)
		judge->shown = frame->mode;
	if (judge->trial.mode != PROSPECT_NONE && ends_trial(judge, frame))
		conclude_trial(judge);
	else if (judge->arrived && judge->sounding.mode == frame->mode)
		count_frame(judge, frame->lost_before);
	judge->arrived = frame->mode == judge->want;
	if (judge->arrived)
		judge->wanted_at = judge->now;
}

void judge_measure(struct judge *judge, const struct sounding *sounding)
{
	const bool was_suppressed = judge->traits.suppressed;
	struct sounding latest = *sounding;

	judge->run = sounding->mode == judge->run_mode ? MIN(judge->run + 1, FIRST_FRAMES) : 1;
	judge->run_mode = sounding->mode;
	judge->wide_run = is_wide(sounding->mode) ? MIN(judge->wide_run + 1, FIRST_FRAMES) : 0;
	traits_note(&judge->traits, judge->now, sounding->mode, &sounding->quality, judge->tried);
	if (was_suppressed && !judge->traits.suppressed)
		record_forget(&judge->record, judge->now);
	latest.frames = judge->run;
	latest.wide_frames = judge->wide_run;
	latest.suppressed = judge->traits.suppressed;
	latest.browser = judge->traits.browser;
	if (sounding->mode == judge->want)
		judge->sounding = latest;
	if (sounding->mode == judge->trial.mode)
		judge->trial.sounding = latest;
	if (sounding->mode == judge->trial.mode && judge->trial.frames >= judge->trial.length)
		conclude_trial(judge);
}

static void start_trial(struct judge *judge, enum mode_id mode)
{
	struct trial *trial = &judge->trial;

	if (judge->now < judge->trials_from ||
	    (mode == trial->sounding.mode && judge->now - trial->at < BETWEEN_TRIALS))
		return;
	trial->mode = mode;
	trial->at = judge->now;
	trial->length = trial_ticks(judge->want, mode) / mode_get(mode)->frame_ticks;
	trial->frames = 0;
	trial->sounding = (struct sounding){ .mode = mode };
	judge->tried |= MODE_BIT(mode);
}

/*
 * Modes that are adopted before the climb goes on. From a slower one than 3200, a wide trial lasts
 * and may lose a longer frame. A suppressor must first get used to the whole band.
 */
static bool is_landing(const struct judge *judge, enum mode_id mode)
{
	return mode == MODE_3200 || mode == MODE_7200_FULL ||
	       (judge->traits.suppressed && is_full(mode) && !is_full(judge->want));
}

static unsigned int suitable(const struct judge *judge)
{
	unsigned int modes = available(judge) & ~traits_rule_out(&judge->traits, judge->now);

	/* The canceller takes the far end's pilots for an echo of ours, which leaves some 20 dB. */
	if (judge->signs.sidetone)
		modes &= ~MODE_BIT(MODE_12000_NARROW);
	/* After another full-band mode, Opus may be turning to its coder for speech for seconds. */
	if (is_full(judge->want))
		modes &= ~MODE_BIT(MODE_12000);
	return modes;
}

static void climb(struct judge *judge)
{
	const bool has_passed = judge->passed.mode != PROSPECT_NONE;
	const unsigned int open =
		suitable(judge) & record_open(&judge->record, judge->now, judge->refused);
	const enum mode_id next = prospect_better(best(judge), open);

	if (has_passed && (next == PROSPECT_NONE || is_landing(judge, judge->passed.mode))) {
		ask_for(judge, judge->passed.mode, true);
	} else if (next == PROSPECT_NONE) {
		return;
	} else if (prospect_is_sure(next) && record_is_clean(&judge->record, judge->now, next)) {
		ask_for(judge, next, true);
	} else {
		start_trial(judge, next);
	}
}

/* Where frames are lost and the level fades, a slower plain mode is no remedy. */
static bool needs_voiced(const struct judge *judge)
{
	return judge->signs.fading && losses(judge) >= LOSSES_TO_VOICE &&
	       (MODES_BASIC & MODE_BIT(judge->want)) &&
	       (available(judge) & MODE_BIT(MODE_700_VOICED));
}

static void flee_suppressor(struct judge *judge)
{
	judge->suppression.proven = true;
	record_unsettle(&judge->record, judge->now);
	ask_for(judge, MODE_700_VOICED, false);
	suppression_see(&judge->suppression, judge->now);
}

/* For a mode that was adopted before the line's traits ruled it out, and now loses frames. */
static enum mode_id way_out(const struct judge *judge)
{
	const enum mode_id other = traits_substitute(&judge->traits, judge->now);

	if (!(traits_rule_out(&judge->traits, judge->now) & MODE_BIT(judge->want)) ||
	    losses(judge) < 2 || !record_may_change(&judge->record, judge->now))
		return PROSPECT_NONE;
	return available(judge) & MODE_BIT(other) ? other : PROSPECT_NONE;
}

static enum mode_id probe(const struct judge *judge)
{
	enum mode_id plain;

	if (!is_voiced(judge->want) || judge->passed.mode != PROSPECT_NONE)
		return PROSPECT_NONE;
	plain = suppression_probe(&judge->suppression, judge->now, &judge->sounding);
	if (!judge->suppression.proven && !record_may_change(&judge->record, judge->now))
		return PROSPECT_NONE;
	return available(judge) & MODE_BIT(plain) ? plain : PROSPECT_NONE;
}

static void decide(struct judge *judge)
{
	const enum mode_id safer =
		record_retreat(&judge->record, judge->now, &judge->sounding, suitable(judge));
	const enum mode_id plain = probe(judge), substitute = way_out(judge);

	if (needs_voiced(judge)) {
		flee_suppressor(judge);
	} else if (substitute != PROSPECT_NONE) {
		ask_for(judge, substitute, false);
	} else if (safer != PROSPECT_NONE) {
		ask_for(judge, safer, false);
	} else if (plain != PROSPECT_NONE) {
		start_trial(judge, plain);
	} else {
		climb(judge);
	}
}

static void watch_trial(struct judge *judge)
{
	if (!(available(judge) & MODE_BIT(judge->trial.mode)))
		stop_trial(judge);
	else if (judge->now - judge->trial.at >= TRIAL_WITHIN)
		conclude_trial(judge);
}

static bool is_silent(const struct judge *judge)
{
	const enum mode_id tried = judge->trial.mode;
	const int excused = tried == PROSPECT_NONE ?
				    0 :
				    (judge->trial.length + 1) * mode_get(tried)->frame_ticks;

	return judge->now >= judge->deaf_at + excused;
}

/* The steady plain signal with which a canceller is met is the first that a suppressor removes. */
static void heed_fade(struct judge *judge)
{
	if (judge->signs.canceller && judge->signs.faded && !is_voiced(judge->want) &&
	    (judge->modes & MODE_BIT(MODE_700_VOICED)))
		flee_suppressor(judge);
}

void judge_tick(struct judge *judge, int ticks, bool unheard)
{
	if (!judge->now && is_voiced(judge->want) && (judge->signs.fading || judge->signs.vanished))
		suppression_see(&judge->suppression, 0);
	judge->now += ticks;
	judge->suppression.proven |= is_voiced(judge->want) && judge->signs.faded;
	judge->traits.browser |= judge->signs.canceller;
	if (judge->signs.canceller)
		record_unsettle(&judge->record, judge->now);
	if (judge->deaf)
		return;
	if (is_silent(judge)) {
		judge->deaf = true;
		record_silence(&judge->record, judge->now, judge->want);
		stop_trial(judge);
	} else if (unheard || judge->signs.canceller) {
		judge->wanted_at = judge->now;
		if (judge->trial.mode != PROSPECT_NONE)
			stop_trial(judge);
		heed_fade(judge);
	} else if (judge->trial.mode != PROSPECT_NONE) {
		watch_trial(judge);
	} else if (judge->arrived && judge->sounding.mode == judge->want) {
		decide(judge);
	} else if (judge->now - judge->wanted_at >= FOLLOW_AFTER ||
		   (!(available(judge) & MODE_BIT(judge->want)) && judge->shown != judge->want)) {
		ask_for(judge, judge->shown, false);
	}
}

unsigned int judge_request(const struct judge *judge)
{
	if (judge->deaf)
		return REQUEST_DEAF;
	if (judge->trial.mode != PROSPECT_NONE)
		return REQUEST_TRIAL | judge->trial.mode;
	return judge->want;
}

bool judge_has_a_say(const struct judge *judge)
{
	return available(judge);
}
