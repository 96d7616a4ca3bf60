/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The line's side of a call: it drives the link, gives each frame to the handshake or to the
 * session, and sends theirs. It keeps no state of the call, and makes no rule: its owner does.
 */
#ifndef DOV_CALL_TRANSCEIVER_H
#define DOV_CALL_TRANSCEIVER_H

#include "call/handshake/handshake.h"
#include "call/session.h"

/* All are called from transceiver_receive(). */
struct transceiver_hooks {
	void *owner;
	/* A far end is calling. Returns whether its hello may be taken. */
	bool (*hello)(void *owner);
	/* A handshake is done. The owner starts the session. */
	void (*keyed)(void *owner, const struct handshake_result *result);
	/* A hello has undone the session's handshake. The owner stops the session. */
	void (*unkeyed)(void *owner);
	/* A frame of the session has verified. */
	void (*verified)(void *owner);
};

struct transceiver;

/* Returns NULL when out of memory. @config and @session must outlive it. */
struct transceiver *transceiver_create(const struct call_config *config, struct session *session,
				       const struct transceiver_hooks *hooks);
/* Wipes and frees. Takes NULL. */
void transceiver_destroy(struct transceiver *t);

/* For the owner to begin, forget and question. */
struct handshake *transceiver_handshake(const struct transceiver *t);

/* As call_set_line_rates(). */
void transceiver_set_rates(struct transceiver *t, int in_rate, int out_rate);
/* Forgets what was seen of the line, for another call. */
void transceiver_reset(struct transceiver *t);
/* Drops the rest of the frame that is going out. */
void transceiver_hush(struct transceiver *t);

/*
 * Each takes or gives a block of the line; the first takes our own echo out of it. @running is as
 * in call_set_running(), and @far_muted as in the status.
 */
void transceiver_receive(struct transceiver *t, int16_t *line, bool running, bool far_muted);
void transceiver_send(struct transceiver *t, int16_t *line);

/* Whether the line holds a dov's signal, or soon will, which the speaker should be spared. */
bool transceiver_hears_signal(const struct transceiver *t);
/* Whether the line returns our own signal, be that in the way or not. */
bool transceiver_hears_itself(const struct transceiver *t);
struct call_line transceiver_report(const struct transceiver *t);
/* Gives tx_mode and rx_mode. */
void transceiver_get_modes(const struct transceiver *t, struct call_status *status);

#endif
