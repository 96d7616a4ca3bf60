/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What `dov run` and `dov pipe` share: the engine with its keys and peers, and the control socket.
 *
 * One thread steps the engine. It leaves its reports in a queue, and so never waits for a log or a
 * client. Another, or the same between steps, serves the queue and the socket.
 */
#ifndef DOV_HELPER_HELPER_H
#define DOV_HELPER_HELPER_H

#include "call/call.h"
#include "helper/announce.h"
#include "helper/config.h"

struct helper;

struct helper_blocks {
	int16_t mic[CALL_BLOCK_TICKS], line_in[CALL_BLOCK_TICKS];
	int16_t speaker[CALL_BLOCK_TICKS], line_out[CALL_BLOCK_TICKS];
};

/* Returns NULL after saying why. Only a pipe goes on without a control socket. */
struct helper *helper_create(const struct config *config, struct announcer *announcer);
/* Takes NULL. */
void helper_destroy(struct helper *helper);

#define HELPER_MAX_OWN_FDS 4

/*
 * Serves reports and clients until one of @fds is ready, as poll(2) gives it. With a @count of 0,
 * it serves what is waiting and returns.
 */
void helper_serve(struct helper *helper, struct pollfd *fds, int count);

/* The rest is for any thread. None of it waits or allocates. */

/* @running is as for call_set_running(). Gives the status after the step. */
void helper_step(struct helper *helper, bool running, struct helper_blocks *blocks,
		 struct call_status *status);

/* As the `changed` of a struct device_config. */
void helper_note_device(void *helper, enum stream_role role, int err);
void helper_note_late_step(struct helper *helper);
void helper_note_realtime(struct helper *helper);

void helper_get_report(struct helper *helper, struct control_report *report);

#endif
