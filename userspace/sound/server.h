/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What ALSA cannot see behind PulseAudio and PipeWire: their devices, and where a name leads. */
#ifndef DOV_SOUND_SERVER_H
#define DOV_SOUND_SERVER_H

#include <errno.h>

#include "base/stream.h"

/* The error for a microphone or speaker that is one of the module's cards. */
#define SOUND_OWN_CARD (-ELOOP)

enum sound_server {
	SERVER_NONE,
	SERVER_PULSEAUDIO,
	SERVER_PIPEWIRE,
};

/* From a text that holds the name which an ALSA plugin gives itself. */
enum sound_server server_of_plugin(const char *plugin);

/* One of the helper's devices. */
struct server_device {
	enum sound_server server; /* behind it */
	const char *name; /* ALSA's */
	enum stream_role role;
	int rate; /* of its stream while it is open, and else 0 */
};

/*
 * Returns -ENODEV if the server has no device of that name, SOUND_OWN_CARD, or else 0, as also if
 * the server does not tell. An open stream that was moved to one of our cards is moved back.
 */
int server_check(const struct server_device *device);

/* Whether the default microphone or speaker of the server that runs, if one does, is ours. */
bool server_has_us_as_default(void);

/* @name is in ALSA's form. Returns whether ALSA can use it. */
typedef bool (*device_found_fn)(void *owner, const char *name, const char *description);

/* Gives each microphone or speaker, ours too, of the server that runs, if one does. */
void server_list(bool input, device_found_fn found, void *owner);

#endif
