// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/rate/adapt.h"
#include "call/rate/limits.h"

static unsigned int can_send(const struct adapt *adapt)
{
	return (adapt->terms.modes | MODES_PAPER) & modes_at_rate(adapt->out_rate);
}

/* A mode that the peer or the line's rate rules out gives way to `auto`, as long as they do. */
static bool is_chosen(const struct adapt *adapt)
{
	return adapt->terms.mode < MODE_COUNT && (can_send(adapt) & MODE_BIT(adapt->terms.mode));
}

/* While our program's echo canceller distorts, `auto` sends only the most robust modes. */
static enum mode_id bearable(const struct adapt *adapt, enum mode_id mode)
{
	if (!adapt->judge.signs.canceller)
		return mode;
	/* A program that has a suppressor at the far end most likely has one here. */
	if (adapt->judge.signs.faded || adapt->obey.fallen_for)
		return MODE_700_VOICED;
	return MODES_VOICED & MODE_BIT(mode) ? MODE_700_VOICED : MODE_700;
}

void adapt_set_rates(struct adapt *adapt, int in_rate, int out_rate)
{
	adapt->in_rate = in_rate;
	adapt->out_rate = out_rate;
	judge_set_modes(&adapt->judge, adapt->terms.modes & modes_at_rate(in_rate));
}

void adapt_start(struct adapt *adapt, const struct adapt_terms *terms)
{
	adapt->terms = *terms;
	adapt->climbed_for = 0;
	judge_start(&adapt->judge, terms->first_heard,
		    terms->modes & modes_at_rate(adapt->in_rate));
	obey_start(&adapt->obey, terms->first_sent);
}

void adapt_hear(struct adapt *adapt, enum mode_id mode, unsigned int control, int lost_before)
{
	adapt->heard = mode;
	if (mode_get(mode)->paper)
		return;
	obey_hear(&adapt->obey, control);
	judge_hear(&adapt->judge, &(const struct judged_frame){ mode, control, lost_before });
}

void adapt_measure(struct adapt *adapt, const struct sounding *sounding)
{
	adapt->advised = sounding->quality.best_mode;
	if (!mode_get(sounding->mode)->paper)
		judge_measure(&adapt->judge, sounding);
}

void adapt_tick(struct adapt *adapt, int ticks, struct line_signs signs)
{
	/* The far end has then seen our signal fade, and most likely has the same program. */
	signs.faded |= signs.canceller && (MODES_VOICED & MODE_BIT(adapt->obey.mode));
	adapt->judge.signs = signs;
	if (adapt->terms.modes)
		judge_tick(&adapt->judge, ticks, adapt->obey.peer_deaf);
}

enum mode_id adapt_next(struct adapt *adapt, unsigned int *control)
{
	enum mode_id mode;

	*control = obey_answer(&adapt->obey, judge_request(&adapt->judge), adapt->out_rate,
			       is_chosen(adapt) || adapt->judge.signs.canceller);
	if (is_chosen(adapt))
		return adapt->terms.mode;
	mode = bearable(adapt, obey_next(&adapt->obey, can_send(adapt), adapt->judge.deaf));
	if (adapt_is_climbing(adapt, mode))
		adapt->climbed_for += mode_get(mode)->frame_ticks;
	return mode;
}

bool adapt_is_climbing(const struct adapt *adapt, enum mode_id mode)
{
	return (mode == MODE_6000 || mode == MODE_7200) && adapt->climbed_for < STEADY_FOR &&
	       !is_chosen(adapt) && (can_send(adapt) & MODE_BIT(MODE_9600));
}

enum mode_id adapt_tx_mode(const struct adapt *adapt)
{
	if (is_chosen(adapt))
		return adapt->terms.mode;
	return bearable(adapt, obey_shown(&adapt->obey));
}

enum mode_id adapt_rx_mode(const struct adapt *adapt)
{
	return adapt->terms.modes ? adapt->judge.shown : adapt->heard;
}

void adapt_get_symptoms(const struct adapt *adapt, struct symptoms *symptoms)
{
	symptoms->rx_narrow = adapt->heard == MODE_700 && adapt->advised == MODE_700;
	symptoms->unheard |= adapt->obey.peer_deaf;
	symptoms->rx_voiced = judge_has_a_say(&adapt->judge) &&
			      (!adapt->judge.signs.canceller || adapt->judge.signs.faded) &&
			      (MODES_VOICED & MODE_BIT(adapt->judge.shown));
	symptoms->tx_voiced = !is_chosen(adapt) && (MODES_VOICED & MODE_BIT(adapt->obey.mode));
}
