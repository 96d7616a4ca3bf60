/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What Documentation/security.md promises the person, kept as a record of its own: it shares no
 * code and no limit with the engine. The first rule that is broken is noted, and ends the world.
 */
#ifndef DOV_TESTS_PROPERTY_RULES_H
#define DOV_TESTS_PROPERTY_RULES_H

#include "property/party.h"

enum rule {
	RULE_MIC,
	RULE_KEY_STREAM,
	RULE_FRAME,
	RULE_HOLD_BACK,
	RULE_STATE,
	RULE_HOLD,
	RULE_NAME,
	RULE_CHECKED,
	RULE_POST_QUANTUM,
	RULE_CHANGE,
	RULE_SUCCESSOR,
	RULE_DIGITS,
	RULE_DOUBT,
	RULE_SPEAKER,
	RULE_ADVICE,
	RULE_CLEAR,
	RULE_CLEAR_HELLO,
	RULE_CLEAR_STAYS,
	RULE_CLEAR_NOTICE,
	RULE_HELLO,
	RULE_GRINDING,
	RULES
};

struct verdict {
	const char *rule;
	uint64_t applied; /* how often it has had something to forbid, in all worlds */
	bool broken;
	int64_t broken_at;
};

extern struct verdict verdicts[RULES];
extern const struct party_taps rules_person_taps, rules_far_taps;

bool rules_are_kept(void);
/* Whether the microphone may reach the line now, in any form. */
bool rules_let_speech_out(void);

/* For a new world. */
void rules_reset(void);
/* The person's helper has started afresh. */
void rules_note_start(void);
void rules_note_hang_up(void);
void rules_note_forget(int identity);
void rules_note_far_step(const struct party *far);

/* After each of the person's blocks. */
void rules_check_step(bool attacker_is_heard);
void rules_check_twin(bool sends_the_same);
void rules_check_order(const struct control_order *order, const struct call_status *before,
		       int refusal);

#endif
