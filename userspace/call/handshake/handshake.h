/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Agreeing on keys over a line that loses and echoes frames: hellos, three Noise messages and a
 * confirmation, each repeated until the next arrives. It deals in the bytes of frames
 * (FRAGMENT_FRAME_BYTES), not in sound. Documentation/protocol.md has the rules.
 */
#ifndef DOV_CALL_HANDSHAKE_HANDSHAKE_H
#define DOV_CALL_HANDSHAKE_HANDSHAKE_H

#include "call/handshake/fragment.h"
#include "call/handshake/result.h"
#include "call/pq/keeper.h"
#include "link/mode.h"

/* The keys are copied. */
struct handshake_config {
	const struct key *identity;
	const struct key *shared_key; /* or NULL */
	bool paper;
	bool ml_kem; /* offer it */
	const struct keeper *keeper; /* or NULL; it must outlive the handshake */
	random_fn random;
	void *owner;
};

enum handshake_frame {
	HANDSHAKE_FOREIGN, /* speech, a wrong guess, or part of another attempt */
	HANDSHAKE_ECHO, /* our own */
	HANDSHAKE_HELLO,
	HANDSHAKE_MESSAGE, /* from the peer of this attempt */
};

/* The waveforms that the far end can be sent. */
enum handshake_signal {
	HANDSHAKE_PLAIN, /* mode 700 */
	HANDSHAKE_VOICED, /* nobody has answered that, so try mode 700-voiced */
	HANDSHAKE_ANY, /* it has been heard, so its advice decides */
};

struct handshake;

/* Returns NULL when out of memory. It does nothing until handshake_begin(). */
struct handshake *handshake_create(const struct handshake_config *config);
/* Wipes and frees. Takes NULL. */
void handshake_destroy(struct handshake *hs);

/* Starts to call, with a fresh ephemeral key. */
void handshake_begin(struct handshake *hs);
/* Stops, and wipes the attempt, the fault and the count of abandoned attempts. */
void handshake_forget(struct handshake *hs);

/* Lets time pass. */
void handshake_tick(struct handshake *hs, int samples);

/* Gives the frame to send now and returns true, or returns false if there is none. */
bool handshake_next_frame(struct handshake *hs, uint8_t *frame);
/* How many frames in a row give the far end all that it needs now, though one is lost. */
int handshake_round(const struct handshake *hs);
enum handshake_signal handshake_signal(const struct handshake *hs);

/* Says what a frame is, and changes nothing. A hello is known even while stopped. */
enum handshake_frame handshake_classify(const struct handshake *hs, const uint8_t *frame);
/* Takes any frame. A new hello starts a new handshake, even after this one is done. */
void handshake_take(struct handshake *hs, const uint8_t *frame);

enum call_fault handshake_fault(const struct handshake *hs);
/* How many ephemeral keys have ever been revealed and then dropped, with a call made or not. */
unsigned int handshake_keys_spent(const struct handshake *hs);
/* Whether a hello is being answered, so that the far end is known to have dov. */
bool handshake_paired(const struct handshake *hs);
/* Once they are paired, this holds for one of the two ends. */
bool handshake_initiates(const struct handshake *hs);
/* Whether a far dov has been heard for some seconds, and shows no sign of hearing us. */
bool handshake_unheard(const struct handshake *hs);

/* NULL unless the handshake is done. */
const struct handshake_result *handshake_result(const struct handshake *hs);
/* Wipes the result's secrets, once they have been put to use. */
void handshake_wipe_keys(struct handshake *hs);
/* The peer's speech has arrived, so it needs no more of the handshake. */
void handshake_settle(struct handshake *hs);

#endif
