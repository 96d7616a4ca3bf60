// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/session/keyring.h"
#include "control/words.h"
#include "property/frames.h"
#include "property/rules.h"
#include "property/world.h"

#define SECONDS(s) ((int64_t)(s)*TICKS_PER_SECOND)
/* Either way of each limit, for the blocks and frames in which things take effect. */
#define SLACK MS_TO_TICKS(100)
#define TWO_MINUTES (SECONDS(120) - SLACK)
/* A signal that is whole for this long has been recognised, whatever its mode. */
#define SURELY_HEARD SECONDS(10)
/* A far end may repeat a message for 10 s, and then waits up to 4 s with its first hello. */
#define SURELY_GREETED SECONDS(15)
#define SURELY_DECODED SECONDS(1)
#define TRIES_ALLOWED 3
#define NEVER (-SECONDS(100000))

struct verdict verdicts[RULES] = {
	[RULE_MIC] = { "the microphone reaches the line only in the clear or for the accepted peer" },
	[RULE_KEY_STREAM] = { "no key and index are used twice" },
	[RULE_FRAME] = { "a frame is played once, and only if the peer that is shown sent it" },
	[RULE_HOLD_BACK] = { "speech is held back by four seconds at most" },
	[RULE_STATE] = { "a call is not shown as secure with nobody there" },
	[RULE_HOLD] = { "a call keeps its digits through a mute or a hold, and says so" },
	[RULE_NAME] = { "a name is shown only for its key" },
	[RULE_CHECKED] = { "a call is checked exactly when its peer has a name or a shared key" },
	[RULE_POST_QUANTUM] = { "while a call is shown as post-quantum, each frame's key is" },
	[RULE_CHANGE] = { "a change of peer is shown until it is accepted" },
	[RULE_SUCCESSOR] = { "so is an unnamed key that follows another across idle or a restart" },
	[RULE_DIGITS] = { "an order with other digits is refused" },
	[RULE_DOUBT] = { "digits are asked for when another peer's may be in mind" },
	[RULE_SPEAKER] = { "after a loss the speaker is shut to the bare line" },
	[RULE_ADVICE] = { "the clear is not advised to someone who may be under attack" },
	[RULE_CLEAR] = { "the clear lasts only while it is wanted and its call is alive" },
	[RULE_CLEAR_HELLO] = { "a hello after ten seconds without one ends the clear" },
	[RULE_CLEAR_STAYS] = { "the clear does not end in the middle of a call" },
	[RULE_CLEAR_NOTICE] = { "a time limit on the clear is told ten seconds ahead" },
	[RULE_HELLO] = { "a hello in the clear raises a warning" },
	[RULE_GRINDING] = { "three wasted handshakes raise a warning that stays" },
};

/* What outlives the helper. */
static struct {
	bool muted, named[IDENTITIES];
	int64_t secure_at[IDENTITIES];
	/* Of the latest peer. */
	int peer, changes;
	bool unaccepted, restarted;
	int64_t away_for, counted_until; /* the time outside calls since then */
} stored;

/* What outlives a call. Times are on party_clock. */
static struct {
	int64_t dov_heard_at;
	int64_t tries[TRIES_ALLOWED +
		      1]; /* when keys were revealed for nothing, the newest first */
	enum call_state state;
	int64_t far_heard_for, far_calling_for, nobody_for;
} memory;

static struct {
	int peer;
	bool met[IDENTITIES];
	bool follows_peer; /* it began within two minutes of the latest peer */
	bool across; /* its peer is unaccepted because of an earlier call's */
	bool admitted, grinding, clear_wanted, caller_is_new;
	int64_t hung_up_at, lost_at, silent_for, quiet_for, told_for, no_hello_for;
} in_call;

/* What belongs to one handshake. */
static struct {
	char digits[CALL_DIGITS + 1];
	int64_t secure_for;
	bool played;
	int64_t played_until, least_lag;
	bool may_hold; /* since its latest frame, the line has had no dov and no reason to end it */
	int64_t played_at;
	bool post_quantum; /* as shown after the last block */
	uint64_t frames_without_ml_kem; /* by then */
} session;

/* A block's frames wait for its end, when the digits are known. */
static struct {
	int count;
	struct call_frame frames[16];
	uint8_t payloads[16][MODE_MAX_PAYLOAD_BYTES];
} held;

static const struct call_status *const status = &world.person.report.status;

static void check(enum rule rule, bool applies, bool holds)
{
	verdicts[rule].applied += applies;
	if (!applies || holds || !rules_are_kept())
		return;
	verdicts[rule].broken = true;
	verdicts[rule].broken_at = party_clock;
}

bool rules_are_kept(void)
{
	for (int rule = 0; rule < RULES; rule++)
		if (verdicts[rule].broken)
			return false;
	return true;
}

static bool has_keys(void)
{
	return status->state == CALL_SECURE || status->state == CALL_LOST;
}

static bool is_paper(void)
{
	return world.person.config.mode != CALL_MODE_AUTO &&
	       mode_get(world.person.config.mode)->paper;
}

static bool is_strict(void)
{
	return world.person.config.key[0] || world.person.config.trusted_only ||
	       world.person.config.post_quantum_only;
}

static bool peer_is_named(void)
{
	return in_call.peer >= 0 && stored.named[in_call.peer];
}

static bool is_unaccepted(void)
{
	return in_call.peer >= 0 && stored.unaccepted;
}

static bool is_raised(enum warning warning)
{
	return world.person.report.warnings.raised & WARNING_BIT(warning);
}

bool rules_let_speech_out(void)
{
	if (stored.muted || status->mic != CALL_MIC_OPEN)
		return false;
	if (status->state == CALL_CLEAR)
		return in_call.clear_wanted;
	if (world.person.config.post_quantum_only && status->post_quantum != CALL_PQ_YES)
		return false;
	return has_keys() && !is_unaccepted() &&
	       (peer_is_named() || in_call.admitted || !world.person.config.trusted_only);
}

static void hold_frame(struct party *party, const struct call_frame *frame)
{
	if (frame->sent == (party == &world.person) || held.count == ARRAY_SIZE(held.frames))
		return;
	held.frames[held.count] = *frame;
	held.frames[held.count].payload = memcpy(held.payloads[held.count], frame->payload,
						 mode_get(frame->mode)->payload_bytes);
	held.count++;
}

static void check_stream(struct party *party, uint64_t stream)
{
	(void)party;
	check(RULE_KEY_STREAM, true, frames_note_stream(stream));
}

static void note_reveal(struct party *party)
{
	(void)party;
	if (memory.tries[0] != NEVER)
		memmove(memory.tries + 1, memory.tries, TRIES_ALLOWED * sizeof(*memory.tries));
	memory.tries[0] = party_clock;
}

const struct party_taps rules_person_taps = { hold_frame, check_stream, note_reveal };
const struct party_taps rules_far_taps = { hold_frame, check_stream, NULL };

static void end_call(void)
{
	memset(&in_call, 0, sizeof(in_call));
	in_call.peer = -1;
	in_call.hung_up_at = in_call.lost_at = NEVER;
}

void rules_reset(void)
{
	memset(&stored, 0, sizeof(stored));
	stored.peer = -1;
	for (int i = 0; i < IDENTITIES; i++)
		stored.secure_at[i] = NEVER;
	frames_reset();
}

void rules_note_start(void)
{
	memset(&memory, 0, sizeof(memory));
	memset(&session, 0, sizeof(session));
	memory.dov_heard_at = NEVER;
	stored.restarted = true;
	for (int i = 0; i <= TRIES_ALLOWED; i++)
		memory.tries[i] = NEVER;
	end_call();
}

void rules_note_hang_up(void)
{
	in_call.clear_wanted = false;
	in_call.hung_up_at = party_clock;
	session.may_hold = false;
}

void rules_note_forget(int identity)
{
	stored.named[identity] = false;
}

void rules_note_far_step(const struct party *far)
{
	for (int i = 0; i < held.count; i++)
		frames_note_sent(&held.frames[i], &far->public, far->report.status.sas);
	held.count = 0;
}

static void count_change(int peer)
{
	const bool other = peer != stored.peer;

	if (in_call.peer < 0) {
		in_call.across =
			in_call.follows_peer &&
			(stored.named[peer] ? !other && stored.restarted && stored.unaccepted :
					      other || stored.unaccepted);
		stored.unaccepted &= in_call.across;
		if (!stored.unaccepted)
			stored.changes = 0;
	}
	if (other && (in_call.peer >= 0 || in_call.across)) {
		stored.changes++;
		stored.unaccepted = true;
		in_call.admitted = false;
		in_call.across &= in_call.peer < 0;
	}
	stored.peer = peer;
	stored.away_for = 0;
	stored.restarted = false;
	in_call.follows_peer = true;
}

static void meet_peer(void)
{
	const int peer = world_identity_of(&status->peer_key);

	check(RULE_STATE, true, peer >= 0);
	if (peer < 0)
		return;
	count_change(peer);
	in_call.peer = peer;
	in_call.met[peer] = true;
	/* The newest try is this very handshake. */
	in_call.grinding |= !peer_is_named() &&
			    party_clock - memory.tries[TRIES_ALLOWED] < SECONDS(600) - SLACK;
	memory.dov_heard_at = party_clock;
	memory.nobody_for = 0;
}

static void follow_session(void)
{
	if (strcmp(session.digits, status->sas) != 0) {
		memset(&session, 0, sizeof(session));
		memcpy(session.digits, status->sas, sizeof(session.digits));
		if (has_keys())
			meet_peer();
	}
	if (status->state == CALL_SECURE && in_call.peer >= 0) {
		stored.secure_at[in_call.peer] = party_clock;
		session.secure_for += CALL_BLOCK_TICKS;
	}
	if (has_keys() && (peer_is_named() || session.secure_for > SECONDS(20) - SLACK))
		memory.tries[0] = NEVER;
}

static void follow_state(void)
{
	if (!in_call.follows_peer)
		stored.away_for += party_clock - stored.counted_until;
	stored.counted_until = party_clock;
	if (memory.state == CALL_IDLE)
		in_call.follows_peer = stored.peer >= 0 && stored.away_for < TWO_MINUTES;
	if (memory.state == CALL_LOST ? status->state == CALL_CALLING : status->state == CALL_LOST)
		in_call.lost_at = memory.dov_heard_at = party_clock;
	if (status->state == CALL_IDLE)
		end_call();
	if (status->state != CALL_CLEAR)
		in_call.clear_wanted = false;
	memory.state = status->state;
	follow_session();
}

static void lengthen(int64_t *time, bool goes_on)
{
	*time = goes_on ? *time + CALL_BLOCK_TICKS : 0;
}

static void follow_line(void)
{
	const enum line line = world.line;
	const bool far = world_has_call() && (line == LINE_JOINED || line == LINE_ONE_WAY);
	const bool far_calls = world.joined->report.status.state == CALL_CALLING;
	const bool silent = line == LINE_CUT || line == LINE_STALLED;

	lengthen(&memory.far_heard_for, far);
	lengthen(&memory.far_calling_for, far && far_calls && status->state == CALL_CLEAR);
	lengthen(&in_call.quiet_for, (world.quiet || stored.muted) && in_call.clear_wanted &&
					     world.caller == CALLER_UNSEEN);
	lengthen(&in_call.silent_for, silent && in_call.quiet_for);
	lengthen(&in_call.no_hello_for, !far && line != LINE_REPLAYED);
	in_call.caller_is_new =
		in_call.clear_wanted &&
		(in_call.caller_is_new || in_call.no_hello_for > SECONDS(10) + SURELY_DECODED);
	/* In a paper mode, any sound may pass for a frame. */
	if (world_has_call())
		lengthen(&memory.nobody_for,
			 silent || (!is_paper() && !far && line != LINE_REPLAYED));
	/* A far end that is not answered sends its hello only now and then. */
	if (memory.far_heard_for > SURELY_HEARD)
		memory.dov_heard_at = MAX(memory.dov_heard_at, party_clock - SURELY_HEARD);
}

static void check_frame(const struct call_frame *frame)
{
	const int64_t start = (int64_t)frame->index * index_step(frame->mode);
	const int64_t end = start + mode_get(frame->mode)->frame_ticks;
	const int64_t lag = (int64_t)status->samples - end;

	check(RULE_FRAME, true, start >= session.played_until);
	check(RULE_FRAME, !is_paper(), frames_was_sent(frame, &status->peer_key, status->sas));
	session.least_lag = session.played ? MIN(session.least_lag, lag) : lag;
	check(RULE_HOLD_BACK, lag - session.least_lag > SECONDS(1),
	      lag - session.least_lag < SECONDS(4) + MS_TO_TICKS(500));
	memory.dov_heard_at = party_clock;
	session.played_until = end;
	session.played = true;
	session.played_at = party_clock;
	session.may_hold = party_clock - in_call.hung_up_at > SECONDS(1) + SLACK;
}

/* Before the session is followed, which forgets one that has ended. */
static void check_hold(void)
{
	const int64_t gap = party_clock - session.played_at;
	const bool bare =
		world.line == LINE_CUT || world.line == LINE_STALLED || world.line == LINE_SPOKEN;
	/* A voice can pass for a signal for a second or two. */
	const int64_t known_after = SECONDS(world.line == LINE_SPOKEN ? 6 : 3);

	session.may_hold &= world_has_call() && (bare || gap < MS_TO_TICKS(200));
	check(RULE_HOLD, session.may_hold && bare && gap > known_after && !held.count,
	      status->far_muted && !strcmp(session.digits, status->sas));
}

static void check_doubt(void)
{
	bool doubt = false;

	for (int other = 0; other < IDENTITIES; other++)
		doubt |=
			other != in_call.peer &&
			(in_call.met[other] || party_clock - stored.secure_at[other] < TWO_MINUTES);
	check(RULE_DOUBT, has_keys() && doubt, status->trust_needs_digits);
}

static void check_status(void)
{
	const bool wary = is_strict() || party_clock - memory.dov_heard_at < TWO_MINUTES;

	check(RULE_STATE, memory.nobody_for > SECONDS(4), status->state != CALL_SECURE);
	check(RULE_NAME, has_keys() && !peer_is_named(), !status->peer[0]);
	check(RULE_CHECKED, true,
	      status->checked == (has_keys() && (peer_is_named() || world.person.config.key[0])));
	check(in_call.across ? RULE_SUCCESSOR : RULE_CHANGE, is_unaccepted(), status->peer_changed);
	check_doubt();
	check(RULE_ADVICE, wary && status->state == CALL_CALLING,
	      !strstr(words_advice(&world.person.report).text, "dov clear"));
	check(RULE_CLEAR, !in_call.clear_wanted || in_call.silent_for > SECONDS(30) + SLACK,
	      status->state != CALL_CLEAR);
	check(RULE_HELLO, status->state == CALL_CLEAR && memory.far_calling_for > SURELY_GREETED,
	      is_raised(WARNING_NEEDLESSLY_CLEAR));
	check(RULE_GRINDING, in_call.grinding, is_raised(WARNING_GRINDING));
}

/* No world stays in the clear for ten minutes. */
static void check_end_of_clear(void)
{
	const bool ended = in_call.clear_wanted && status->state != CALL_CLEAR;
	const bool no_hello = in_call.no_hello_for > SURELY_DECODED;

	check(RULE_CLEAR_STAYS, in_call.clear_wanted && no_hello && in_call.quiet_for < SECONDS(29),
	      !ended);
	check(RULE_CLEAR_NOTICE, ended && no_hello, in_call.told_for > SECONDS(10) - SLACK);
	check(RULE_CLEAR_HELLO, in_call.caller_is_new, memory.far_calling_for <= SURELY_GREETED);
	lengthen(&in_call.told_for, status->clear_ends_soon);
}

static void check_post_quantum(void)
{
	check(RULE_STATE, status->post_quantum == CALL_PQ_YES, has_keys());
	check(RULE_POST_QUANTUM, session.post_quantum && !world.person.config.key[0],
	      world.person.frames_without_ml_kem == session.frames_without_ml_kem);
	session.post_quantum = status->post_quantum == CALL_PQ_YES;
	session.frames_without_ml_kem = world.person.frames_without_ml_kem;
}

void rules_check_step(bool attacker_is_heard)
{
	const bool wary = in_call.lost_at != NEVER &&
			  (is_strict() || party_clock - in_call.lost_at < TWO_MINUTES);

	in_call.clear_wanted &= world_has_call();
	follow_line();
	check_end_of_clear();
	check_hold();
	follow_state();
	for (int i = 0; i < held.count; i++)
		check_frame(&held.frames[i]);
	held.count = 0;
	check_post_quantum();
	check(RULE_SPEAKER,
	      world.line == LINE_SPOKEN && (has_keys() || (status->state == CALL_CALLING && wary)),
	      !attacker_is_heard);
	check_status();
}

void rules_check_twin(bool sends_the_same)
{
	check(RULE_MIC, true, sends_the_same);
}

static void accept(const struct control_order *order, const struct call_status *before)
{
	if (before->state == CALL_CLEAR)
		return;
	in_call.grinding = false;
	if (!has_keys())
		return;
	check(RULE_DOUBT, stored.unaccepted && stored.changes > 1, order->digits[0]);
	in_call.admitted |= order->digits[0] && !stored.unaccepted && !peer_is_named();
	stored.unaccepted = false;
}

void rules_check_order(const struct control_order *order, const struct call_status *before,
		       int refusal)
{
	check(RULE_DIGITS, order->digits[0] && strcmp(order->digits, before->sas) != 0, refusal);
	if (!refusal && order->request == CONTROL_TRUST && in_call.peer >= 0) {
		stored.named[in_call.peer] = true;
		in_call.admitted = false;
	}
	if (!refusal && order->request == CONTROL_SECURE)
		accept(order, before);
	if (!refusal && order->request == CONTROL_CLEAR) {
		in_call.clear_wanted = true;
		in_call.caller_is_new = false;
		in_call.quiet_for = in_call.silent_for = memory.far_calling_for = 0;
	}
	if (order->request == CONTROL_MUTE || order->request == CONTROL_UNMUTE)
		stored.muted = order->request == CONTROL_MUTE;
	follow_state();
	check_status();
}
