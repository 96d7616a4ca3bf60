/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the files of snd-dov share. The module moves samples between a program's ALSA buffers and
 * the helper, and counts them. It holds no key and alters no sample.
 *
 * Locks nest in this order: dov_helper.mutex, ALSA's stream lock, dov_card.lock.
 */
#ifndef DOV_H
#define DOV_H

#include <linux/hrtimer.h>
#include <linux/math64.h>
#include <linux/miscdevice.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/uidgid.h>
#include <linux/wait.h>
#include <sound/core.h>
#include <sound/pcm.h>

#include "dov_abi.h"

#define DOV_STREAMS (SNDRV_PCM_STREAM_LAST + 1)

/* The newest block may be nearly empty, hence the spare. */
#define DOV_PLAYBACK_BLOCKS (DOV_QUEUE_MS / DOV_BLOCK_MS + 1)
/* A power of two, with room for DOV_QUEUE_MS and for a timer that is late. */
#define DOV_CAPTURE_SAMPLES 65536

/* One direction of the card. */
struct dov_pcm {
	struct dov_card *dov;
	struct snd_pcm_substream *substream;
	struct hrtimer timer; /* armed only while the stream runs */

	/* Guarded by dov_card.lock. `stream` changes under ALSA's stream lock as well. */
	struct dov_stream stream;
	u64 position; /* frames moved in this run */
	u64 frames; /* frames moved in all runs */
	u64 program_xruns;
	u64 helper_xruns;
	long volume;
	kuid_t user; /* invalid for DOV_NO_USER */
	u32 first_run; /* since it was last opened */

	/* Guarded by ALSA's stream lock. */
	u32 offset; /* of `position` in the program's buffer */
	u64 unreported; /* frames moved since ALSA last asked for the offset */
	u64 period_frames; /* frames moved since the last period that ALSA was told of */
	bool program_late;
};

/* Played blocks that the helper has yet to read, oldest first. */
struct dov_playback {
	struct dov_output blocks[DOV_PLAYBACK_BLOCKS];
	unsigned int first;
	unsigned int count;
	bool overrun; /* counted once until the next read */
};

/* What the helper has written ahead of the capture position, indexed by position. */
struct dov_capture {
	s16 samples[DOV_CAPTURE_SAMPLES];
	u64 end; /* the position after the last frame written */
	bool fed; /* running dry now would be an underrun */
};

/* Lives from the device's open to its close, so that nothing passes from one helper to the next. */
struct dov_helper {
	struct dov_card *dov;

	/* Guarded by dov_card.lock. */
	struct dov_playback playback;
	struct dov_capture capture;
	struct dov_link link;
	bool changed; /* a stream's state or user has, since the last read */

	struct mutex mutex; /* guards these copies of user memory */
	struct dov_input input;
	struct dov_output output;
};

/* Part of the snd_card's allocation, which ALSA's files and the helper's keep past an unbind. */
struct dov_card {
	struct snd_card *card;
	struct miscdevice misc;
	char misc_name[16];
	wait_queue_head_t wait;
	struct dov_pcm pcms[DOV_STREAMS];

	spinlock_t lock; /* guards what follows, and the fields marked so above */
	struct dov_helper *helper;
	bool unbound;
};

/* Where a running stream's clock stands now. */
static inline u64 dov_position_due(const struct dov_stream *stream)
{
	return mul_u64_u32_div(ktime_get_ns() - stream->origin_ns, stream->rate, NSEC_PER_SEC);
}

static inline u32 dov_block_frames(const struct dov_stream *stream)
{
	return stream->rate * DOV_BLOCK_MS / MSEC_PER_SEC;
}

static inline u64 dov_block_bytes(const struct dov_block *block)
{
	return (u64)block->frames * block->stream.channels * sizeof(s16);
}

/* pcm.c */
int dov_pcm_create(struct dov_card *dov);
/* Brings a stream up to the present, if it runs. Takes the stream lock and dov_card.lock. */
void dov_pcm_sync(struct dov_pcm *pcm);

/* playback.c and capture.c. Callers hold dov_card.lock. */

/* Queues frames for the helper, if any. The first is at pcm->position. */
void dov_playback_put(struct dov_pcm *pcm, const s16 *samples, u32 frames);
/* Moves the oldest block to `input`. Its block is all zero if there was none. */
void dov_playback_get(struct dov_playback *queue, struct dov_input *input);
/* Stores a block from the helper. Returns 0, or write()'s error. */
int dov_capture_put(struct dov_pcm *pcm, const struct dov_output *output);
/* Gives the frames from pcm->position on: the helper's, or silence. */
void dov_capture_get(struct dov_pcm *pcm, s16 *samples, u32 frames);
/* Forgets what was written for a run that has ended. */
void dov_capture_reset(struct dov_capture *capture);

/* device.c */
int dov_device_register(struct dov_card *dov, int number);
/* Removes the node, and fails every call of a helper that still has it open. */
void dov_device_unregister(struct dov_card *dov);

/* mixer.c */
int dov_mixer_create(struct dov_card *dov);

/* users.c. Each takes dov_card.lock. */

/* The calling process has opened the stream. */
void dov_users_opened(struct dov_pcm *pcm);
/* The calling process moves or maps the stream's samples. */
void dov_users_touched(struct dov_pcm *pcm);
/* For the helper that opened @file. */
struct dov_users dov_users_get(struct dov_card *dov, const struct file *file);

/* sysfs.c */
extern const struct attribute_group *dov_sysfs_groups[];
/* Whether a helper's report can be shown as it is. */
bool dov_sysfs_link_valid(const struct dov_link *link);

#endif
