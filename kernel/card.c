// SPDX-License-Identifier: GPL-2.0-or-later
/* The module: its parameters, and a platform device and a card for each one enabled. */
#include <linux/module.h>
#include <linux/platform_device.h>
#include <sound/initval.h>

#include "dov.h"

/* ALSA takes a negative index as a mask of the numbers allowed. Card 0 is its default device. */
#define ANY_INDEX_BUT_0 (~1)

static int index[SNDRV_CARDS] = { [0 ... SNDRV_CARDS - 1] = ANY_INDEX_BUT_0 };
static char *id[SNDRV_CARDS] = SNDRV_DEFAULT_STR;
static bool enable[SNDRV_CARDS] = SNDRV_DEFAULT_ENABLE;

module_param_array(index, int, NULL, 0444);
MODULE_PARM_DESC(index, "ALSA's number for each card (default: the first free one above 0)");
module_param_array(id, charp, NULL, 0444);
MODULE_PARM_DESC(id, "ALSA's id for each card (default: Secure, Secure_1, ...)");
module_param_array(enable, bool, NULL, 0444);
MODULE_PARM_DESC(enable, "Which cards to create (default: the first)");

static struct platform_device *devices[SNDRV_CARDS];

/*
 * Unbinding must not wait for programs to close the card. The last of them frees it, perhaps
 * after the module has gone, so nothing in the card may need this module's code to be freed.
 */
static void remove_card(void *card)
{
	snd_card_free_when_closed(card);
}

static void remove_device(void *dov)
{
	dov_device_unregister(dov);
}

static int dov_probe(struct platform_device *pdev)
{
	struct snd_card *card;
	struct dov_card *dov;
	int err;

	/* Through driver_override, any platform device can be bound to this driver. */
	if (pdev->id < 0 || pdev->id >= SNDRV_CARDS)
		return -ENODEV;
	err = snd_card_new(&pdev->dev, index[pdev->id], id[pdev->id], THIS_MODULE, sizeof(*dov),
			   &card);
	if (err)
		return err;
	err = devm_add_action_or_reset(&pdev->dev, remove_card, card);
	if (err)
		return err;

	dov = card->private_data;
	dov->card = card;
	spin_lock_init(&dov->lock);
	init_waitqueue_head(&dov->wait);
	strscpy(card->driver, DOV_DRIVER_NAME, sizeof(card->driver));
	strscpy(card->shortname, "Secure", sizeof(card->shortname));
	strscpy(card->mixername, card->shortname, sizeof(card->mixername));
	snprintf(card->longname, sizeof(card->longname), "Encrypted voice through /dev/dov%d",
		 pdev->id);

	err = dov_pcm_create(dov);
	if (err)
		return err;
	err = dov_mixer_create(dov);
	if (err)
		return err;
	err = snd_card_register(card);
	if (err)
		return err;
	err = dov_device_register(dov, pdev->id);
	if (err)
		return err;
	platform_set_drvdata(pdev, dov);
	return devm_add_action_or_reset(&pdev->dev, remove_device, dov);
}

static struct platform_driver dov_driver = {
	.probe = dov_probe,
	.driver.name = KBUILD_MODNAME,
	.driver.probe_type = PROBE_FORCE_SYNCHRONOUS,
};

static void remove_all(void)
{
	int i;

	for (i = 0; i < SNDRV_CARDS; i++)
		platform_device_unregister(devices[i]);
	platform_driver_unregister(&dov_driver);
}

/* Loading fails unless every card that was asked for exists. */
static int __init dov_init(void)
{
	int err = platform_driver_register(&dov_driver);
	int i;

	if (err)
		return err;
	err = -ENODEV;
	for (i = 0; i < SNDRV_CARDS; i++) {
		if (!enable[i])
			continue;
		devices[i] = platform_device_register_simple(KBUILD_MODNAME, i, NULL, 0);
		err = PTR_ERR_OR_ZERO(devices[i]);
		if (!err && !platform_get_drvdata(devices[i]))
			err = -ENODEV;
		if (err)
			break;
	}
	if (err)
		remove_all();
	return err;
}
module_init(dov_init);

static void __exit dov_exit(void)
{
	remove_all();
}
module_exit(dov_exit);

MODULE_DESCRIPTION("Virtual sound card for end-to-end encrypted voice");
MODULE_LICENSE("GPL");
