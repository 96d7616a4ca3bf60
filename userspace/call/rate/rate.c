// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/rate/rate.h"

static unsigned int can_send(const struct rate *rate)
{
	return (rate->terms.modes | MODES_PAPER) & modes_at_rate(rate->out_rate);
}

/* A mode that the peer or the line's rate rules out gives way to `auto`, as long as they do. */
static bool is_fixed(const struct rate *rate)
{
	return rate->terms.mode < MODE_COUNT && (can_send(rate) & MODE_BIT(rate->terms.mode));
}

/* While our program's echo canceller distorts, `auto` sends only the sturdiest modes. */
static enum mode_id bearable(const struct rate *rate, enum mode_id mode)
{
	const struct line_signs *signs = &rate->controller.stats.signs;
	/* A program that has a suppressor at the far end most likely has one here. */
	const bool voiced = is_voiced(mode) || signs->neural > 0.1f || rate->sender.fallen_for;

	if (!signs->unsettled)
		return mode;
	return sturdiest_mode(MODES_NUMBERED & (voiced ? MODES_VOICED : ~MODES_VOICED));
}

void rate_set_line_rates(struct rate *rate, int in_rate, int out_rate)
{
	rate->in_rate = in_rate;
	rate->out_rate = out_rate;
	rate->controller.modes = rate->terms.modes & modes_at_rate(in_rate);
}

void rate_start(struct rate *rate, const struct rate_terms *terms)
{
	rate->terms = *terms;
	controller_start(&rate->controller, terms->first_heard,
			 terms->modes & modes_at_rate(rate->in_rate));
	sender_start(&rate->sender, terms->first_sent);
}

void rate_hear(struct rate *rate, const struct measurement *frame, unsigned int request)
{
	rate->heard = frame->mode;
	if (!rate->terms.modes)
		return;
	sender_hear(&rate->sender, request);
	controller_hear(&rate->controller, frame, request);
}

void rate_tick(struct rate *rate, const struct line_signs *signs)
{
	if (!rate->terms.modes)
		return;
	controller_tick(&rate->controller, signs, rate->sender.peer_deaf);
	sender_tick(&rate->sender, rate->controller.deaf, signs);
}

enum mode_id rate_next(struct rate *rate, unsigned int *request)
{
	*request =
		sender_answer(&rate->sender, controller_request(&rate->controller), rate->out_rate,
			      is_fixed(rate) || rate->controller.stats.signs.unsettled);
	if (is_fixed(rate))
		return rate->terms.mode;
	return bearable(rate, sender_next(&rate->sender, can_send(rate)));
}

enum mode_id rate_tx_mode(const struct rate *rate)
{
	return is_fixed(rate) ? (enum mode_id)rate->terms.mode :
				bearable(rate, sender_shown(&rate->sender));
}

enum mode_id rate_rx_mode(const struct rate *rate)
{
	return rate->terms.modes ? rate->controller.shown : rate->heard;
}

void rate_get_symptoms(const struct rate *rate, struct symptoms *symptoms)
{
	const struct controller *c = &rate->controller;
	const bool chosen = c->shown == c->want && !c->stats.signs.unsettled && rate->terms.modes;

	symptoms->unheard |= rate->sender.peer_deaf;
	symptoms->rx_narrow = chosen && c->want == sturdiest_mode(c->modes);
	symptoms->rx_voiced = is_voiced(c->shown) && is_voiced(c->want);
	symptoms->tx_voiced = !is_fixed(rate) && is_voiced(rate->sender.mode);
}
