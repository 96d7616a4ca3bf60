/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The rules that keep a calling program on the card: its other stream is pulled there, and one that
 * is taken away is put back, unless a person insists. No I/O.
 */
#ifndef DOV_HELPER_GUARD_MOVES_H
#define DOV_HELPER_GUARD_MOVES_H

#include "helper/guard/scene.h"

/*
 * Adds its actions to the scene. A program that left the card less than @grace ago is still in its
 * call. Returns a stream that has just got to the card by our doing, or NULL.
 */
const struct scene_stream *moves_plan(struct scene *scene, bool dov_heard, int64_t grace);

/* Puts back the streams that were given up or released, too. */
void moves_start_afresh(struct scene *scene);

#endif
