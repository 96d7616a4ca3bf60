/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What an attacker, a far end, a calling program or the person may do next. */
#ifndef DOV_TESTS_PROPERTY_EVENTS_H
#define DOV_TESTS_PROPERTY_EVENTS_H

#include <stdint.h>
#include <stdio.h>

/*
 * Draws events for the world until it has had its share or a rule is broken. Each goes to @story.
 */
void events_play(FILE *story, uint64_t seed);

#endif
