/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The helper's side of /dev/dovN: the calling program's two streams as the engine's line.
 *
 * Each run of a stream is placed once, by its time, and from there every sample follows the last.
 * A line's sample thus belongs to a fixed moment whatever the program does to its streams. Times
 * are nanoseconds of clock_now(). Errors are negative errnos; -ENODEV says that the card is gone.
 */
#ifndef DOV_SOUND_CARD_H
#define DOV_SOUND_CARD_H

#include <stdbool.h>
#include <stdint.h>

#include "dov_abi.h"

#define CARD_PATH "/dev/dov%d"
#define CARD_SYSFS_PATH "/sys/class/misc/dov%d"
/* ALSA has no room for more cards. */
#define CARD_MAX_NUMBER 31

struct card;

/*
 * What is sent is recorded @margin after its step was due. -EBUSY: another helper has the card.
 * -EPROTO: the module has another version of the ABI.
 */
int card_open(struct card **card, int number, int64_t margin);
/* Takes NULL. */
void card_close(struct card *card);

/* Whether either stream ran at the last card_wait() or card_receive(). */
bool card_is_running(const struct card *card);

/* Sleeps until a stream's state changes or @other_fd can be read. Steps may then start anew. */
int card_wait(struct card *card, int other_fd);

/* Gives the SOUND_BLOCK_SAMPLES that the program played up to @due, which has passed. */
int card_receive(struct card *card, int16_t *block, int64_t due);
/* Hands over the same step's block for the program to record. */
int card_send(struct card *card, const int16_t *block, int64_t due);

/* Shows the link in sysfs. */
int card_report(struct card *card, const struct dov_link *link);

#endif
