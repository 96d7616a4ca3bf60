/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What an ALSA name stands for in the end, by ALSA's settings alone: no device is opened. */
#ifndef DOV_SOUND_ENDPOINT_H
#define DOV_SOUND_ENDPOINT_H

#include "sound/server/survey.h"

#define ENDPOINT_ANY_SUBDEVICE (-1)

/* With neither a server nor a card, it is something else, such as a file, or an unknown name. */
struct endpoint {
	enum sound_server server;
	char device[GRAPH_NAME_SIZE]; /* the server's name or number; empty for its default */
	bool altered; /* by a plugin that does more than convert the sound on the way */
	int card, pcm, subdevice; /* ALSA's numbers, or GRAPH_NO_CARD */
};

void endpoint_find(struct endpoint *endpoint, const char *name, bool input);

/* Whether both may be the same input, or the same output, of a card. */
bool endpoint_shares_hardware(const struct endpoint *a, const struct endpoint *b);

/* Whether ALSA's card of that number is one of the module's. */
bool endpoint_card_is_ours(int card);

#endif
