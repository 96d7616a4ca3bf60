// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/rate/limits.h"
#include "call/rate/record.h"

#define ALARM_LIMIT 8000
#define MEAN_FRAMES 32
/* The link's own estimate takes this long to settle on a new mode. */
#define SETTLING_FRAMES 12

static bool is_settling(const struct record *record, int64_t now)
{
	return now - record->unsettled_at < SETTLE_WITHIN;
}

static void bar(struct record *record, int64_t now, enum mode_id mode, int64_t least)
{
	struct record_mode *fared = &record->modes[mode];

	fared->bar = MAX(MIN(2 * fared->bar, RETRY_MAX), least);
	fared->barred_until = now + fared->bar;
	fared->lossy |= least > RETRY_THIN;
}

static bool is_on_probation(const struct record *record, int64_t now)
{
	return record->climbed_at && now - record->climbed_at < PROBATION;
}

void record_enter(struct record *record, int64_t now, enum mode_id mode, bool climbed)
{
	record->climbed_at = climbed ? now : 0;
	record->frames = record->trouble = record->alarm = record->short_for = 0;
	record->next_change = is_settling(record, now) ? 0 : now + CHANGES_APART;
	if (climbed && mode_get(mode)->family == FAMILY_WIDE)
		record->debt = MIN(record->debt, TRIAL_PRICE);
}

void record_unsettle(struct record *record, int64_t now)
{
	record->unsettled_at = now;
	record->next_change = record->debt = 0;
	record->held_back = false;
}

void record_forget(struct record *record, int64_t now)
{
	memset(record->modes, 0, sizeof(record->modes));
	record->least_margin_q8 = record->margin_q8;
	record_unsettle(record, now);
}

bool record_may_change(const struct record *record, int64_t now)
{
	return now >= record->next_change;
}

void record_silence(struct record *record, int64_t now, enum mode_id mode)
{
	if (is_on_probation(record, now))
		bar(record, now, mode, RETRY_FIRST / 2);
	record_unsettle(record, now);
}

static void follow_margin(struct record *record, int64_t now, int margin_q8, bool suppressed)
{
	record->frames = MIN(record->frames + 1, MEAN_FRAMES + SETTLING_FRAMES);
	record->margin_q8 +=
		(margin_q8 - record->margin_q8) / MAX(record->frames - SETTLING_FRAMES, 1);
	if (record->frames < 2 * SETTLING_FRAMES || record->margin_q8 < record->least_margin_q8)
		record->least_margin_q8 = record->margin_q8;
	if (record->margin_q8 - record->least_margin_q8 >=
	    (suppressed ? LINE_IMPROVED_SUPPRESSED : LINE_IMPROVED))
		record_forget(record, now);
}

/* Whether loss is laid to the mode. The margin knows only the frames that arrive. */
static bool is_suspect(const struct record *record, int64_t now, enum mode_id mode)
{
	if (mode == MODE_6000)
		return record->margin_q8 < MARGIN_TO_ADOPT;
	return record->margin_q8 < MARGIN_THIN ||
	       (mode == MODE_12000_NARROW && is_on_probation(record, now));
}

/* It starts low, and counts a dropout as one frame. */
static void follow_packets(struct record *record, bool lost)
{
	record->packet_frames = MIN(record->packet_frames + 1, PACKET_FRAMES);
	record->packet_loss_q8 += (lost * 1000 * 256 - record->packet_loss_q8) /
				  (record->packet_frames + MEAN_FRAMES);
}

/* Lost packets do not get fewer in a slower wide mode, and Opus hides them well. */
static int bearable(const struct record *record, int64_t now, enum mode_id mode)
{
	const int packets = mode_get(mode)->family == FAMILY_WIDE ? record->packet_loss_q8 >> 8 : 0;

	if (is_suspect(record, now, mode))
		return MIN(BEARABLE_THIN + 2 * packets, BEARABLE_PACKETS);
	if (mode == MODE_1200_VOICED)
		return BEARABLE_THIN;
	if (mode_get(mode)->family == FAMILY_WIDE)
		return BEARABLE_PACKETS;
	return mode == MODE_3200 ? BEARABLE_3200 : BEARABLE_CODEC2;
}

/* The more loss is borne, the further chance alone takes it above that. */
static int trouble_limit(int bearable_loss)
{
	return 7000 + 30 * bearable_loss;
}

/* Adds @lost frames and one that arrived to a @sum that stays level at that @loss. */
static void weigh(int *sum, int lost, int loss, int limit)
{
	*sum = CLAMP(*sum + lost * (1000 - loss) - loss, 0, limit);
}

/* A suppressor is at its worst while it learns the signal. Until then only loss gives up Opus. */
static bool is_short(const struct record *record, int64_t now, enum mode_id mode, int margin_q8)
{
	if (margin_q8 == LINK_NO_MARGIN || (mode == MODE_6000 && is_settling(record, now)))
		return false;
	return margin_q8 < (mode_get(mode)->family == FAMILY_NARROW ? 0 : MARGIN_NONE);
}

void record_frame(struct record *record, int64_t now, const struct sounding *sounding,
		  int lost_before)
{
	const bool wide = mode_get(sounding->mode)->family == FAMILY_WIDE;
	const int margin_q8 = sounding->margins[sounding->mode];
	int loss;

	if (margin_q8 != LINK_NO_MARGIN)
		follow_margin(record, now, margin_q8, sounding->suppressed);
	if (is_short(record, now, sounding->mode, margin_q8))
		record->short_for += mode_get(sounding->mode)->frame_ticks;
	else
		record->short_for = 0;
	record->debt = MAX(record->debt - (wide ? TRIAL_PRICE / TRIAL_PRICE_WIDE : 1), 0);

	if (!is_suspect(record, now, sounding->mode) && margin_q8 >= MARGIN_THIN)
		follow_packets(record, lost_before);
	loss = bearable(record, now, sounding->mode);
	if (!record->trouble)
		record->untroubled_at = now;
	weigh(&record->trouble, MIN(lost_before, LOSSES_PER_GAP), loss, trouble_limit(loss));
	weigh(&record->alarm, MIN(lost_before, 2 * LOSSES_PER_GAP), UNBEARABLE, ALARM_LIMIT);
}

static bool is_troubled(const struct record *record, int64_t now, const struct sounding *sounding)
{
	const enum mode_id mode = sounding->mode;
	const int loss = bearable(record, now, mode);

	if (mode_get(mode)->speech_rate > mode_get(MODE_9600)->speech_rate &&
	    mode != MODE_12000_NARROW && sounding->margins[mode] < 0 && loss == BEARABLE_THIN)
		return record->trouble > 1000 * (LOSSES_WITHOUT_MARGIN - 1);
	return record->trouble >= trouble_limit(loss);
}

enum mode_id record_retreat(struct record *record, int64_t now, const struct sounding *sounding,
			    unsigned int open)
{
	const bool troubled = is_troubled(record, now, sounding);
	const bool changed = record->short_for >= DESCEND_AFTER || record->alarm >= ALARM_LIMIT;
	const bool sudden = changed || now - record->untroubled_at < SUDDEN_WITHIN;
	enum mode_id safer;

	if (!changed && !(troubled && record_may_change(record, now)))
		return PROSPECT_NONE;
	safer = prospect_safer(sounding, open);
	/* Loss that the most robust mode's margin does not explain is a suppressor's doing. */
	if (sounding->mode == MODE_700 && record->margin_q8 > MARGIN_THIN &&
	    (open & record_open(record, now, 0) & MODE_BIT(MODE_700_VOICED)))
		safer = MODE_700_VOICED;
	if (safer == PROSPECT_NONE)
		return PROSPECT_NONE;
	bar(record, now, sounding->mode, sudden ? RETRY_FIRST : SHUN_FOR);
	record->held_back = true;
	if (changed)
		record_unsettle(record, now);
	return safer;
}

unsigned int record_open(const struct record *record, int64_t now, unsigned int urgent)
{
	unsigned int open = 0;

	/* A mode's first try is on good advice, and need not wait for debts. */
	for (enum mode_id id = 0; id < MODE_COUNT; id++)
		if (now >= record->modes[id].barred_until &&
		    !(record->debt && record->modes[id].lossy))
			open |= MODE_BIT(id);
	return record_may_change(record, now) ? open : open & urgent;
}

int record_extra_margin(const struct record *record, int64_t now, enum mode_id mode)
{
	/* Of many trials of a mode that only just fails, one would pass by chance. */
	const bool failed = mode_get(mode)->family == FAMILY_WIDE ? record->modes[mode].bar :
								    record->modes[mode].lossy;

	return failed || !is_settling(record, now) ? MARGIN_TO_RETRY : 0;
}

bool record_is_clean(const struct record *record, int64_t now, enum mode_id mode)
{
	return is_settling(record, now) && !record->modes[mode].bar;
}

/* So much to spare would have shown before, had the line been the same. */
void record_success(struct record *record, int64_t now, enum mode_id mode, int margin_q8)
{
	if (!is_settling(record, now) && !record->held_back && !record->modes[mode].lossy &&
	    margin_q8 >= MARGIN_THIN + LINE_IMPROVED)
		record_unsettle(record, now);
}

/* A codec or a suppressor that has just started may have been the cause. */
static bool deserves_another_try(const struct record *record, int64_t now, enum mode_id mode,
				 const struct record_trial *trial)
{
	const bool from_codec2 = mode == MODE_6000;

	if (!trial->lost)
		return true;
	/* Its header is the shortest, and a trial of two frames may go unnoticed. */
	if (mode == MODE_2400 && !record->modes[mode].bar)
		return true;
	return trial->arrived >= trial->lost && is_settling(record, now) &&
	       record->modes[mode].bar < (from_codec2 ? 1 : 2) * RETRY_THIN;
}

void record_failure(struct record *record, int64_t now, enum mode_id mode,
		    const struct record_trial *trial)
{
	bar(record, now, mode,
	    deserves_another_try(record, now, mode, trial) ? RETRY_THIN : RETRY_FIRST);
	record->debt += trial->lost * TRIAL_PRICE;
}
