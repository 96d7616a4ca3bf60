/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rate of the person's side of a call. */
#ifndef DOV_VOICE_RATE_H
#define DOV_VOICE_RATE_H

#include "base/util.h"

#define VOICE_RATE 8000

#endif
