/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ALSA's names for devices: which there are, and whether one can be used. */
#ifndef DOV_SOUND_PCM_NAMES_H
#define DOV_SOUND_PCM_NAMES_H

#include <alsa/asoundlib.h>

#include "sound/route.h"

/* Sets up alsa-lib and its plugins. Call it once, before any thread starts or device is opened. */
void pcm_init(void);

/* @name is in ALSA's form, and @label is for people. Returns whether the device can be used. */
typedef bool (*device_found_fn)(void *owner, const char *name, const char *label);

/* Gives the microphones or speakers to choose from, usable or not, except "default". */
void pcm_list(bool input, device_found_fn found, void *owner);

/* Finds the device's @route, and opens and closes it without starting it. */
int pcm_probe(struct route *route, const struct route_request *request);

/* Opens a route's name as it is, for snd_pcm_close(). Returns 0 or a negative errno. */
int pcm_open_name(snd_pcm_t **alsa, const char *name, enum stream_role role);

#endif
