// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/call.h"
#include "helper/rates.h"
#include "sound/resample.h"

_Static_assert(SOUND_BLOCK_MS == CALL_BLOCK_MS && SOUND_MAX_ENGINE_RATE == LINE_MAX_RATE,
	       "the devices' blocks are the engine's");

int rates_for_voice(int rate)
{
	(void)rate;
	return CALL_VOICE_RATE;
}

int rates_for_line(int rate)
{
	if (rate >= RATE_FOR_ALL_MODES)
		return LINE_MAX_RATE;
	return rate >= LINE_MID_RATE ? LINE_MID_RATE : NARROW_RATE;
}
