/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rate at which sound files are read and written. */
#ifndef DOV_MEDIA_RATE_H
#define DOV_MEDIA_RATE_H

#include "base/util.h"

#define MEDIA_RATE 8000

#endif
