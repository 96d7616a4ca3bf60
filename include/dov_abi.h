/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The ABI between the module snd-dov and its helper, on /dev/dovN. Every structure has the same
 * layout for 32-bit and 64-bit programs. Reserved fields are zero.
 *
 * Streams are named as the calling program sees them: it plays into "playback", which the helper
 * reads, and records from "capture", which the helper writes. Samples are S16_LE, interleaved.
 *
 * Runs and time
 *
 * A run lasts from a stream's start to its stop, pause, suspension or xrun, and has one format.
 * Its position counts frames from 0, and reaches n at origin_ns + n * 1e9 / rate on
 * CLOCK_MONOTONIC, whatever the program's period. Samples cross the device only in blocks that
 * name their run, format and position, so none can be taken in a wrong format, and a late helper
 * causes a gap but never a shift or a longer delay.
 *
 * Calls
 *
 * open()   EBUSY while another helper has the device. Check DOV_IOC_INFO's version first.
 * read()   Takes a whole struct dov_input (else EINVAL) and fills it as far as its last sample.
 *          Playback is brought up to the present first. It waits, or fails with EAGAIN, when there
 *          is neither a frame nor a change of state. The first read after open() never waits.
 * write()  Takes a struct dov_output, as far as its last sample (else EINVAL), and never waits.
 *          ESTALE: that run is over; read() tells what replaced it. ENOSPC: the block ends more
 *          than DOV_QUEUE_MS from now. Frames that the program has already recorded are dropped
 *          without an error. It records silence wherever nothing was written in time.
 * poll()   POLLPRI: a stream's state or user has changed since the last read(). POLLIN: that, or
 *          playback frames are waiting, which is checked at least every DOV_BLOCK_MS. POLLOUT:
 *          capture runs.
 * close()  Erases all that is queued, either way, and the report on the link.
 *
 * Once the card is unbound, calls fail with ENODEV and poll() gives POLLERR | POLLHUP. The helper
 * must then close the device, so that the module can be unloaded.
 *
 * Pacing a helper
 *
 * The card does not drift against CLOCK_MONOTONIC, so pace a call by that clock and not by the
 * streams, either of which may stop at any time.
 *
 * - When idle, wait for POLLPRI alone and read(): nothing wakes the helper until a state changes.
 * - In a call, tick on a periodic timerfd, and do one step for each expiry. For the step due at
 *   time T, take T from the timer's schedule and not from the clock.
 * - At each tick, read() until `more` is 0 or it fails with EAGAIN. Playback has then arrived up to
 *   its position at T. Put silence where there is none: between runs, or where `position` jumps.
 * - If capture is running, write the step's output. Begin a new run at the position due at T plus
 *   a margin for lateness, such as 10 ms, and go on from there without gaps. If it is not running,
 *   discard the output.
 */
#ifndef DOV_ABI_H
#define DOV_ABI_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* Changes whenever a helper built for the old value could misbehave. */
#define DOV_ABI_VERSION 1

/* What snd_ctl_card_info_get_driver() gives for each of the module's cards, whatever its id. */
#define DOV_DRIVER_NAME "DoV"

#define DOV_MIN_RATE 8000
#define DOV_MAX_RATE 48000
#define DOV_MAX_CHANNELS 2

/* A block from read() lasts no longer than this. One for write() need only fit the array. */
#define DOV_BLOCK_MS 20
#define DOV_BLOCK_SAMPLES (DOV_MAX_RATE / 1000 * DOV_BLOCK_MS * DOV_MAX_CHANNELS)

/* How much sound the card holds each way. Beyond it, the oldest unread playback is dropped. */
#define DOV_QUEUE_MS 500

enum dov_stream_state {
	DOV_STREAM_CLOSED,
	DOV_STREAM_STOPPED, /* a program has it open */
	DOV_STREAM_RUNNING,
};

/* Unless the stream is running, the other fields describe its last run, or are zero. */
struct dov_stream {
	__aligned_u64 origin_ns;
	__u32 run; /* counts this stream's starts */
	__u32 rate; /* Hz */
	__u32 channels;
	__u32 state; /* enum dov_stream_state */
};

struct dov_block {
	struct dov_stream stream; /* the run that the samples belong to */
	__aligned_u64 position; /* of the first frame, in that run */
	__u32 frames;
	__u32 reserved;
};

/* Blocks come in order. A run's last blocks may come after `playback` has moved on. */
struct dov_input {
	struct dov_stream playback; /* as it is now */
	struct dov_stream capture;
	__u32 more; /* how many further blocks are waiting */
	__u32 reserved;
	struct dov_block block; /* all zero if only a state has changed */
	__s16 samples[DOV_BLOCK_SAMPLES];
};

struct dov_output {
	struct dov_block block; /* its `stream` is a copy of the latest dov_input's `capture` */
	__s16 samples[DOV_BLOCK_SAMPLES];
};

/* This structure and its ioctl stay the same in every version. */
struct dov_info {
	__u32 version; /* DOV_ABI_VERSION */
	__u32 card; /* ALSA's number for the card, as in hw:N */
};

enum dov_link_state {
	DOV_LINK_IDLE,
	DOV_LINK_CALLING,
	DOV_LINK_SECURE,
	DOV_LINK_LOST,
	DOV_LINK_CLEAR,
};

#define DOV_MODE_NAME_SIZE 16

/* What sysfs shows of the link. Every user can read it there, so it has no room for a secret. */
struct dov_link {
	__aligned_u64 frames_ok;
	__aligned_u64 frames_lost;
	__u32 state; /* enum dov_link_state */
	__s32 snr_db; /* of the signal received */
	char tx_mode[DOV_MODE_NAME_SIZE]; /* letters, digits and '-', then NUL; empty for none */
	char rx_mode[DOV_MODE_NAME_SIZE];
};

/* In place of a user: the stream was never opened, or two users other than root share it. */
#define DOV_NO_USER 0xffffffffU

/*
 * Whose a stream is, from one open to the next: the user who opened it. ALSA lets further processes
 * join an open stream, as dmix does, and those that move or map its samples count too.
 */
struct dov_user {
	__u32 uid; /* the real one, or DOV_NO_USER */
	__u32 first_run; /* earlier runs may have been someone else's */
};

/*
 * The ids are those of the initial user namespace, whichever the helper is in. In one of its own,
 * root and all other users would look alike, and the helper's own id might look like root's.
 */
struct dov_users {
	struct dov_user playback;
	struct dov_user capture;
	__u32 helper; /* who opened the device */
	__u32 reserved;
};

#define DOV_IOC_MAGIC 0xd0
#define DOV_IOC_INFO _IOR(DOV_IOC_MAGIC, 0, struct dov_info)
/* EINVAL for an unknown state or a malformed name. */
#define DOV_IOC_SET_LINK _IOW(DOV_IOC_MAGIC, 1, struct dov_link)
/* Ask after each read(). ENOTTY from a module that is older than this call. */
#define DOV_IOC_USERS _IOR(DOV_IOC_MAGIC, 2, struct dov_users)

#endif
