// SPDX-License-Identifier: GPL-2.0-or-later
/* Whose each stream is. The module only tells; whom to serve is for the helper to decide. */
#include <linux/cred.h>
#include <linux/fs.h>
#include <linux/user_namespace.h>

#include "dov.h"

void dov_users_opened(struct dov_pcm *pcm)
{
	spin_lock_irq(&pcm->dov->lock);
	pcm->user = current_uid();
	pcm->first_run = pcm->stream.run + 1;
	spin_unlock_irq(&pcm->dov->lock);
}

/* An open with O_APPEND joins a stream without a word to the driver, and may outlast its opener. */
void dov_users_touched(struct dov_pcm *pcm)
{
	struct dov_card *dov = pcm->dov;
	kuid_t user = current_uid();
	unsigned long flags;
	bool changed;

	spin_lock_irqsave(&dov->lock, flags);
	changed =
		uid_valid(pcm->user) && !uid_eq(user, pcm->user) && !uid_eq(user, GLOBAL_ROOT_UID);
	if (changed) {
		pcm->user = uid_eq(pcm->user, GLOBAL_ROOT_UID) ? user : INVALID_UID;
		if (dov->helper)
			dov->helper->changed = true;
	}
	spin_unlock_irqrestore(&dov->lock, flags);
	if (changed)
		wake_up_interruptible(&dov->wait);
}

static struct dov_user user_of(const struct dov_pcm *pcm)
{
	return (struct dov_user){ from_kuid(&init_user_ns, pcm->user), pcm->first_run };
}

struct dov_users dov_users_get(struct dov_card *dov, const struct file *file)
{
	struct dov_users users = { .helper = from_kuid(&init_user_ns, file->f_cred->uid) };

	spin_lock_irq(&dov->lock);
	users.playback = user_of(&dov->pcms[SNDRV_PCM_STREAM_PLAYBACK]);
	users.capture = user_of(&dov->pcms[SNDRV_PCM_STREAM_CAPTURE]);
	spin_unlock_irq(&dov->lock);
	return users;
}
