// SPDX-License-Identifier: GPL-2.0-or-later
#include "message/better_mode.h"

/*
 * The signal to distortion of an opening on the lab's lines that carry these modes. It cannot tell
 * those that carry 2400 from GSM, which does not.
 */
#define FOR_1200_DB_Q8 (3 * 256)
#define FOR_3200_DB_Q8 (10 * 256)

enum mode_id better_mode(enum mode_id failed, const struct link_quality *opening, bool nearly)
{
	const int speed = mode_get(failed)->speech_rate;

	/* Little but a noise suppressor spoils 700. */
	if (failed == MODE_700 || mode_get(failed)->family == FAMILY_VOICED)
		return MODE_700_VOICED;
	if (nearly && speed > mode_get(MODE_7200)->speech_rate && failed != MODE_12000_NARROW)
		return MODE_6000;
	if (opening->snr_db_q8 >= FOR_3200_DB_Q8 && speed > mode_get(MODE_3200)->speech_rate)
		return MODE_3200;
	if (nearly && failed == MODE_3200)
		return MODE_2400;
	if (opening->snr_db_q8 >= FOR_1200_DB_Q8 && failed != MODE_1200)
		return MODE_1200;
	return MODE_700;
}
