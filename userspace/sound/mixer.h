/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A card's own controls, for a device that is used without a sound server. */
#ifndef DOV_SOUND_MIXER_H
#define DOV_SOUND_MIXER_H

#include <stdbool.h>

/* Whether the main control of its input or output is switched off, or turned down to nothing. */
bool mixer_is_silent(int card, bool input);

#endif
