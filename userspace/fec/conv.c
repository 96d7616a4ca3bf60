// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The list decoder.
 *
 * A tail-biting codeword is a path once round a circular trellis. Viterbi's algorithm goes round
 * until its metrics repeat those of the lap before. The survivors then lead back into one closed
 * path, the best, and any other closed path costs more by exactly the sum of its detours: the steps
 * at which it comes from the predecessor that lost, each for the margin by which that one lost.
 *
 * So a path is its set of detours, and the sets form a tree: a child has its parent's detours and
 * one more, further back. The list is a best-first walk of that tree. It needs no second pass, and
 * no point of the circle at which all paths must agree.
 */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"
#include "fec/conv.h"
#include "fec/trellis.h"

#define MAX_STEPS (8 * CONV_MAX_BYTES)
/* How far past the first lap the metrics get to repeat. A good frame needs a few dozen steps. */
#define SETTLE_STEPS 1024

/* Any state is eight steps from any other, so a row's metrics lie within this of each other. */
#define MAX_SPREAD (8 * 2 * CONV_THIRD * 128)
/* A metric that keeps paths out of a state, and a margin that only such a state can lose by. */
#define BARRED (3 * MAX_SPREAD)
#define BARRED_MARGIN (3 * MAX_SPREAD / 2)

/* A detour is its margin above its step, so that a path's detours have one order. */
#define STEP_BITS 11
#define DETOUR(margin, t) ((margin) << STEP_BITS | ((t) + MAX_STEPS))
#define DETOUR_MARGIN(detour) ((detour) >> STEP_BITS)
#define DETOUR_STEP(detour) ((detour) % (1 << STEP_BITS) - MAX_STEPS)
#define NO_DETOUR DETOUR(BARRED_MARGIN, 0)
_Static_assert(2 * MAX_STEPS <= 1 << STEP_BITS, "a detour holds any step of two laps");

/*
 * A path leaves the best one at step @first and runs back for one lap, so its steps go below 0. Of
 * the places where a codeword leaves the best path, the highest is @first: it has one description.
 */
struct path {
	int cost;
	int first, last; /* the steps of its first and latest detours */
	int detour; /* that of its next child */
	bool closed; /* it ends in the state that it began in, and so is a codeword */
	uint8_t state[MAX_STEPS]; /* after each step */
};

struct conv_decoder {
	struct trellis half, third;
	struct trellis_row rows[MAX_STEPS]; /* after each step */
	struct trellis_soft soft[MAX_STEPS];
	trellis_step_fn *step;
	const struct trellis *trellis;
	int steps;

	int path_count;
	struct path paths[CONV_MAX_LIST]; /* the best comes first */
	uint16_t best_margin[MAX_STEPS]; /* of each detour from it, once the list has begun */
	/* A binary heap of the paths that have a child left: its cost above the parent's index. */
	int queued;
	int queue[CONV_MAX_LIST];
};

void conv_encode(enum conv_rate rate, const uint8_t *bytes, int size, uint8_t *coded)
{
	unsigned int reg = bytes[size - 1];

	for (int t = 0; t < 8 * size; t++) {
		reg = reg << 1 | (bytes[t / 8] >> (7 - t % 8) & 1);
		for (int i = 0; i < (int)rate; i++)
			*coded++ = trellis_coded_bit(rate, i, reg);
	}
}

struct conv_decoder *conv_create(void)
{
	struct conv_decoder *dec = aligned_alloc(_Alignof(struct conv_decoder), sizeof(*dec));

	if (!dec)
		return NULL;
	trellis_init(&dec->half, CONV_HALF);
	trellis_init(&dec->third, CONV_THIRD);
	dec->step = CPU_PICK(trellis_step);
	dec->path_count = 0;
	dec->queued = 0;
	return dec;
}

void conv_destroy(struct conv_decoder *dec)
{
	free(dec);
}

/* The place on the circle of a step that is less than a lap below 0. */
static int wrap(const struct conv_decoder *dec, int t)
{
	return t < 0 ? t + dec->steps : t;
}

/* The metric of the branch into @state from its lower predecessor. */
static inline int branch_into(const struct conv_decoder *dec, int t, int state)
{
	return trellis_branch(dec->trellis, &dec->soft[t], state / 2) * (1 - 2 * (state & 1));
}

/* By how much the higher predecessor of @state beats the lower at step @t. */
static inline int lead(const struct conv_decoder *dec, int t, int state)
{
	const int16_t *metric = &dec->rows[wrap(dec, t - 1)].metric[state / 2];

	return metric[0] - metric[TRELLIS_BUTTERFLIES] + 2 * branch_into(dec, t, state);
}

static inline int survivor(const struct conv_decoder *dec, int t, int state)
{
	return state / 2 + (lead(dec, t, state) > 0) * TRELLIS_BUTTERFLIES;
}

static void fill_row(struct conv_decoder *dec, int t)
{
	dec->step(dec->trellis, &dec->soft[t], &dec->rows[wrap(dec, t - 1)], &dec->rows[t]);
}

/* Fills the rows. Returns whether they came to repeat, and in @newest the last one written. */
static bool settle(struct conv_decoder *dec, int *newest)
{
	struct trellis_row *rows = dec->rows, before;
	int t = dec->steps - 1;

	memset(&rows[t], 0, sizeof(rows[t]));
	for (int done = 1; done <= dec->steps + SETTLE_STEPS; done++) {
		bool check = done > dec->steps && done % 8 == 0;

		t = t + 1 < dec->steps ? t + 1 : 0;
		if (check)
			before = rows[t];
		fill_row(dec, t);
		*newest = t;
		if (check && !memcmp(&before, &rows[t], sizeof(before)))
			return true;
	}
	return false;
}

static int best_state(const struct trellis_row *row)
{
	int best = 0;

	for (int state = 1; state < TRELLIS_STATES; state++)
		if (row->metric[state] < row->metric[best])
			best = state;
	return best;
}

/*
 * Follows the survivors back from @state after step @t, for a lap and then until they meet their
 * own track. Returns false if they do not within another lap.
 */
static bool trace_best(struct conv_decoder *dec, int t, int state)
{
	uint8_t *track = dec->paths[0].state;

	for (int done = 0; done <= 2 * dec->steps; done++) {
		if (done >= dec->steps && track[t] == state)
			return true;
		track[t] = state;
		state = survivor(dec, t, state);
		t = wrap(dec, t - 1);
	}
	return false;
}

/*
 * In heavy noise the best closed path may take several laps, and is no codeword. Then settle for
 * the paths through one state of it, half a lap behind the newest row, where it is best known.
 */
static void anchor(struct conv_decoder *dec, int t)
{
	int state = best_state(&dec->rows[t]);

	for (int done = 0; done < dec->steps / 2; done++) {
		state = survivor(dec, t, state);
		t = wrap(dec, t - 1);
	}
	for (int other = 0; other < TRELLIS_STATES; other++)
		dec->rows[t].metric[other] = other == state ? 0 : BARRED;
	for (int u = t + 1 - dec->steps; u < t; u++)
		fill_row(dec, wrap(dec, u));
	trace_best(dec, t, state);
}

/* A metric counts the values that agree as well as those that do not, so it is twice the cost. */
static int path_cost(const struct conv_decoder *dec, const struct path *path)
{
	int twice = 0;

	for (int t = 0; t < dec->steps; t++) {
		const int16_t *value = dec->soft[t].value;
		int sign = path->state[wrap(dec, t - 1)] < TRELLIS_BUTTERFLIES ? 1 : -1;

		twice += sign * branch_into(dec, t, path->state[t]);
		twice += abs(value[0]) + abs(value[1]) + abs(value[2]);
	}
	return twice / 2;
}

static void path_bytes(const struct conv_decoder *dec, const struct path *path, uint8_t *bytes)
{
	for (int t = 7; t < dec->steps; t += 8)
		*bytes++ = path->state[t];
}

int conv_decode(struct conv_decoder *dec, enum conv_rate rate, const int8_t *soft, int size,
		uint8_t *bytes)
{
	struct path *best = &dec->paths[0];
	int newest = 0;

	dec->trellis = rate == CONV_HALF ? &dec->half : &dec->third;
	dec->steps = 8 * size;
	for (int t = 0; t < dec->steps; t++, soft += rate)
		dec->soft[t] = (struct trellis_soft){ { soft[0], soft[1],
							rate == CONV_THIRD ? soft[2] : 0 } };

	if (!settle(dec, &newest) || !trace_best(dec, newest, best_state(&dec->rows[newest])))
		anchor(dec, newest);

	best->cost = path_cost(dec, best);
	best->first = dec->steps - 1;
	best->last = dec->steps;
	best->detour = -1;
	best->closed = true;
	dec->path_count = 1;
	dec->queued = 0;
	path_bytes(dec, best, bytes);
	return best->cost;
}

static void queue_push(struct conv_decoder *dec, int entry)
{
	int at = dec->queued++;

	for (; at && dec->queue[(at - 1) / 2] > entry; at = (at - 1) / 2)
		dec->queue[at] = dec->queue[(at - 1) / 2];
	dec->queue[at] = entry;
}

static int queue_pop(struct conv_decoder *dec)
{
	int *queue = dec->queue;
	int top = queue[0], moved = queue[--dec->queued], at = 0;

	for (int child = 1; child < dec->queued; child = 2 * at + 1) {
		child += child + 1 < dec->queued && queue[child + 1] < queue[child];
		if (moved <= queue[child])
			break;
		queue[at] = queue[child];
		at = child;
	}
	queue[at] = moved;
	return top;
}

/* Queues the cheapest child that @path has not had yet. */
static void queue_child(struct conv_decoder *dec, struct path *path)
{
	const uint8_t *best = dec->paths[0].state;
	int next = NO_DETOUR;

	for (int t = path->last - 1; t > path->first - dec->steps; t--) {
		const int at = wrap(dec, t), state = path->state[at];
		int detour;

		/* To leave the best path here would be to leave it above the first detour. */
		if (t < 0 && state == best[at])
			break;
		detour = DETOUR(
			state == best[at] ? dec->best_margin[at] : abs(lead(dec, at, state)), t);
		if (detour > path->detour && detour < next)
			next = detour;
	}
	path->detour = next;
	if (next != NO_DETOUR)
		queue_push(dec, (path->cost + DETOUR_MARGIN(next) / 2) * CONV_MAX_LIST +
					(int)(path - dec->paths));
}

/* The child takes its detour, and follows the survivors until they rejoin the parent. */
static void make_child(const struct conv_decoder *dec, const struct path *parent,
		       struct path *child)
{
	int t = DETOUR_STEP(parent->detour);
	int state = survivor(dec, wrap(dec, t), parent->state[wrap(dec, t)]) ^ TRELLIS_BUTTERFLIES;

	memcpy(child, parent, offsetof(struct path, state) + dec->steps);
	child->cost += DETOUR_MARGIN(parent->detour) / 2;
	child->first = parent == dec->paths ? t : parent->first;
	child->last = t;
	child->detour = -1;
	while (--t > child->first - dec->steps) {
		int at = wrap(dec, t);

		if (child->state[at] == state)
			return;
		child->state[at] = state;
		state = survivor(dec, at, state);
	}
	child->closed = state == child->state[child->first];
}

bool conv_next(struct conv_decoder *dec, uint8_t *bytes, int *cost)
{
	if (dec->path_count == 1) {
		for (int t = 0; t < dec->steps; t++)
			dec->best_margin[t] = abs(lead(dec, t, dec->paths[0].state[t]));
		queue_child(dec, &dec->paths[0]);
	}

	while (dec->queued && dec->path_count < CONV_MAX_LIST) {
		struct path *parent = &dec->paths[queue_pop(dec) % CONV_MAX_LIST];
		struct path *child = &dec->paths[dec->path_count++];

		make_child(dec, parent, child);
		queue_child(dec, parent);
		queue_child(dec, child);
		if (child->closed) {
			path_bytes(dec, child, bytes);
			*cost = child->cost;
			return true;
		}
	}
	return false;
}
