/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The audio thread of `dov run`: it moves blocks between the devices, the engine and the line. */
#ifndef DOV_HELPER_AUDIO_H
#define DOV_HELPER_AUDIO_H

#include "helper/watch.h"

struct audio;

/* With no @card, the line is the device that @config names. Returns NULL when out of resources. */
struct audio *audio_start(struct helper *helper, struct watch *watch, const struct config *config,
			  struct card *card);

/* Can be read once the thread has ended by itself. */
int audio_ended_fd(const struct audio *audio);

/* Ends the call and lets go of the devices. Returns 0, or the card's error that ended it before. */
int audio_stop(struct audio *audio);

#endif
