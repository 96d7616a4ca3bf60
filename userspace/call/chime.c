// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/chime.h"
#include "call/call.h"
#include "call/limits.h"

static int count_up(int ticks)
{
	return MIN(ticks + CALL_BLOCK_TICKS, SECONDS(1));
}

static void follow(struct chime *chime, enum line_sound sound)
{
	chime->now += CALL_BLOCK_TICKS;
	chime->sounded += sound == SOUND_NONE ? 0 : CALL_BLOCK_TICKS;
	chime->tone_for = sound == SOUND_TONE ? count_up(chime->tone_for) : 0;
	if (sound != SOUND_SIGNAL) {
		chime->gap_for = count_up(chime->gap_for);
		return;
	}
	chime->signal_for = count_up(chime->gap_for < SCRAP_ENDS_AFTER ? chime->signal_for : 0);
	chime->gap_for = 0;
}

/* Two cancellers that mute their ends by turns leave scraps of the signal. */
static bool follows_scrap(const struct chime *chime)
{
	return chime->gap_for == SCRAP_ENDS_AFTER && !chime->tone_for &&
	       chime->signal_for >= SCRAP_AT_LEAST && chime->signal_for <= SCRAP_AT_MOST;
}

/* A far end whose signal ran up to its tone was not being muted, only kept waiting. */
static bool is_called_for(const struct chime *chime)
{
	return chime->tone_for == CHIME_KNOWN_AFTER &&
	       (chime_is_due(chime) || chime->signal_for <= SCRAP_AT_MOST ||
		chime->gap_for >= chime->tone_for + SCRAP_ENDS_AFTER);
}

static void begin(struct chime *chime)
{
	chime->count++;
	chime->until = chime->now + CHIME_FOR;
	chime->shared = false;
	chime->unheard_for = 0;
}

void chime_listen(struct chime *chime, enum line_sound sound, enum reach reach)
{
	const bool rested = !chime->count || chime->now >= chime->until + CHIME_APART;
	bool called;

	follow(chime, sound);
	if (reach == REACH_MOOT)
		return;
	if (reach == REACH_SEEN)
		chime->unheard_for = 0;
	else if (rested && reach == REACH_DENIED)
		chime->unheard_for = count_up(chime->unheard_for);

	called = is_called_for(chime);
	if (rested && chime->count < MOST_CHIMES &&
	    (called || follows_scrap(chime) || chime->unheard_for >= CHIME_AFTER_UNHEARD))
		begin(chime);
	if (called && chime_is_due(chime) && !chime->shared) {
		chime->shared = chime->ever_shared = true;
		chime->until = chime->now + CHIME_SHARED_FOR;
	}
}

bool chime_is_due(const struct chime *chime)
{
	return chime->now < chime->until;
}

bool chime_is_shared(const struct chime *chime)
{
	return chime_is_due(chime) && chime->shared;
}

bool chime_met_canceller(const struct chime *chime)
{
	return chime->ever_shared;
}

bool chime_canceller_unsettled(const struct chime *chime)
{
	return chime->ever_shared && chime->sounded < CANCELLER_SETTLES_AFTER;
}
