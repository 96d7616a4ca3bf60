/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the pauses in speech, whose frames can be spared. When in doubt, it finds none. */
#ifndef DOV_VOICE_PAUSE_H
#define DOV_VOICE_PAUSE_H

#include <stdbool.h>
#include <stdint.h>

/* All zeros is a start. */
struct pause {
	float noise_db; /* above the lowest level that counts */
	int quiet_ms;
};

/* Takes 10 ms. */
void pause_add(struct pause *pause, const int16_t *block, int count);
/* Whether the latest @ms hold no speech, nor the end of any. */
bool pause_covers(const struct pause *pause, int ms);

#endif
