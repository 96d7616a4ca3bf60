/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Data messages by way of the real program, with a key made for this run. */
#ifndef DOV_LAB_MESSAGE_H
#define DOV_LAB_MESSAGE_H

#include <stdint.h>

#include "lab/program.h"
#include "link/mode.h"

/* `dov send --data --parity 0` of @size bytes to the sound file @path. Failure ends the program. */
struct usage send_data(enum mode_id mode, const uint8_t *bytes, size_t size, const char *path);

/*
 * `dov receive --data` of the sound file @path. Puts what it wrote, whole or in part, into @bytes,
 * and changes @size from the room there to that length.
 */
struct usage receive_data(const char *path, uint8_t *bytes, size_t *size);

#endif
