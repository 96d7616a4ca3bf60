// SPDX-License-Identifier: GPL-2.0-or-later
/* /dev/dovN, the helper's side of the card. dov_abi.h says what each call promises. */
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "dov.h"

#define INPUT_HEADER offsetof(struct dov_input, samples)
#define OUTPUT_HEADER offsetof(struct dov_output, samples)

static int dov_open(struct inode *inode, struct file *file)
{
	struct dov_card *dov = container_of(file->private_data, struct dov_card, misc);
	struct dov_helper *helper = kvzalloc(sizeof(*helper), GFP_KERNEL_ACCOUNT);
	bool busy;

	if (!helper)
		return -ENOMEM;
	helper->dov = dov;
	helper->changed = true;
	mutex_init(&helper->mutex);

	spin_lock_irq(&dov->lock);
	busy = dov->helper;
	if (!busy)
		dov->helper = helper;
	spin_unlock_irq(&dov->lock);
	if (busy) {
		kvfree(helper);
		return -EBUSY;
	}

	/* The card cannot be gone yet: misc_deregister() waits for this function. */
	get_device(&dov->card->card_dev);
	file->private_data = helper;
	return stream_open(inode, file);
}

static int dov_release(struct inode *inode, struct file *file)
{
	struct dov_helper *helper = file->private_data;
	struct dov_card *dov = helper->dov;

	spin_lock_irq(&dov->lock);
	dov->helper = NULL;
	spin_unlock_irq(&dov->lock);
	kvfree_sensitive(helper, sizeof(*helper));
	snd_card_unref(dov->card);
	return 0;
}

static __poll_t events(struct dov_helper *helper)
{
	struct dov_card *dov = helper->dov;
	__poll_t mask = 0;

	spin_lock_irq(&dov->lock);
	if (helper->changed)
		mask |= EPOLLPRI;
	if (helper->changed || helper->playback.count)
		mask |= EPOLLIN | EPOLLRDNORM;
	if (dov->pcms[SNDRV_PCM_STREAM_CAPTURE].stream.state == DOV_STREAM_RUNNING)
		mask |= EPOLLOUT | EPOLLWRNORM;
	if (dov->unbound)
		mask = EPOLLERR | EPOLLHUP;
	spin_unlock_irq(&dov->lock);
	return mask;
}

static __poll_t dov_poll(struct file *file, poll_table *table)
{
	struct dov_helper *helper = file->private_data;

	poll_wait(file, &helper->dov->wait, table);
	return events(helper);
}

/* Takes the states and the oldest block at one instant. Returns their size. */
static ssize_t take_input(struct dov_helper *helper)
{
	struct dov_card *dov = helper->dov;
	struct dov_input *input = &helper->input;
	ssize_t size = -EAGAIN;

	dov_pcm_sync(&dov->pcms[SNDRV_PCM_STREAM_PLAYBACK]);
	spin_lock_irq(&dov->lock);
	if (dov->unbound) {
		size = -ENODEV;
	} else if (helper->changed || helper->playback.count) {
		helper->changed = false;
		input->playback = dov->pcms[SNDRV_PCM_STREAM_PLAYBACK].stream;
		input->capture = dov->pcms[SNDRV_PCM_STREAM_CAPTURE].stream;
		dov_playback_get(&helper->playback, input);
		size = INPUT_HEADER + dov_block_bytes(&input->block);
	}
	spin_unlock_irq(&dov->lock);
	return size;
}

static ssize_t read_now(struct dov_helper *helper, char __user *buffer)
{
	ssize_t size;

	if (mutex_lock_interruptible(&helper->mutex))
		return -ERESTARTSYS;
	size = take_input(helper);
	if (size > 0 && copy_to_user(buffer, &helper->input, size))
		size = -EFAULT;
	mutex_unlock(&helper->mutex);
	return size;
}

static ssize_t dov_read(struct file *file, char __user *buffer, size_t count, loff_t *unused)
{
	struct dov_helper *helper = file->private_data;

	if (count < sizeof(struct dov_input))
		return -EINVAL;
	for (;;) {
		ssize_t size = read_now(helper, buffer);

		if (size != -EAGAIN || file->f_flags & O_NONBLOCK)
			return size;
		if (wait_event_interruptible(helper->dov->wait,
					     events(helper) & (EPOLLIN | EPOLLHUP)))
			return -ERESTARTSYS;
	}
}

static int give_output(struct dov_helper *helper, size_t size)
{
	const struct dov_block *block = &helper->output.block;
	struct dov_card *dov = helper->dov;
	int err = -ENODEV;

	if (block->reserved || block->frames > DOV_BLOCK_SAMPLES ||
	    size != OUTPUT_HEADER + dov_block_bytes(block))
		return -EINVAL;
	spin_lock_irq(&dov->lock);
	if (!dov->unbound)
		err = dov_capture_put(&dov->pcms[SNDRV_PCM_STREAM_CAPTURE], &helper->output);
	spin_unlock_irq(&dov->lock);
	return err;
}

static ssize_t dov_write(struct file *file, const char __user *buffer, size_t count, loff_t *unused)
{
	struct dov_helper *helper = file->private_data;
	int err = -EFAULT;

	if (count < OUTPUT_HEADER || count > sizeof(helper->output))
		return -EINVAL;
	if (mutex_lock_interruptible(&helper->mutex))
		return -ERESTARTSYS;
	if (!copy_from_user(&helper->output, buffer, count))
		err = give_output(helper, count);
	mutex_unlock(&helper->mutex);
	return err ? err : (ssize_t)count;
}

static int get_info(struct dov_helper *helper, struct dov_info __user *to)
{
	struct dov_info info = { .version = DOV_ABI_VERSION, .card = helper->dov->card->number };

	return copy_to_user(to, &info, sizeof(info)) ? -EFAULT : 0;
}

static int set_link(struct dov_helper *helper, const struct dov_link __user *from)
{
	struct dov_link link;

	if (copy_from_user(&link, from, sizeof(link)))
		return -EFAULT;
	if (!dov_sysfs_link_valid(&link))
		return -EINVAL;
	spin_lock_irq(&helper->dov->lock);
	helper->link = link;
	spin_unlock_irq(&helper->dov->lock);
	return 0;
}

static int get_users(const struct file *file, struct dov_users __user *to)
{
	struct dov_helper *helper = file->private_data;
	struct dov_users users = dov_users_get(helper->dov, file);

	return copy_to_user(to, &users, sizeof(users)) ? -EFAULT : 0;
}

static long dov_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	struct dov_helper *helper = file->private_data;

	if (events(helper) & EPOLLHUP)
		return -ENODEV;
	switch (command) {
	case DOV_IOC_INFO:
		return get_info(helper, (void __user *)argument);
	case DOV_IOC_SET_LINK:
		return set_link(helper, (void __user *)argument);
	case DOV_IOC_USERS:
		return get_users(file, (void __user *)argument);
	default:
		return -ENOTTY;
	}
}

static const struct file_operations dov_fops = {
	.owner = THIS_MODULE,
	.open = dov_open,
	.release = dov_release,
	.read = dov_read,
	.write = dov_write,
	.poll = dov_poll,
	.unlocked_ioctl = dov_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

int dov_device_register(struct dov_card *dov, int number)
{
	snprintf(dov->misc_name, sizeof(dov->misc_name), "dov%d", number);
	dov->misc.minor = MISC_DYNAMIC_MINOR;
	dov->misc.name = dov->misc_name;
	dov->misc.fops = &dov_fops;
	dov->misc.parent = dov->card->dev;
	dov->misc.groups = dov_sysfs_groups;
	return misc_register(&dov->misc);
}

void dov_device_unregister(struct dov_card *dov)
{
	misc_deregister(&dov->misc);
	spin_lock_irq(&dov->lock);
	dov->unbound = true;
	spin_unlock_irq(&dov->lock);
	wake_up_interruptible_all(&dov->wait);
}
