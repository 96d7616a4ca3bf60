/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A simulated voice line: a comma-separated chain of stages such as "apm,opus:24:3,delay:100", in
 * which every codec is the real library. `dov-lab --help` lists the stages. A stage that ends in
 * "@FROM-TO" or "@FROM-" is there between those seconds only, so that a line can change in
 * mid-call. A network can also keep its state and take other arguments from some second on, as in
 * "webrtc:48:0:5/20:32:3:8/60:48:0:5". The same chain, seed and input give the same output, however
 * the input is divided over calls.
 *
 * To use it, link $(LAB_ARCHIVE) and $(LAB_LIBS). Running out of memory ends the program.
 */
#ifndef DOV_LAB_LINE_H
#define DOV_LAB_LINE_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "lab/sound.h"

struct line;

/*
 * Both ends run at @hertz, a multiple of NARROW_RATE. "" and "clean" change nothing. For a bad
 * chain, prints the reason and returns NULL.
 */
struct line *line_create_at(const char *chain, int hertz, uint32_t seed);
void line_destroy(struct line *line);

/* Appends to @out whatever comes out: codecs wait for whole frames, and some stages bend time. */
void line_push(struct line *line, const int16_t *in, size_t count, struct sound *out);

/* Pushes enough silence to bring out what the stages still hold. */
void line_drain(struct line *line, struct sound *out);

/*
 * The line in real time, in place of line_push(): as many samples out as in, by way of a buffer
 * that gives silence when it runs dry. Keep @count the same in every call. @out may be @in.
 */
void line_exchange(struct line *line, const int16_t *in, int16_t *out, size_t count);

/*
 * Tells the two-way stages of the other direction: what this line's sender has just @received, and
 * what its listener at the @far_end is sending. Call it before each line_exchange().
 */
void line_hear(struct line *line, const int16_t *received, const int16_t *far_end, size_t count);

/* A whole recording through a new line, drained. A bad chain ends the program. */
struct sound line_pass_at(const char *chain, int hertz, uint32_t seed, const struct sound *in);

/* The same at NARROW_RATE. */
static inline struct line *line_create(const char *chain, uint32_t seed)
{
	return line_create_at(chain, NARROW_RATE, seed);
}

static inline struct sound line_pass(const char *chain, uint32_t seed, const struct sound *in)
{
	return line_pass_at(chain, NARROW_RATE, seed, in);
}

void line_list_stages(FILE *to);

#endif
