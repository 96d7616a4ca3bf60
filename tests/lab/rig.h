/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The rig that holds a call between engines, for every test and tool. Two parties talk through two
 * of the lab's lines, a block at a time. What one sends in a step enters the other in the next.
 * Everything follows from the seed, keys included. unit/ends.h adds assertions for unit tests.
 */
#ifndef DOV_LAB_RIG_H
#define DOV_LAB_RIG_H

#include "call/call.h"
#include "lab/line.h"

/* The two of the call, and one that a test may wire in. */
#define RIG_PARTIES 3
#define RIG_STEPS_PER_SECOND (NARROW_RATE / CALL_BLOCK_TICKS)
#define RIG_STEP_SECONDS ((double)(int)CALL_BLOCK_TICKS / NARROW_RATE)
/* More frames than any line here holds at once. */
#define RIG_FRAME_MEMORY 256
/* A browser's canceller knows this much before dov does what the speaker will play. */
#define RIG_PLAYOUT_MS 80

struct rig_settings {
	/* From each party to the other. NULL is a clean line, or for the second the first again. */
	const char *chain[2];
	double delay_ms; /* added to each line, and split around it so that no frames line up */
	int mode; /* an enum mode_id or CALL_MODE_AUTO */
	bool clean_up;
	uint32_t seed;
	int rate; /* of both lines; 0 for NARROW_RATE. Above that, the voice has CALL_VOICE_RATE */
	double back_delay_ms; /* unless 0, it replaces @delay_ms on the line from party 1 */
	bool ml_kem; /* use it if the build has it. Its keys differ from process to process */
};

struct sent_frame {
	enum mode_id mode;
	uint64_t index;
	uint8_t payload[MODE_MAX_PAYLOAD_BYTES];
	unsigned int arrived; /* a bit for each party that has accepted it */
};

/* Of the frames that one party sent, counted by the rig and not by the engines. */
struct tally {
	long sent;
	long arrived;
	long skipped; /* never arrived, though both an earlier and a later one did */
	long wrong; /* accepted at the other end, but not sent so, or twice */
	long switches; /* of the mode that is sent */
};

static inline double tally_lost_percent(const struct tally *tally)
{
	return 100.0 * (double)tally->skipped / (double)MAX(tally->arrived + tally->skipped, 1);
}

struct party {
	struct call_config config; /* a change takes effect in party_renew() */
	struct call *call; /* NULL: the party is absent */
	struct call_status status; /* after the latest step */
	unsigned int events; /* all so far; the user may clear them */
	struct key identity, public;
	uint8_t ephemeral; /* unless 0, every byte that the engine draws, and so its ephemeral keys
			    */
	const struct party *trusts; /* under the name "friend"; or NULL */
	const struct sound *speech; /* the microphone, repeated for ever; NULL for silence */
	uint64_t position; /* in @speech */
	int voice_block, line_block; /* the samples in use, of the next four */
	int16_t mic[CALL_BLOCK(CALL_VOICE_RATE)];
	int16_t line_in[CALL_BLOCK(LINE_MAX_RATE)];
	int16_t speaker[CALL_BLOCK(CALL_VOICE_RATE)];
	int16_t line_out[CALL_BLOCK(LINE_MAX_RATE)];
	struct line *line; /* to the other party */
	/* A block: at first its own line_in; or any line_out, a test's own, or NULL for silence. */
	const int16_t *hears;
	bool cut; /* while set, @line gives silence */
	struct tally tally;

	struct rig *rig;
	struct party *other;
	int16_t received[CALL_BLOCK(LINE_MAX_RATE)]; /* what line_in will be after the play-out */
	struct sound playout;
	uint64_t random;
	struct sent_frame frames[RIG_FRAME_MEMORY];
	long last_arrived; /* counted as tally.sent is */
};

struct rig {
	struct party party[RIG_PARTIES];
	struct rig_settings settings;
	long steps;
};

/*
 * Parties 0 and 1 are idle, and have recorded speech at their microphones. Party 2 is absent, has
 * no line and hears nothing.
 */
struct rig *rig_create(const struct rig_settings *settings);
void rig_destroy(struct rig *rig);
/* The same, in the caller's memory. */
void rig_init(struct rig *rig, const struct rig_settings *settings);
void rig_release(struct rig *rig);

/* Gives the party a new, idle engine with its config, as when its helper restarts. */
void party_renew(struct party *party);

/*
 * Swaps in another line from party @side, in mid-call. A bad chain ends the program. With `aec3` in
 * it, that party hears RIG_PLAYOUT_MS later.
 */
void rig_set_line(struct rig *rig, int side, const char *chain);

/* One block of one engine: from its speech and line_in to its speaker and line_out. */
void party_process(struct party *party);
/* Carries each party's line_out to the other's line_in, and so ends a step. */
void rig_carry(struct rig *rig);

void rig_step(struct rig *rig);
void rig_run(struct rig *rig, double seconds);
double rig_time(const struct rig *rig);

/* Starts party 0, and after @lag seconds party 1. With 0 they start in the same block. */
void rig_start(struct rig *rig, double lag);

/* Both are secure, with the same digits. */
bool rig_is_secure(const struct rig *rig);
bool rig_is_post_quantum(const struct rig *rig);

/* Runs until rig_is_secure(), and returns the seconds that it took; INFINITY after @limit. */
double rig_await_secure(struct rig *rig, double limit);

#endif
