/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rules that silence a recorder, and that tell our mutes from those of others. No I/O. */
#ifndef DOV_HELPER_GUARD_MUTES_H
#define DOV_HELPER_GUARD_MUTES_H

#include "helper/guard/scene.h"

/* A mark for the graph's recorders: the server may remember a mute of ours under their identity. */
#define MUTES_IN_LEDGER (1U << 16)

/* Adds what brings the recorder's mute into line with @wanted. */
void mutes_plan(struct scene *scene, struct scene_stream *recorder, bool wanted);

#endif
