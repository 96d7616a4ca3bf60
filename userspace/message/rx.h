/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A recording to the first one-way message in it that one of our keys opens. */
#ifndef DOV_MESSAGE_RX_H
#define DOV_MESSAGE_RX_H

#include "crypto/secret.h"
#include "message/message.h"

struct message_report {
	enum message_result result;
	struct message_info info;
	struct key sender; /* its public key, if the message has recipients */
	/* Frames of speech, or of data and parity, as the line delivered them. */
	uint32_t frames_ok, frames_lost;
	bool has_end; /* the mark after speech came */
	bool cut_short; /* the signal ends before the message does */
	bool retimed; /* as pace_is_retimed() */
	bool too_poor; /* the line does not carry the mode */
	enum mode_id better_mode; /* for that line; there may be none but the message's own */
	/* In ticks: a time just before this message, and before the next one or else 0. */
	int64_t start, next;
	int clock_ppm; /* as pace_ppm() */
};

/* Takes the next piece of speech, in which lost frames are concealed. @rate does not change. */
typedef void (*message_speech_fn)(void *owner, int rate, const int16_t *samples, size_t count);

struct message_rx;

/*
 * Expects a message of @kind, made with the shared @key or addressed to the private @identity.
 * Either may be NULL. With no @play, speech is only counted. Returns NULL when out of memory.
 * Nothing is allocated afterwards.
 */
struct message_rx *message_rx_create(const struct key *key, const struct key *identity,
				     enum message_kind kind, message_speech_fn play, void *owner);
/* Wipes the message too. Takes NULL. */
void message_rx_destroy(struct message_rx *rx);

/* Is given a sender's public key, and the owner of message_rx_create(). */
typedef bool (*message_welcome_fn)(void *owner, const struct key *sender);

/* Before the first samples: passes over the addressed messages whose sender is not @welcome. */
void message_rx_screen(struct message_rx *rx, message_welcome_fn welcome);

/* As link_rx_set_rate(), before the first samples. Any rate will do to read an opening. */
void message_rx_set_rate(struct message_rx *rx, int rate);

/* Takes any number of samples. Returns false once a further message has begun. */
bool message_rx_push(struct message_rx *rx, const int16_t *samples, size_t count);

/* What the opening says, or NULL until there is one with the right key and kind. */
const struct message_info *message_rx_info(const struct message_rx *rx);

/* Call once, after the last samples. */
struct message_report message_rx_finish(struct message_rx *rx);

/* After that, a data message's info.length bytes. Those that are missing are zero. */
const uint8_t *message_rx_data(const struct message_rx *rx);

/* Moves @range, which starts as zeros, on to the next missing bytes. Returns false at the end. */
bool message_rx_next_missing(const struct message_rx *rx, struct message_range *range);

#endif
