/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Takes our own signal out of the incoming line, where a cable or a telephone's hybrid returns it.
 * A line that returns none is left exactly as it is. Nothing here is secret: it sees the line
 * alone.
 */
#ifndef DOV_CALL_LINE_SIDETONE_H
#define DOV_CALL_LINE_SIDETONE_H

#include <stdbool.h>
#include <stdint.h>

struct sidetone;

/* Returns NULL when out of memory. Nothing is allocated afterwards. Free it with free(). */
struct sidetone *sidetone_create(void);

/* Forgets the line. Nothing is cancelled while the two rates differ, as on no cable they do. */
void sidetone_reset(struct sidetone *sidetone, int in_rate, int out_rate);

/* Takes each block that goes out. */
void sidetone_send(struct sidetone *sidetone, const int16_t *block);

/*
 * Cleans a block that has come in, in place. With @lookalike, the far end is known to send much the
 * same as we do, as in a handshake, and its signal must not be taken for an echo.
 */
void sidetone_cancel(struct sidetone *sidetone, int16_t *block, bool lookalike);

/* Whether anything is being taken out. */
bool sidetone_is_cancelled(const struct sidetone *sidetone);

/* Whether our own signal comes back so loud, or so changed, that the far end's may be lost. */
bool sidetone_is_in_the_way(const struct sidetone *sidetone);

#endif
