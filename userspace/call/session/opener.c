// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>

#include "call/session/limits.h"
#include "call/session/opener.h"

#define MAX_DRIFT_PPM 500
/* What a peer may need beyond that, to learn that the handshake is done. */
#define HANDSHAKE_TAIL SECONDS(2)

int opener_init(struct opener *opener, bool paper)
{
	opener->next.cipher = frame_cipher_create_numbered();
	return opener->next.cipher ? keyring_init(&opener->keys, paper) : -ENOMEM;
}

void opener_release(struct opener *opener)
{
	keyring_release(&opener->keys);
	frame_cipher_destroy(opener->next.cipher);
}

static void forget_next(struct opener *opener)
{
	opener->next.awaited = false;
	secret_wipe(&opener->next.root, KEY_BYTES);
	frame_cipher_forget(opener->next.cipher);
}

void opener_forget(struct opener *opener)
{
	keyring_forget(&opener->keys);
	forget_next(opener);
}

static void set_root(struct opener *opener, const struct key *root)
{
	keyring_set(&opener->keys, root);
	opener->kinds = 1;
	forget_next(opener);
}

void opener_allow_marks(struct opener *opener)
{
	opener->kinds = FRAME_KINDS;
}

void opener_await_root(struct opener *opener, const struct key *root)
{
	opener->next.awaited = true;
	opener->next.root = *root;
	opener->next.mode = MODE_COUNT;
}

void opener_start(struct opener *opener, const struct key *root)
{
	set_root(opener, root);
	opener->prompt_us = INT64_MIN / 2;
	opener->end = 0;
	opener->overdue = 0;
	opener->excused = false;
}

void opener_expect(struct opener *opener, uint64_t start)
{
	if (opener->end)
		return;
	opener->skew = -(int64_t)start;
	opener->unproven_skew = opener->skew;
	/* The handshake's last frames may be replayed, to hold back the first of speech. */
	opener->prompt_us = MAX(opener->prompt_us, TICKS_TO_US(opener->skew - HANDSHAKE_TAIL));
}

void opener_tick(struct opener *opener, int ticks)
{
	opener->line_time += ticks;
	opener->prompt_us -= TICKS_TO_US(ticks) * MAX_DRIFT_PPM / 1000000;
	tag_budget_earn(&opener->budget, TICKS_TO_US(ticks));
}

/* @missing frames have been lost since the last one accepted. The count never goes down. */
static void count_lost(struct opener *opener, uint64_t missing)
{
	if (missing <= opener->overdue)
		return;
	opener->frames_lost += missing - opener->overdue;
	opener->overdue = missing;
}

/* The time since the end of the last frame accepted. */
static int64_t gap(const struct opener *opener)
{
	return opener->end ? MAX(opener->line_time + opener->skew - opener->end, 0) : 0;
}

void opener_count_overdue(struct opener *opener)
{
	const int64_t late = gap(opener) - OVERDUE_AFTER;

	opener->excused = false;
	if (late > 0)
		count_lost(opener, late / mode_get(opener->mode)->frame_ticks);
}

void opener_excuse(struct opener *opener)
{
	opener->excused = true;
	opener->overdue = gap(opener) / mode_get(opener->mode)->frame_ticks;
}

/* The two clocks go on drifting while no frame comes. */
static int64_t search_reach(const struct opener *opener)
{
	return INDEX_SEARCH + gap(opener) * MAX_DRIFT_PPM / 1000000;
}

/* The skew that the frame would show if it had that index. */
static int64_t skew_at(const struct link_frame *frame, int64_t index)
{
	return index * index_step(frame->mode) - (int64_t)frame->start;
}

static bool is_plausible(const struct opener *opener, const struct link_frame *frame, int64_t index,
			 int64_t reach)
{
	const int64_t skew = skew_at(frame, index);

	return index * index_step(frame->mode) >= opener->end &&
	       llabs(skew - opener->skew) <= reach &&
	       TICKS_TO_US(skew + MAX_HOLD_BACK) >= opener->prompt_us;
}

/* Every tag that the frame is compared with is a chance for a forger. */
static bool take_checks(struct opener *opener, unsigned int rank)
{
	for (int i = 0; i < opener->kinds + opener->next.awaited; i++)
		if (!tag_budget_take(&opener->budget, rank))
			return false;
	return true;
}

static bool open_under_next(struct opener *opener, const struct link_frame *frame, uint64_t index,
			    struct opened_frame *opened)
{
	if (opener->next.mode != frame->mode)
		keyring_set_one(opener->next.cipher, &opener->next.root, frame->mode);
	opener->next.mode = frame->mode;
	if (!frame_open(opener->next.cipher, index, frame->bytes, opened->payload))
		return false;
	set_root(opener, &opener->next.root);
	opened->changed_root = true;
	return true;
}

static bool open_numbered(struct opener *opener, const struct link_frame *frame, uint64_t index,
			  struct opened_frame *opened)
{
	const int kind = frame_open_any(opener->keys.ciphers[frame->mode], opener->kinds, index,
					frame->bytes, opened->payload);

	opened->marked = kind == FRAME_MARKED;
	return kind >= 0 || (opener->next.awaited && open_under_next(opener, frame, index, opened));
}

static enum link_verdict find_numbered(struct opener *opener, const struct link_frame *frame,
				       int64_t nearest, struct opened_frame *opened)
{
	struct frame_cipher *cipher = opener->keys.ciphers[frame->mode];
	int period = frame_index_period(cipher);
	/* With fewer bits of the index on the line, a search costs more checks. */
	bool search = frame->rank < (unsigned int)(INDEX_SEARCH_RANKS * period / 16);
	int64_t reach = search ? search_reach(opener) : INDEX_SLACK;
	int turns = (int)(reach / INDEX_STEP / period) + 1;

	/* 0, 1, -1, 2, -2, ... periods from the nearest. */
	for (int turn = 0; turn <= turns; turn = turn > 0 ? -turn : 1 - turn) {
		int64_t index = nearest + turn * period;

		if (!is_plausible(opener, frame, index, reach))
			continue;
		if (!take_checks(opener, frame->rank))
			return LINK_DROP;
		if (open_numbered(opener, frame, index, opened)) {
			opened->index = index;
			return LINK_ACCEPT;
		}
	}
	return LINK_WRONG;
}

/*
 * Only a CRC-8 vouches for a paper frame, and a wrong counter that was believed would shut out the
 * true frames behind it. So a jump takes two frames that agree.
 */
static enum link_verdict find_paper(struct opener *opener, const struct link_frame *frame,
				    int64_t index, struct opened_frame *opened)
{
	int64_t skew = skew_at(frame, index);

	if (!is_plausible(opener, frame, index, search_reach(opener)))
		return LINK_WRONG;
	if (!is_plausible(opener, frame, index, INDEX_SLACK) &&
	    llabs(skew - opener->unproven_skew) > INDEX_SLACK) {
		opener->unproven_skew = skew;
		return LINK_DROP;
	}
	if (!frame_open(opener->keys.ciphers[frame->mode], index, frame->bytes, opened->payload))
		return LINK_WRONG;
	opened->index = index;
	return LINK_ACCEPT;
}

static void advance(struct opener *opener, const struct link_frame *frame,
		    struct opened_frame *opened)
{
	int64_t time = (int64_t)opened->index * index_step(frame->mode);
	int length = mode_get(frame->mode)->frame_ticks;
	/* The mode may have changed anywhere in the gap. */
	int longest = opener->end ? MAX(length, mode_get(opener->mode)->frame_ticks) : length;

	opened->lost_before = opener->excused ? 0 : (int)DIV_ROUND_UP(time - opener->end, longest);
	count_lost(opener, opened->lost_before);
	opener->overdue = 0;
	opener->excused = false;
	opener->frames_ok++;
	opener->skew = skew_at(frame, (int64_t)opened->index);
	opener->unproven_skew = opener->skew;
	opener->prompt_us = MAX(opener->prompt_us, TICKS_TO_US(opener->skew));
	opener->end = time + length;
	opener->mode = frame->mode;
}

enum link_verdict opener_open(struct opener *opener, const struct link_frame *frame,
			      struct opened_frame *opened)
{
	const struct frame_cipher *cipher = opener->keys.ciphers[frame->mode];
	int step = index_step(frame->mode);
	enum link_verdict verdict;
	int64_t nearest;

	if (!cipher)
		return LINK_WRONG;
	opened->marked = opened->changed_root = false;
	nearest = frame_nearest_index(cipher, frame->bytes,
				      ((int64_t)frame->start + opener->skew + step / 2) / step);
	if (mode_get(frame->mode)->paper)
		verdict = find_paper(opener, frame, nearest, opened);
	else
		verdict = find_numbered(opener, frame, nearest, opened);
	if (verdict == LINK_ACCEPT) {
		opened->control = frame_control(cipher, frame->bytes);
		advance(opener, frame, opened);
	}
	return verdict;
}
