/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * ESTOI, the extended short-time objective intelligibility, from Jensen and Taal, "An Algorithm for
 * Predicting the Intelligibility of Speech Masked by Modulated Noise Maskers", 2016. It is 1 for an
 * exact copy at any level, and about 0 for silence or for other speech.
 */
#ifndef DOV_LAB_ESTOI_H
#define DOV_LAB_ESTOI_H

#include "lab/sound.h"

/* Of two sounds at @hertz that are in step. NAN if less than 0.4 s was said. */
double estoi(const struct sound *said, const struct sound *heard, int hertz);

/*
 * The same where @heard follows by up to two seconds. A call's delay changes, so it is found anew
 * for every four seconds. The last two seconds of @said are left out, since they may not have come.
 */
double estoi_delayed(const struct sound *said, const struct sound *heard, int hertz);

/* The same, and the median of the delays that it found. */
double estoi_with_delay(const struct sound *said, const struct sound *heard, int hertz,
			double *delay_ms);

#endif
