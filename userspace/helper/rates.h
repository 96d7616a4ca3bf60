/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rates at which the engine takes a device or a stream of the card, as an engine_rate_fn. */
#ifndef DOV_HELPER_RATES_H
#define DOV_HELPER_RATES_H

/* Twice the highest harmonic of any mode, in Hz. */
#define RATE_FOR_ALL_MODES 24000

/* Microphone and speaker have one rate, whatever theirs and the line's are. */
int rates_for_voice(int rate);

/* The line's own if the engine has it, and else the highest whose modes fit into the line. */
int rates_for_line(int rate);

#endif
