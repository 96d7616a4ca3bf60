/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The diagnosis in words: the cause, at which end its setting is, and what a change would gain. */
#ifndef DOV_CONTROL_TROUBLE_WORDS_H
#define DOV_CONTROL_TROUBLE_WORDS_H

#include "call/line/report.h"

/* Whole sentences, for what we receive and what we send. Empty for TROUBLE_NONE. */
const char *words_rx_trouble(enum line_trouble trouble);
const char *words_tx_trouble(enum line_trouble trouble);

/* As in JSON; empty for none. */
const char *words_trouble_name(enum line_trouble trouble);

#endif
