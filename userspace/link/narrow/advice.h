/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which numbered mode a line will carry, judged from the one that it is carrying. */
#ifndef DOV_LINK_NARROW_ADVICE_H
#define DOV_LINK_NARROW_ADVICE_H

#include "link/narrow/format.h"
#include "modem/narrow/channel.h"

/* The mode of @format, or the one above or below it. A paper mode gets MODE_700. */
enum mode_id advice_best_mode(const struct format *format, const struct channel *channel);

/* How far the line is above the signal to distortion at which that mode starts to lose frames. */
int advice_margin_db_q8(const struct format *format, const struct channel *channel);

#endif
