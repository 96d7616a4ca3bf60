/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What ALSA cannot see behind PulseAudio and PipeWire: their devices, and which is the default.
 * They are asked through their own tools, so the helper links neither.
 */
#ifndef DOV_SOUND_SERVER_H
#define DOV_SOUND_SERVER_H

#include <stdbool.h>

enum sound_server {
	SERVER_NONE,
	SERVER_PULSEAUDIO,
	SERVER_PIPEWIRE,
};

/* From a text that holds the name which an ALSA plugin gives itself. */
enum sound_server server_of_plugin(const char *plugin);

/* Whether an ALSA name leaves the choice of device to the server. */
bool server_name_is_default(const char *name);

/* Whether @text names a server's device for one of the module's cards. */
bool server_node_is_ours(const char *text);

/* Whether the server's default microphone or speaker is ours. False if the server does not tell. */
bool server_default_is_ours(enum sound_server server, bool input);

/* @name is in ALSA's form. Returns whether ALSA can use it. */
typedef bool (*device_found_fn)(void *owner, const char *name, const char *description);

/* Gives each microphone or speaker, ours too, of the server that runs, if one does. */
void server_list(bool input, device_found_fn found, void *owner);

#endif
