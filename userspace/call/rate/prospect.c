// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/rate/prospect.h"
#include "call/rate/limits.h"

/*
 * A narrow mode tells nothing of the band above it, but a codec that distorts mode 3200 by more
 * than this has no bits for a wide mode, nor by the second for one inside the telephone's band.
 */
#define WIDE_SNR DB_Q8(45)
#define DENSE_SNR DB_Q8(170)
/* This much promises 3200. GSM, which fails it, gives 700 up to 9 dB, and AMR-WB gives 1200 5. */
static const int fast_snr[MODE_COUNT] = {
	[MODE_700] = DB_Q8(100), [MODE_1200] = DB_Q8(56), [MODE_2400] = DB_Q8(46)
};
/* And this much more, before a mode has been measured for long. */
#define EARLY_DOUBT DB_Q8(10)
/*
 * This much in the first frames of 1200 is worth a trial of 2400. AMR at 10.2 kb/s gives 3.8 dB,
 * and GSM 3.3, but now and then more.
 */
#define SNR_FOR_2400 DB_Q8(37)
#define MODES_FAST (MODE_BIT(MODE_2400) | MODE_BIT(MODE_3200))
#define MODES_DENSE (MODES_WIDE & modes_at_rate(NARROW_RATE))
#define MODES_MID (MODES_WIDE & modes_at_rate(LINE_MID_RATE) & ~MODES_DENSE)
#define MODES_FULL (MODES_WIDE & ~modes_at_rate(LINE_MID_RATE))

/*
 * Higher for a mode that sounds better. A plain mode bears more than its voiced twin, and once a
 * codec has seen the whole band, so does the twin that fills it.
 */
static int rank(enum mode_id id)
{
	const struct mode *mode = mode_get(id);

	return 3 * mode->speech_rate + (mode->family != FAMILY_VOICED) + (id == MODE_7200_FULL);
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

int prospect_margin_needed(const struct sounding *sounding, enum mode_id mode)
{
	if (!(MODES_WIDE & MODE_BIT(mode)))
		return mode == MODE_2400 ? MARGIN_FOR_2400 : MARGIN_TO_ADOPT;
	if (sounding->browser && (MODES_FULL & MODE_BIT(mode)))
		return mode == MODE_7200_FULL ? MARGIN_SUPPRESSED : MARGIN_TO_WORSEN;
	if (sounding->suppressed && mode == MODE_16000)
		return MARGIN_TO_WORSEN;
	if (sounding->suppressed && (MODES_FULL & MODE_BIT(mode)))
		return rank(mode) <= rank(MODE_9600) ? MARGIN_SUPPRESSED : 0;
	if (sounding->suppressed && !sounding->browser)
		return MARGIN_SUPPRESSED_MID;
	if (!(MODES_WIDE & MODE_BIT(sounding->mode)))
		return MARGIN_FOR_OPUS;
	if (MODES_DENSE & MODE_BIT(sounding->mode))
		return MARGIN_STEADY;
	if (!(MODES_FULL & MODE_BIT(mode)))
		return MARGIN_TO_RISE;
	if (mode == MODE_12000)
		return MARGIN_TO_SWELL;
	return MODES_FULL & MODE_BIT(sounding->mode) ? MARGIN_TO_CROWD : MARGIN_TO_FILL;
}

static bool is_wider(enum mode_id mode, enum mode_id than)
{
	return (MODES_MID & MODE_BIT(than)) && (MODES_FULL & MODE_BIT(mode));
}

enum mode_id prospect_next_best(const struct sounding *before, const struct sounding *trial)
{
	const bool works = trial->margins[MODE_7200_FULL] >= MARGIN_TO_RISE;

	return is_wider(trial->mode, before->mode) && works ? MODE_7200_FULL : PROSPECT_NONE;
}

static int margin_to_widen(const struct sounding *sounding, enum mode_id mode)
{
	if (mode != MODE_9600)
		return MARGIN_TO_WIDEN_AT_ONCE;
	if (sounding->frames >= FIRST_FRAMES)
		return MARGIN_TO_WIDEN;
	/* Opus keeps to its coder for music only once it has had the steady signal for a while. */
	return sounding->mode == MODE_7200 && sounding->wide_frames >= FIRST_FRAMES ?
		       MARGIN_TO_WIDEN_SOON :
		       MARGIN_TO_WIDEN_AT_ONCE;
}

static bool is_promising(const struct sounding *sounding, enum mode_id mode)
{
	const bool widens = is_wider(mode, sounding->mode);
	const bool early = sounding->frames < FIRST_FRAMES;
	/* What flatters the others is the coder for music, which 12000 keeps. */
	const bool flattered = early && !sounding->suppressed && mode != MODE_12000;
	const int margin = sounding->margins[mode];

	/* Where a suppressor distorts more than the codec, the band is best used whole. */
	if (widens && sounding->suppressed)
		return mode == MODE_7200_FULL;
	if (widens)
		return mode != MODE_7200_FULL && margin >= margin_to_widen(sounding, mode);
	return margin >= prospect_margin_needed(sounding, mode) - MARGIN_IN_DOUBT +
				 (flattered ? MARGIN_FLATTERY : 0);
}

static enum mode_id better_than_narrow(const struct sounding *sounding, unsigned int open)
{
	const bool early = sounding->frames * mode_get(sounding->mode)->frame_ticks < CLIMB_AFTER;
	const int snr = sounding->quality.snr_db_q8;

	if (sounding->mode == MODE_3200 && snr >= DENSE_SNR && (open & MODES_DENSE))
		return extreme(open & MODES_DENSE, 1);
	if (sounding->mode == MODE_3200 && (sounding->suppressed || sounding->browser) &&
	    (open & MODE_BIT(MODE_7200_FULL)))
		return MODE_7200_FULL;
	if (sounding->mode == MODE_3200 && snr >= WIDE_SNR)
		return extreme(open & MODE_BIT(MODE_6000), 1);
	if (snr >= fast_snr[sounding->mode] + (early ? EARLY_DOUBT : 0) && (open & MODES_FAST))
		return extreme(open & MODES_FAST, 1);
	if (early)
		return PROSPECT_NONE;
	/* Lost packets may have ruled out 3200, and Opus hides those. */
	if (sounding->mode == MODE_2400 && snr >= WIDE_SNR + LINE_IMPROVED)
		return extreme(open & MODE_BIT(MODE_6000), 1);
	if (sounding->mode == MODE_1200 && snr >= SNR_FOR_2400 && sounding->frames < FIRST_FRAMES)
		return extreme(open & MODE_BIT(MODE_2400), 1);
	return extreme(open & MODE_BIT(sounding->quality.best_mode), 1);
}

static enum mode_id better_than_wide(const struct sounding *sounding, unsigned int open)
{
	unsigned int promising = 0;

	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		if ((open & MODE_BIT(id)) && is_promising(sounding, id))
			promising |= MODE_BIT(id);
	if (promising)
		return extreme(promising, 1);
	/* A telephone's band tells nothing of what lies above it. */
	if (sounding->margins[sounding->mode] < MARGIN_TO_ADOPT)
		return PROSPECT_NONE;
	return extreme(open & unmeasured(sounding), -1);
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

bool prospect_is_sure(enum mode_id mode)
{
	return mode == MODE_1200 || mode == MODE_1200_VOICED;
}

enum mode_id prospect_safer(const struct sounding *sounding, unsigned int open)
{
	const unsigned int lower = open & beyond(sounding->mode, -1);
	const unsigned int promising = lower & with_margin(sounding, MARGIN_TO_ADOPT);
	const int present = sounding->margins[sounding->mode];
	const unsigned int safer_wide =
		lower & MODES_WIDE & with_margin(sounding, MAX(present, MARGIN_NONE) + 1);

	if (promising)
		return extreme(promising, 1);
	if (mode_get(sounding->mode)->family == FAMILY_VOICED)
		return extreme(lower & MODES_VOICED, 1);
	/* Opus with some loss still sounds better than Codec2. */
	if (safer_wide)
		return extreme(safer_wide, -1);
	return extreme(lower & MODES_BASIC, 1);
}
