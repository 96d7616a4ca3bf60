// SPDX-License-Identifier: GPL-2.0-or-later
#include "message/better_mode.h"

/* The signal to distortion of an opening on the lines that carry these modes. */
#define FOR_1200_DB_Q8 (5 * 256)
#define FOR_2400_DB_Q8 (14 * 256)
#define FOR_3200_DB_Q8 (18 * 256)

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
	if (opening->snr_db_q8 >= FOR_2400_DB_Q8 && speed > mode_get(MODE_2400)->speech_rate)
		return MODE_2400;
	if (opening->snr_db_q8 >= FOR_1200_DB_Q8 && failed != MODE_1200)
		return MODE_1200;
	return MODE_700;
}
