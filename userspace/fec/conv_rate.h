/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The two rates of the convolutional code. */
#ifndef DOV_FEC_CONV_RATE_H
#define DOV_FEC_CONV_RATE_H

/* The value is the number of coded bits for each bit of the message. */
enum conv_rate {
	CONV_HALF = 2, /* octal 561, 753 */
	CONV_THIRD = 3, /* octal 557, 663, 711 */
};

#endif
