// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/prospect.h"
#include "call/mode_limits.h"

/*
 * A narrow mode tells nothing of the band above it, but a codec that distorts mode 3200 by more than
 * this has no bits for a wide mode, nor by the second for one inside the telephone's band.
 */
#define WIDE_SNR DB_Q8(45)
#define DENSE_SNR DB_Q8(170)
/* In a slower mode, this much promises 3200. */
#define FAST_SNR DB_Q8(70)
#define MODES_DENSE (MODES_WIDE & modes_at_rate(NARROW_RATE))

/* Higher for a mode that sounds better. A plain mode bears more than its voiced twin. */
static int rank(enum mode_id id)
{
	const struct mode *mode = mode_get(id);

	return 2 * mode->speech_rate + (mode->family != FAMILY_VOICED);
}

/* The best-sounding mode of @set, or with a @direction of -1 the worst. */
static enum mode_id extreme(unsigned int set, int direction)
{
	enum mode_id found = PROSPECT_NONE;

	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		if ((set & MODE_BIT(id)) &&
		    (found == PROSPECT_NONE || direction * rank(id) > direction * rank(found)))
			found = id;
	return found;
}

/* The modes that sound better than @than, or with a @direction of -1 worse. */
static unsigned int beyond(enum mode_id than, int direction)
{
	unsigned int set = 0;

	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		if (direction * rank(id) > direction * rank(than))
			set |= MODE_BIT(id);
	return set;
}

static unsigned int with_margin(const struct sounding *sounding, int least)
{
	unsigned int set = 0;

	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		if (sounding->margins[id] >= least)
			set |= MODE_BIT(id);
	return set;
}

static unsigned int unmeasured(const struct sounding *sounding)
{
	return ~with_margin(sounding, LINK_NO_MARGIN + 1);
}

static enum mode_id better_than_narrow(const struct sounding *sounding, unsigned int open)
{
	const unsigned int dense = open & MODES_DENSE;
	const unsigned int wide = open & MODES_WIDE & ~dense;
	const int snr = sounding->quality.snr_db_q8;

	if (sounding->mode == MODE_3200 && snr >= DENSE_SNR && dense)
		return extreme(dense, 1);
	if (sounding->mode == MODE_3200 && snr >= WIDE_SNR)
		return extreme(wide, -1);
	if (snr >= FAST_SNR && (open & MODE_BIT(MODE_3200)))
		return MODE_3200;
	return extreme(open & MODE_BIT(sounding->quality.best_mode), 1);
}

static enum mode_id better_than_wide(const struct sounding *sounding, unsigned int open)
{
	const unsigned int promising = open & with_margin(sounding, MARGIN_TO_TRY);
	const unsigned int unknown = beyond(sounding->mode, 1) & unmeasured(sounding);

	if (promising)
		return extreme(promising, 1);
	if (sounding->margins[sounding->mode] < MARGIN_TO_ADOPT)
		return PROSPECT_NONE;
	if (sounding->quality.snr_db_q8 >= DENSE_SNR && (open & unknown & MODES_DENSE))
		return extreme(open & unknown & MODES_DENSE, 1);
	/* Where the next is barred, those above it are no better off. */
	return extreme(open & MODE_BIT(extreme(unknown & ~MODES_DENSE, -1)), 1);
}

enum mode_id prospect_better(const struct sounding *sounding, unsigned int open)
{
	open &= beyond(sounding->mode, 1);
	switch (mode_get(sounding->mode)->family) {
	case FAMILY_NARROW:
		return better_than_narrow(sounding, open);
	case FAMILY_VOICED:
		return extreme(open & MODES_VOICED & with_margin(sounding, MARGIN_THIN), 1);
	default:
		return better_than_wide(sounding, open);
	}
}

bool prospect_is_sure(const struct sounding *sounding, enum mode_id mode)
{
	return mode_get(sounding->mode)->family == mode_get(mode)->family &&
	       mode_get(mode)->family != FAMILY_WIDE;
}

enum mode_id prospect_safer(const struct sounding *sounding, unsigned int open)
{
	const unsigned int lower = open & beyond(sounding->mode, -1);
	const unsigned int promising = lower & with_margin(sounding, MARGIN_TO_ADOPT);
	const unsigned int unknown = lower & MODES_WIDE & ~MODES_DENSE & unmeasured(sounding);

	if (promising)
		return extreme(promising, 1);
	if (mode_get(sounding->mode)->family == FAMILY_VOICED)
		return extreme(lower & MODES_VOICED, 1);
	if (unknown && !(MODES_DENSE & MODE_BIT(sounding->mode)))
		return extreme(unknown, 1);
	return extreme(lower & MODES_BASIC, 1);
}
