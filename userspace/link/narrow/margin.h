/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How much room a line leaves a narrow mode, from the frames that were accepted. */
#ifndef DOV_LINK_NARROW_MARGIN_H
#define DOV_LINK_NARROW_MARGIN_H

#include "link/narrow/format.h"
#include "modem/narrow/track.h"

/* All zeros is a start. */
struct narrow_margin {
	int snr_db_q8; /* signal to distortion, the mean over the harmonics */
	int frames; /* that a track must have learnt from, to know better */
};

/* A frame was accepted on @track. */
void narrow_margin_add(struct narrow_margin *margin, const struct track *track);

/* As link_rx_margin(), for the @format of those frames. */
int narrow_margin_db_q8(const struct narrow_margin *margin, const struct format *format);

#endif
