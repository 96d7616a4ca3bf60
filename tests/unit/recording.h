/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Real speech, and the measures that tests take of sound. */
#ifndef DOV_TESTS_RECORDING_H
#define DOV_TESTS_RECORDING_H

#include <stddef.h>
#include <stdint.h>

/* The first @count samples of a recording that tests/speech/build.mk lists, for free(). */
int16_t *recording_load(const char *name, size_t count);

/* @count samples of one reader at 16 kHz, for free(). The reading lasts 112 s. */
int16_t *recording_load_wide(size_t count);

/* The mean power, in dB above that of one step of 16 bits. Silence gives 0. */
double recording_level(const int16_t *samples, size_t count);

/* The largest difference between neighbours: a click is one that the sound itself lacks. */
int recording_steepest(const int16_t *samples, size_t count);

#endif
