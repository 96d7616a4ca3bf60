/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Square constellations of 2, 4 or 6 bits in Gray's code. The first half of a point's bits gives
 * its real part and the second half its imaginary part, each with the sign first.
 */
#ifndef DOV_MODEM_WIDE_QAM_H
#define DOV_MODEM_WIDE_QAM_H

#include "modem/fixed.h"

#define QAM_MAX_BITS 6
/* The root of every constellation's mean power is 1, in this format. */
#define QAM_Q 12
/* A soft value is so many times the natural logarithm of the odds for a 0. */
#define QAM_SOFT_PER_NAT 8

/* The capacity is known at each whole dB in this range. */
#define QAM_LEAST_DB (-20)
#define QAM_MOST_DB 30

/* @bit has one of the point's @bits in each element. */
struct iq qam_point(const uint8_t *bit, int bits);

/* The power by which @value misses @point, on a line that multiplies the points by @gain. */
static inline int64_t qam_error(struct iq value, struct iq gain, struct iq point)
{
	const int64_t re = value.re - ((gain.re * point.re - gain.im * point.im) >> QAM_Q);
	const int64_t im = value.im - ((gain.re * point.im + gain.im * point.re) >> QAM_Q);

	return re * re + im * im;
}

/* How one harmonic's values are turned into soft ones. */
struct qam_slicer {
	int bits;
	int32_t re_q16, im_q16;
	int32_t step_q8; /* half the distance between two points, as a soft value */
};

/* For a line that multiplies the points by @gain, and adds noise with the power @noise. */
struct qam_slicer qam_slicer(int bits, struct iq gain, int64_t noise);

/* Writes a soft value for each bit. A @trust_q8 below 1 stands for so much more noise. */
void qam_soften(const struct qam_slicer *slicer, struct iq value, int trust_q8, int8_t *soft);

/* By how many bits the soft values agree with their own signs better than tossed coins would. */
int qam_certainty_q8(const int8_t *soft, int count);

/* The information that a slot's soft values carry at that ratio of signal to noise, in bits. */
int qam_capacity_q8(int bits, int snr_db_q8);

#endif
