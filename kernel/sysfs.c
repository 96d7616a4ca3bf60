// SPDX-License-Identifier: GPL-2.0-or-later
/* /sys/class/misc/dovN/statistics/, which Documentation/ABI/ describes. */
#include <linux/ctype.h>
#include <linux/device.h>
#include <linux/sysfs.h>

#include "dov.h"

static const char *const link_states[] = {
	[DOV_LINK_IDLE] = "idle", [DOV_LINK_CALLING] = "calling", [DOV_LINK_SECURE] = "secure",
	[DOV_LINK_LOST] = "lost", [DOV_LINK_CLEAR] = "clear",
};

static bool mode_valid(const char *mode)
{
	int i;

	for (i = 0; i < DOV_MODE_NAME_SIZE; i++)
		if (!isascii(mode[i]) || (!isalnum(mode[i]) && mode[i] != '-'))
			return !mode[i];
	return false;
}

bool dov_sysfs_link_valid(const struct dov_link *link)
{
	return link->state < ARRAY_SIZE(link_states) && mode_valid(link->tx_mode) &&
	       mode_valid(link->rx_mode);
}

static const char *mode_name(const char *mode)
{
	return mode[0] ? mode : "none";
}

struct snapshot {
	u64 frames[DOV_STREAMS];
	u64 program_xruns[DOV_STREAMS];
	u64 helper_xruns[DOV_STREAMS];
	bool attached;
	struct dov_link link;
};

static struct snapshot snapshot(struct device *dev)
{
	struct dov_card *dov = container_of(dev_get_drvdata(dev), struct dov_card, misc);
	struct snapshot now = {};
	int direction;

	spin_lock_irq(&dov->lock);
	for (direction = 0; direction < DOV_STREAMS; direction++) {
		now.frames[direction] = dov->pcms[direction].frames;
		now.program_xruns[direction] = dov->pcms[direction].program_xruns;
		now.helper_xruns[direction] = dov->pcms[direction].helper_xruns;
	}
	now.attached = dov->helper;
	if (dov->helper)
		now.link = dov->helper->link;
	spin_unlock_irq(&dov->lock);
	return now;
}

#define STATISTIC(name, format, value)                                                           \
	static ssize_t name##_show(struct device *dev, struct device_attribute *attr, char *buf) \
	{                                                                                        \
		return sysfs_emit(buf, format "\n", value);                                      \
	}                                                                                        \
	static DEVICE_ATTR_RO(name)

STATISTIC(playback_frames, "%llu", snapshot(dev).frames[SNDRV_PCM_STREAM_PLAYBACK]);
STATISTIC(playback_underruns, "%llu", snapshot(dev).program_xruns[SNDRV_PCM_STREAM_PLAYBACK]);
STATISTIC(playback_overruns, "%llu", snapshot(dev).helper_xruns[SNDRV_PCM_STREAM_PLAYBACK]);
STATISTIC(capture_frames, "%llu", snapshot(dev).frames[SNDRV_PCM_STREAM_CAPTURE]);
STATISTIC(capture_underruns, "%llu", snapshot(dev).helper_xruns[SNDRV_PCM_STREAM_CAPTURE]);
STATISTIC(capture_overruns, "%llu", snapshot(dev).program_xruns[SNDRV_PCM_STREAM_CAPTURE]);
STATISTIC(helper_attached, "%d", snapshot(dev).attached);
STATISTIC(link_state, "%s", link_states[snapshot(dev).link.state]);
STATISTIC(link_tx_mode, "%s", mode_name(snapshot(dev).link.tx_mode));
STATISTIC(link_rx_mode, "%s", mode_name(snapshot(dev).link.rx_mode));
STATISTIC(link_frames_ok, "%llu", snapshot(dev).link.frames_ok);
STATISTIC(link_frames_lost, "%llu", snapshot(dev).link.frames_lost);
STATISTIC(link_snr_db, "%d", snapshot(dev).link.snr_db);

static struct attribute *statistics[] = {
	&dev_attr_playback_frames.attr,	  &dev_attr_playback_underruns.attr,
	&dev_attr_playback_overruns.attr, &dev_attr_capture_frames.attr,
	&dev_attr_capture_underruns.attr, &dev_attr_capture_overruns.attr,
	&dev_attr_helper_attached.attr,	  &dev_attr_link_state.attr,
	&dev_attr_link_tx_mode.attr,	  &dev_attr_link_rx_mode.attr,
	&dev_attr_link_frames_ok.attr,	  &dev_attr_link_frames_lost.attr,
	&dev_attr_link_snr_db.attr,	  NULL,
};

static const struct attribute_group statistics_group = {
	.name = "statistics",
	.attrs = statistics,
};

const struct attribute_group *dov_sysfs_groups[] = { &statistics_group, NULL };
