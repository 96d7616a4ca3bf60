/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A dov never pauses in a call, so a hollow in its level was made on the way, and the shape tells
 * by what. Documentation/troubleshooting.md describes the shapes.
 */
#ifndef DOV_CALL_HOLLOW_H
#define DOV_CALL_HOLLOW_H

#include <stdbool.h>
#include <stdint.h>

enum hollow_kind {
	HOLLOW_NONE,
	HOLLOW_GATE, /* at once to silence, and back */
	HOLLOW_CLAMP, /* at once to a faint noise, as an echo canceller puts in its place */
	HOLLOW_FADE, /* by degrees, as under a noise suppressor */
	HOLLOW_KINDS
};

/* The fields are private. All zeros is a line on which nothing has been heard. */
struct hollow {
	int64_t peak; /* the signal's mean square, where it is loudest */
	int sinking; /* blocks on the way down to the present hollow */
	/* Blocks of the present hollow: all, those before each of three depths, and the faint. */
	int length, falling, going, fading, faint;
};

/* Takes a block's mean square. Returns what is seen in that block. */
enum hollow_kind hollow_listen(struct hollow *hollow, int64_t power);
/* Whether the line is in a hollow that it did not fall into at once. */
bool hollow_is_gradual(const struct hollow *hollow);
/* And from its very top, which rules out a codec that rings on behind a cut. */
bool hollow_is_slow(const struct hollow *hollow);

#endif
