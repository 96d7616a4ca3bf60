/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A helper's report in words, the same in the terminal, in notifications and from the doctor. */
#ifndef DOV_CONTROL_WORDS_H
#define DOV_CONTROL_WORDS_H

#include <stdio.h>

#include "control/contact_words.h"
#include "control/control.h"

/* What stands in place of "secure" unless the call is checked. */
#define WORDS_UNCHECKED "encrypted, digits not checked"

/* Sentences are returned by value. */
struct words {
	char text[1024];
};

PRINTF_LIKE(1) struct words say(const char *format, ...);

/* The state in a few words, with the peer and the digits. */
struct words words_headline(const struct call_status *status);
/* What the person should know or do about it. It may be empty. */
struct words words_advice(const struct control_report *report);
/* The two together, on one line. */
struct words words_state(const struct control_report *report);
/* Whole sentences, with what to do. They may hold untrusted text: never read them as markup. */
struct words words_warning(const struct warnings *warnings, enum warning warning);
/* Why @report refuses @order, and what to do. */
struct words words_refusal(const struct control_order *order, const struct control_report *report);
/* As in JSON; empty for none. */
const char *words_fault_name(enum call_fault fault);
/* A call's standing against a quantum computer, as in JSON and in words; empty without keys. */
const char *words_post_quantum_name(enum call_pq standing);
const char *words_post_quantum(enum call_pq standing);
/* Why --post-quantum-only holds the microphone shut. */
const char *words_post_quantum_wait(enum call_pq standing);
/* Of the incoming line, in a word or two. */
const char *words_quality(const struct call_status *status);
/* A mode's name, with a warning on a paper mode. */
struct words words_mode(int mode);
/* What a helper's line is, such as "card 0". */
struct words words_line(const struct control_report *report);
/* Why control_listen() or control_list() failed, and what to do. */
struct words words_control_error(int err);

#endif
