/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Looks through a recording for the best sending of a message: in each track and channel, at the
 * rate that its mode needs, at the speed of the recorder's clock, and if need be without its hum.
 */
#ifndef DOV_CLI_LISTEN_H
#define DOV_CLI_LISTEN_H

#include "cli/transfer.h"
#include "message/rx.h"

/* One pass over the recording, which ends where a second message begins. */
struct take {
	struct sound_view view;
	bool without_hum;
	struct message_rx *rx; /* for message_rx_destroy() */
	struct message_report report;
	int number; /* of its message among those of the channel, from 1 */
	int messages; /* that were seen there; more may follow the last */
	bool played; /* the output holds its speech */
};

/*
 * Leaves the best take in @best, which starts as zeros, and its speech in the output. Anything but
 * CLI_DONE has been explained.
 */
enum cli_status listen_to(struct transfer *transfer, enum message_kind kind, struct take *best);

/* Where in the recording a time of the take's report is. */
int64_t take_ms(const struct take *take, int64_t ticks);

#endif
