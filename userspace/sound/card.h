/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The helper's side of /dev/dovN: the calling program's two streams as the engine's line.
 *
 * Each run of a stream is placed once, by its time, and from there every sample follows the last.
 * A line's sample thus belongs to a fixed moment whatever the program does to its streams. Times
 * are nanoseconds of clock_now(). Errors are negative errnos; -ENODEV says that the card is gone.
 *
 * A stream of a user who is not served is as good as closed: it is not heard, and records silence.
 */
#ifndef DOV_SOUND_CARD_H
#define DOV_SOUND_CARD_H

#include <sys/types.h>

#include "dov_abi.h"
#include "sound/resample.h"

#define CARD_PATH "/dev/dov%d"
#define CARD_SYSFS_PATH "/sys/class/misc/dov%d"
/* ALSA has no room for more cards. */
#define CARD_MAX_NUMBER 31

struct card_config {
	int number;
	int64_t margin; /* what is sent is recorded this long after its step was due */
	/* Served besides the helper's own user and root; not copied. Root's helper serves all. */
	const uid_t *users;
	size_t user_count;
};

/* As of the last card_wait() or card_receive(). */
struct card_state {
	bool playing, recording; /* whether that stream runs, and is served */
	uint32_t recorder; /* changes each time that capture is opened anew */
	bool refusing; /* a stream runs that is not served */
	uid_t refused_user; /* whose, or DOV_NO_USER for one that users share */
	int in_rate, out_rate; /* the engine's, for the latest run of playback and of capture */
};

struct card;

/* -EBUSY: another helper has the card. -EPROTO: the module is of another version. */
int card_open(struct card **card, const struct card_config *config);
/* Takes NULL. */
void card_close(struct card *card);

const struct card_state *card_state(const struct card *card);

/* Sleeps until a stream's state changes or @other_fd can be read. Steps may then start anew. */
int card_wait(struct card *card, int other_fd);

/* Gives the block that the program played up to @due, which has passed, at the new in_rate. */
int card_receive(struct card *card, int16_t *block, int64_t due);
/* Hands over the same step's block, at out_rate, for the program to record. */
int card_send(struct card *card, const int16_t *block, int64_t due);

/* Shows the link in sysfs. */
int card_report(struct card *card, const struct dov_link *link);

#endif
