/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Fits a sound device to the engine's steps: its format, and its clock. No I/O: the owner tells how
 * full the device's buffer is, and moves the frames.
 *
 * The line sets the pace, so microphone and speaker are stretched to it, and it never is. Only when
 * its output has run dry, or has a clock of its own and piles up, is there a splice.
 *
 * Times are in nanoseconds. @late is how long ago the step was due.
 */
#ifndef DOV_SOUND_ADAPTER_H
#define DOV_SOUND_ADAPTER_H

#include "sound/resample.h"

/* For @margin: the device has no clock, like ALSA's null and file, and keeps any pace. */
#define ADAPTER_NO_CLOCK (-1)

struct adapter;

/* @margin is the sound to keep in reserve. Returns NULL when out of memory. */
struct adapter *adapter_create(enum stream_role role, struct sound_format format, int64_t margin);
/* Wipes the sound that it holds. Takes NULL. */
void adapter_destroy(struct adapter *adapter);

/* The frames on their way to or from the device. */
int16_t *adapter_frames(struct adapter *adapter);

/* How many frames the next block of an input takes. */
size_t adapter_needs(const struct adapter *adapter);
/* How many of an input's @available frames to read into adapter_frames() at this step. */
size_t adapter_plan_read(struct adapter *adapter, size_t available, int64_t late);
/* Makes a block from the @count that were read, or silence if too few. */
void adapter_take(struct adapter *adapter, size_t count, int16_t *block);

/* Turns a block into adapter_frames() for an output that has @queued. Returns how many. */
size_t adapter_give(struct adapter *adapter, const int16_t *block, size_t queued, int64_t late);

/* What it adds to the delay of the first sample of the block last taken or given. */
int64_t adapter_delay(const struct adapter *adapter);

/* After an xrun. */
void adapter_restart(struct adapter *adapter);
/* The frames of silence with which an output starts. */
size_t adapter_prefill(const struct adapter *adapter);

#endif
