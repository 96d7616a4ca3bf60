/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A simulated voice line: a comma-separated chain of stages such as "apm,opus:24:3,delay:100", in
 * which every codec is the real library. `dov-lab --help` lists the stages. Both ends run at 8 kHz.
 * The same chain, seed and input give the same output, however the input is divided over calls.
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

/* "" and "clean" change nothing. For a bad chain, prints the reason and returns NULL. */
struct line *line_create(const char *chain, uint32_t seed);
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

/* Tells an `aec` stage what the sending end has just received from the other direction. */
void line_hear(struct line *line, const int16_t *received, size_t count);

/* A whole recording through a new line, drained. A bad chain ends the program. */
struct sound line_pass(const char *chain, uint32_t seed, const struct sound *in);

void line_list_stages(FILE *to);

#endif
