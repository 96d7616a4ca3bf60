/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Follows ML-KEM's secrets through every derivation, to the ciphers of frames. */
#ifndef DOV_TESTS_PROPERTY_DESCENT_H
#define DOV_TESTS_PROPERTY_DESCENT_H

#include "crypto/frame.h"
#include "crypto/mlkem.h"

/* Declares real_NAME(), and wrap_NAME() to take its place in every other file. */
#define WRAP(name)                                             \
	__typeof__(name) real_##name __asm__("__real_" #name); \
	__typeof__(name) wrap_##name __asm__("__wrap_" #name)

/* The real one, watched. It cannot be seeded, so the second repeats the first's latest results. */
extern const struct mlkem descent_mlkem, descent_twins_mlkem;

bool descends_from_ml_kem(const struct frame_cipher *cipher);

#endif
