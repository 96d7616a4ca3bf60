/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Sorts the dropouts of the incoming line by their shape. dov sends without a pause, so any dropout
 * comes from the line, and its shape suggests the cause.
 */
#ifndef DOV_CALL_LINE_DROPOUT_H
#define DOV_CALL_LINE_DROPOUT_H

#include <stdbool.h>
#include <stdint.h>

enum dropout_kind {
	DROPOUT_NONE,
	DROPOUT_GATE, /* at once to silence, and back */
	DROPOUT_CLAMP, /* at once to a faint noise, as an echo canceller puts in its place */
	DROPOUT_FADE, /* by degrees, as under a noise suppressor */
	DROPOUT_KINDS
};

/* The fields are private. All zeros is a line on which nothing has been heard. */
struct dropout {
	int64_t peak; /* the signal's mean square, where it is loudest */
	int sinking; /* blocks on the way down to the present dropout */
	/* Blocks of the present dropout: all, those before each of three depths, and the faint. */
	int length, falling, going, fading, faint;
};

/* Takes a block's mean square. Returns what is seen in that block. */
enum dropout_kind dropout_listen(struct dropout *dropout, int64_t power);
/* Whether the line is in a dropout that it did not fall into at once. */
bool dropout_is_gradual(const struct dropout *dropout);
/* And from its very top, which rules out a codec that rings on behind a cut. */
bool dropout_is_slow(const struct dropout *dropout);
/* Whether it is gradual, deep, and longer than lost packets make one. */
bool dropout_is_long(const struct dropout *dropout);

#endif
