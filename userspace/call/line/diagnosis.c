// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/line/diagnosis.h"
#include "base/ticks.h"

/* Of frames. The first counts only beside the sign of a cause. */
#define SOME_LOSS_PERCENT 2
#define MUCH_LOSS_PERCENT 10
/* A call that is not yet secure is in trouble once a signal has been heard for this long. */
#define SIGNAL_AT_LEAST MS_TO_TICKS(500)
#define SIGNAL_IN_VAIN SECONDS(2)
#define MUTED_AFTER MS_TO_TICKS(1500) /* of a far end that says that it hears nothing */

/* For how long a cause must be the likeliest, before it is named. */
static int64_t patience(enum line_trouble trouble)
{
	switch (trouble) {
	case TROUBLE_NONE:
		return SECONDS(6);
	case TROUBLE_SUPPRESSOR: /* `auto` may pass through a voiced mode */
	case TROUBLE_ECHO: /* the canceller may yet remove it */
		return SECONDS(4);
	case TROUBLE_POOR:
		return SECONDS(3);
	case TROUBLE_UNHEARD:
		return MS_TO_TICKS(1500);
	default:
		return MS_TO_TICKS(500);
	}
}

static void suspect(struct finding *finding, enum line_trouble trouble)
{
	if (trouble != finding->suspected)
		finding->suspected_for = 0;
	finding->suspected = trouble;
	if (finding->suspected_for < patience(trouble))
		finding->suspected_for += CALL_BLOCK_TICKS;
	else
		finding->shown = trouble;
}

/* The more particular a sign is, the earlier it comes. */
static enum line_trouble cause(const struct monitor *monitor, const struct call_line *line)
{
	if (line->echoed)
		return TROUBLE_ECHO;
	if (line->clipped)
		return TROUBLE_CLIPPING;
	if (monitor_has_seen(monitor, DROPOUT_CLAMP))
		return TROUBLE_CANCELLER;
	if (line->gated)
		return TROUBLE_GATE;
	return monitor_has_seen(monitor, DROPOUT_FADE) ? TROUBLE_SUPPRESSOR : TROUBLE_NONE;
}

static enum line_trouble while_calling(struct diagnosis *diagnosis, const struct call_line *line,
				       enum line_trouble seen, bool unheard)
{
	const int change = line->carrier ? CALL_BLOCK_TICKS : -CALL_BLOCK_TICKS / 8;

	diagnosis->signal_for = CLAMP(diagnosis->signal_for + change, 0, 2 * SIGNAL_IN_VAIN);
	/* Someone who merely talks leaves dropouts of every kind. */
	if (diagnosis->signal_for < SIGNAL_AT_LEAST)
		return line->echoed ? TROUBLE_ECHO : TROUBLE_NONE;
	if (seen)
		return seen;
	return diagnosis->signal_for >= SIGNAL_IN_VAIN && !unheard ? TROUBLE_POOR : TROUBLE_NONE;
}

static enum line_trouble while_keyed(const struct call_line *line, enum line_trouble seen,
				     const struct symptoms *symptoms)
{
	if (seen && line->loss_percent >= SOME_LOSS_PERCENT)
		return seen;
	if (symptoms->rx_voiced)
		return TROUBLE_SUPPRESSOR;
	if (line->carrier && (line->loss_percent >= MUCH_LOSS_PERCENT || symptoms->rx_narrow))
		return TROUBLE_POOR;
	return TROUBLE_NONE;
}

void diagnosis_update(struct diagnosis *diagnosis, const struct monitor *monitor,
		      const struct call_line *line, const struct symptoms *symptoms)
{
	const enum line_trouble seen = cause(monitor, line);

	/* What held up the start is over once it is done. A mismatch is cause enough. */
	if (symptoms->keyed != diagnosis->keyed || symptoms->mismatched)
		*diagnosis = (struct diagnosis){ .keyed = symptoms->keyed };
	suspect(&diagnosis->rx, symptoms->keyed ?
					while_keyed(line, seen, symptoms) :
					while_calling(diagnosis, line, seen, symptoms->unheard));
	if (symptoms->far_muted)
		diagnosis->rx = (struct finding){ 0 };
	/* A handshake has got through, so the likeliest cause is the person's own wish. */
	if (symptoms->keyed && symptoms->unheard)
		diagnosis->unheard_for =
			MIN(diagnosis->unheard_for + CALL_BLOCK_TICKS, MUTED_AFTER);
	else
		diagnosis->unheard_for = 0;
	diagnosis->near_muted = diagnosis->unheard_for == MUTED_AFTER;
	if (symptoms->unheard && !symptoms->keyed)
		suspect(&diagnosis->tx, TROUBLE_UNHEARD);
	else
		suspect(&diagnosis->tx, symptoms->tx_voiced ? TROUBLE_SUPPRESSOR : TROUBLE_NONE);
}
