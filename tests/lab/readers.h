/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Clean speech of several readers, from Debian's packages, for judging how a call sounds. */
#ifndef DOV_LAB_READERS_H
#define DOV_LAB_READERS_H

#include "lab/sound.h"

#define READERS_RATE 16000

/* One reader after another, all at the same level. A missing file ends the program. */
struct sound readers_load(void);

#endif
