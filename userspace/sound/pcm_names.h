/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * ALSA's names for devices: which there are, and what stands behind one. Errors are negative
 * errnos, and a microphone or speaker that is one of the module's cards gives SOUND_OWN_CARD.
 */
#ifndef DOV_SOUND_PCM_NAMES_H
#define DOV_SOUND_PCM_NAMES_H

#include <alsa/asoundlib.h>

#include "sound/server.h"

/* Keeps alsa-lib from printing. Call it once, before any device is opened. */
void pcm_init(void);

/* Gives the names that a person would choose from, usable or not, but for "default". */
void pcm_list(device_found_fn found, void *owner);

/* Opens and closes the device without starting it, and checks it as server_check() does. */
int pcm_probe(const char *name, enum stream_role role);
/* Whether the name is one of the module's cards to ALSA itself, whatever any server would say. */
bool pcm_is_our_card(const char *name, enum stream_role role);

/* Opens the device as it is, for snd_pcm_close(), and gives the @server that it belongs to. */
int pcm_open_name(snd_pcm_t **alsa, const char *name, enum stream_role role,
		  enum sound_server *server);

#endif
