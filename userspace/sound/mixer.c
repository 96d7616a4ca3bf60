// SPDX-License-Identifier: GPL-2.0-or-later
#include <alsa/asoundlib.h>

#include "base/util.h"
#include "sound/mixer.h"

/* In hundredths of a decibel. The lowest step of many controls can still be heard. */
#define INAUDIBLE (-6000)

struct direction {
	const char *names[2]; /* the first that the card has is its main control */
	int (*get_switch)(snd_mixer_elem_t *control, snd_mixer_selem_channel_id_t channel, int *on);
	int (*get_volume)(snd_mixer_elem_t *control, snd_mixer_selem_channel_id_t channel,
			  long *volume);
	int (*get_gain)(snd_mixer_elem_t *control, snd_mixer_selem_channel_id_t channel,
			long *gain);
	int (*has_channel)(snd_mixer_elem_t *control, snd_mixer_selem_channel_id_t channel);
};

static const struct direction capture = {
	{ "Capture", "Mic" },
	snd_mixer_selem_get_capture_switch,
	snd_mixer_selem_get_capture_volume,
	snd_mixer_selem_get_capture_dB,
	snd_mixer_selem_has_capture_channel,
};

static const struct direction playback = {
	{ "Master", "PCM" },
	snd_mixer_selem_get_playback_switch,
	snd_mixer_selem_get_playback_volume,
	snd_mixer_selem_get_playback_dB,
	snd_mixer_selem_has_playback_channel,
};

static bool channel_is_silent(const struct direction *way, snd_mixer_elem_t *control, int channel)
{
	long level;
	int on;

	if (!way->get_switch(control, channel, &on) && !on)
		return true;
	if (!way->get_gain(control, channel, &level))
		return level <= INAUDIBLE;
	return !way->get_volume(control, channel, &level) && !level;
}

static bool control_is_silent(const struct direction *way, snd_mixer_elem_t *control)
{
	return channel_is_silent(way, control, SND_MIXER_SCHN_FRONT_LEFT) &&
	       (!way->has_channel(control, SND_MIXER_SCHN_FRONT_RIGHT) ||
		channel_is_silent(way, control, SND_MIXER_SCHN_FRONT_RIGHT));
}

bool mixer_is_silent(int card, bool input)
{
	const struct direction *way = input ? &capture : &playback;
	snd_mixer_elem_t *control = NULL;
	snd_mixer_selem_id_t *id;
	snd_mixer_t *mixer;
	char name[16];
	bool silent;

	if (snd_mixer_open(&mixer, 0))
		return false;
	snprintf(name, sizeof(name), "hw:%d", card);
	snd_mixer_selem_id_alloca(&id);
	if (!snd_mixer_attach(mixer, name) && !snd_mixer_selem_register(mixer, NULL, NULL) &&
	    !snd_mixer_load(mixer)) {
		for (size_t i = 0; i < ARRAY_SIZE(way->names) && !control; i++) {
			snd_mixer_selem_id_set_name(id, way->names[i]);
			control = snd_mixer_find_selem(mixer, id);
		}
	}
	silent = control && control_is_silent(way, control);
	snd_mixer_close(mixer);
	return silent;
}
