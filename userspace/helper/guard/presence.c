// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/clock.h"
#include "helper/guard/presence.h"

#define SERVER_AGREES_WITHIN (200 * NS_PER_MS)
/* A server takes the streams off a device before it removes the device. */
#define VANISHES_WITHIN (2 * NS_PER_S)

/*
 * A server keeps a stream of the card running for a level meter, and for seconds after its clients.
 * Its word that it has taken or left the stream comes a moment before or after the card's.
 */
static bool is_direct(struct scene *scene, const struct graph_node *device, bool running,
		      int64_t *from)
{
	if (!running || (device && device->running))
		*from = 0;
	else if (!*from)
		*from = scene->now + (device ? SERVER_AGREES_WITHIN : 0);
	return *from && scene_has_waited(scene, *from, 0);
}

static void follow_card(struct presence *presence, const struct usage *usage, bool gone,
			bool used_lately)
{
	const bool missing = gone || (presence->had_playback && !usage->playback.device) ||
			     (presence->had_capture && !usage->capture.device);

	presence->vanished = missing && (presence->vanished || used_lately);
	if (!presence->vanished && !used_lately)
		presence->had_playback = presence->had_capture = false;
}

void presence_update(struct presence *presence, struct scene *scene,
		     const struct presence_card *card)
{
	const struct usage *usage = &scene->usage;
	const bool plays =
		is_direct(scene, usage->playback.device, card->playing, &presence->plays_from);
	const bool records =
		is_direct(scene, usage->capture.device, card->recording, &presence->records_from);
	const bool was_in_use = presence->playing || presence->recording;

	presence->direct = plays || records;
	presence->playing = plays || usage->playback.user;
	presence->recording = records || usage->capture.user;
	if (was_in_use || presence->playing || presence->recording)
		presence->used_at = scene->now;
	if (usage->playback.user || usage->capture.user) {
		presence->had_playback |= usage->playback.device != NULL;
		presence->had_capture |= usage->capture.device != NULL;
	} else if (!was_in_use && presence->direct && !scene_is_caller(scene, NULL)) {
		/* A call that begins on the card itself has no need of the server's devices. */
		presence->had_playback = presence->had_capture = false;
	}
	follow_card(presence, usage, card->gone,
		    presence->used_at && scene->now - presence->used_at < VANISHES_WITHIN);
}
