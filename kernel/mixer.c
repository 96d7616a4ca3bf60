// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Two volume controls that change nothing. Given a card with none, a sound server scales the
 * samples itself, and a browser's automatic gain would then bend the modem's signal. Given one
 * with no scale in decibels, it leaves the whole job to the card.
 */
#include <sound/control.h>

#include "dov.h"

#define MAX_VOLUME 100

static struct dov_pcm *pcm_of(struct snd_kcontrol *control)
{
	struct dov_card *dov = snd_kcontrol_chip(control);

	return &dov->pcms[control->private_value];
}

static int volume_info(struct snd_kcontrol *control, struct snd_ctl_elem_info *info)
{
	info->type = SNDRV_CTL_ELEM_TYPE_INTEGER;
	info->count = 1;
	info->value.integer.min = 0;
	info->value.integer.max = MAX_VOLUME;
	return 0;
}

static int volume_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct dov_pcm *pcm = pcm_of(control);

	spin_lock_irq(&pcm->dov->lock);
	value->value.integer.value[0] = pcm->volume;
	spin_unlock_irq(&pcm->dov->lock);
	return 0;
}

static int volume_put(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct dov_pcm *pcm = pcm_of(control);
	long volume = value->value.integer.value[0];
	bool changed;

	if (volume < 0 || volume > MAX_VOLUME)
		return -EINVAL;
	spin_lock_irq(&pcm->dov->lock);
	changed = volume != pcm->volume;
	pcm->volume = volume;
	spin_unlock_irq(&pcm->dov->lock);
	return changed;
}

int dov_mixer_create(struct dov_card *dov)
{
	static const char *const names[DOV_STREAMS] = {
		[SNDRV_PCM_STREAM_PLAYBACK] = "Master Playback Volume",
		[SNDRV_PCM_STREAM_CAPTURE] = "Capture Volume",
	};
	int direction, err;

	for (direction = 0; direction < DOV_STREAMS; direction++) {
		const struct snd_kcontrol_new control = {
			.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
			.name = names[direction],
			.info = volume_info,
			.get = volume_get,
			.put = volume_put,
			.private_value = direction,
		};

		dov->pcms[direction].volume = MAX_VOLUME;
		err = snd_ctl_add(dov->card, snd_ctl_new1(&control, dov));
		if (err)
			return err;
	}
	return 0;
}
