// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/line/suppressor.h"

#define FADE_COUNTS_FOR SECONDS(5)
#define CHIME_RINGS SECONDS(1) /* until the dropout that it left has ended */
#define FRAME_COUNTS_FOR MS_TO_TICKS(640)
#define NEXT_FRAME_WITHIN MS_TO_TICKS(200)
#define GAPS_COUNT_FOR SECONDS(5) /* after the latest frame */
#define GAPS_THAT_TELL 2

/* The envelope is sent with dips of 6 dB. */
#define CLASSIC_DIP_DB 8.8f
#define DIPS_COUNT_FOR MS_TO_TICKS(480)

/* The chance of a neural suppressor, and what a plain frame among voiced ones leaves of it. */
#define SUSPECTED 0.5f /* where only the voiced signal came */
#define LEFT_IF_SUSPECTED 0.5f
#define LEFT_IF_SIGHTED 0.8f
#define QUIET_BY_DB 3 /* it may pass such a frame, but hardly at its full level */
#define MUFFLED_BY_DB 30 /* a classic one may do that too, but shows by its dips first */
#define FORGOTTEN_IN SECONDS(10) /* of plain frames */
#define LOST_PROBE_AT_MOST MS_TO_TICKS(400)
/* Without a frame. A fade that frames outlast is the envelope, deepened by a classic suppressor. */
#define REMOVED_AFTER MS_TO_TICKS(200)

static void sight(struct suppressor *suppressor)
{
	suppressor->removals += !suppressor->voiced && suppressor->neural < SUSPECTED;
	suppressor->neural = 1;
	suppressor->sightings++;
}

void suppressor_listen(struct suppressor *suppressor, const struct dropout *before,
		       const struct dropout *now, enum dropout_kind ended, bool steady)
{
	suppressor->now += CALL_BLOCK_TICKS;
	suppressor->fading = dropout_is_gradual(now);
	if (suppressor->now < suppressor->chimed_until || suppressor->swelling)
		return;
	if (ended == DROPOUT_FADE && dropout_is_slow(before))
		suppressor->faded_until = suppressor->now + FADE_COUNTS_FOR;
	if (!steady || suppressor->removing || suppressor_passes_frames(suppressor))
		return;
	suppressor->removing = dropout_is_long(now) ?
				       dropout_is_slow(now) :
				       dropout_is_long(before) && ended == DROPOUT_FADE;
	if (suppressor->removing)
		sight(suppressor);
}

void suppressor_forget_sightings(struct suppressor *suppressor)
{
	suppressor->neural = 0;
	suppressor->sightings = suppressor->removals = 0;
}

void suppressor_note_chime(struct suppressor *suppressor)
{
	suppressor->chimed_until = suppressor->now + CHIME_RINGS;
}

void suppressor_note_fragment(struct suppressor *suppressor, enum mode_id mode)
{
	const int64_t since = suppressor->now - suppressor->heard_at;

	if (!suppressor->heard_at || since >= GAPS_COUNT_FOR)
		suppressor->gaps = 0;
	else if (mode == MODE_700 && suppressor->heard == mode && since > NEXT_FRAME_WITHIN)
		suppressor->gaps++;
	suppressor->heard = mode;
	suppressor->heard_at = suppressor->now;
}

void suppressor_note_start(struct suppressor *suppressor, enum mode_id mode)
{
	if (MODES_VOICED & MODE_BIT(mode))
		suppressor->neural = MAX(suppressor->neural, SUSPECTED);
}

/* One that has passed a plain mode before, and then removed it, is trusted the less. */
static float left_by_plain_frame(const struct suppressor *suppressor)
{
	const int removals = MAX(suppressor->removals, 1);

	if (!suppressor->sightings)
		return LEFT_IF_SUSPECTED;
	return 1 - (1 - LEFT_IF_SIGHTED) / (float)(removals * removals);
}

void suppressor_note_frame(struct suppressor *suppressor, enum mode_id mode,
			   const struct link_quality *quality, bool probing)
{
	const int length = mode_get(mode)->frame_ticks;
	const int64_t gap = suppressor->now - length - suppressor->ended_at;
	const bool voiced = MODES_VOICED & MODE_BIT(mode);
	const bool lost = probing && gap > length / 2 && gap < LOST_PROBE_AT_MOST;
	const bool quiet = quality->level_dbfs <= suppressor->level_dbfs - QUIET_BY_DB;

	if (voiced || !suppressor->loudest_dbfs || quality->level_dbfs > suppressor->loudest_dbfs)
		suppressor->loudest_dbfs = quality->level_dbfs;
	if ((quality->level_dbfs <= suppressor->loudest_dbfs - MUFFLED_BY_DB &&
	     !suppressor->was_classic) ||
	    (suppressor->voiced && suppressor->sightings && (voiced ? lost : quiet)))
		sight(suppressor);
	else if (suppressor->voiced && !voiced)
		suppressor->neural *= left_by_plain_frame(suppressor);
	else if (voiced && !suppressor->voiced && suppressor->ended_at &&
		 gap > LOST_PROBE_AT_MOST && suppressor_has_faded(suppressor))
		suppressor->neural = MAX(suppressor->neural, SUSPECTED);
	else if (!voiced)
		suppressor->neural *= 1 - (float)length / FORGOTTEN_IN;
	if (quality->dip_db && !suppressor->dip_db)
		suppressor->dip_db = (float)quality->dip_db;
	else if (quality->dip_db)
		suppressor->dip_db += ((float)quality->dip_db - suppressor->dip_db) *
				      (float)length / DIPS_COUNT_FOR;
	suppressor->classic = suppressor->dip_db >= CLASSIC_DIP_DB;
	suppressor->was_classic |= suppressor->classic;
	suppressor->voiced = voiced;
	suppressor->removing = false;
	suppressor->swelling = mode == MODE_12000;
	suppressor->level_dbfs = quality->level_dbfs;
	suppressor->ended_at = suppressor->now;
}

bool suppressor_passes_frames(const struct suppressor *suppressor)
{
	return suppressor->now - suppressor->ended_at < REMOVED_AFTER;
}

bool suppressor_has_faded(const struct suppressor *suppressor)
{
	return suppressor->now < suppressor->faded_until;
}

bool suppressor_passed_voiced(const struct suppressor *suppressor)
{
	return suppressor->heard == MODE_700_VOICED &&
	       suppressor->now - suppressor->heard_at < FRAME_COUNTS_FOR;
}

bool suppressor_may_have_cut(const struct suppressor *suppressor)
{
	return suppressor->fading || suppressor_has_faded(suppressor) ||
	       suppressor_passed_voiced(suppressor);
}

bool suppressor_leaves_gaps(const struct suppressor *suppressor)
{
	return suppressor->gaps >= GAPS_THAT_TELL;
}
