// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/ticks.h"
#include "call/line/monitor.h"

#define BLOCKS(ms) (MS_TO_TICKS(ms) / CALL_BLOCK_TICKS)

/* A fault shows once it is seen twice within this time, and for as long again afterwards. */
#define MEMORY BLOCKS(5000)

#define CLIPPED_LEVEL 32000
#define CLIPPED_SAMPLES 4 /* in a block at NARROW_RATE */
#define LOSS_DECAY BLOCKS(2500)

/* A drone's power stays within this factor for so long, and above -42 dBFS. Music seldom does. */
#define DRONE_SPREAD 3
#define DRONE_BLOCKS BLOCKS(1500)
#define DRONE_LEAST_POWER (256 * 256)

static void raise_score(int *score)
{
	*score = MIN(*score + MEMORY, 2 * MEMORY);
}

static void lower_score(int *score)
{
	if (*score)
		--*score;
}

/* A canceller's dropout is like no other, so one is enough. */
static void note_dropout(struct monitor *monitor, enum dropout_kind kind)
{
	int *score = &monitor->dropouts[kind];

	if (kind == DROPOUT_CLAMP)
		*score = 2 * MEMORY;
	else if (kind)
		raise_score(score);
}

static void note_level(struct monitor *monitor, int64_t power)
{
	monitor->power += (power - monitor->power) / 4;
	if (monitor->power < DRONE_SPREAD * monitor->drone_power &&
	    monitor->drone_power < DRONE_SPREAD * monitor->power) {
		monitor->drone_blocks = MIN(monitor->drone_blocks + 1, DRONE_BLOCKS);
	} else {
		monitor->drone_power = monitor->power;
		monitor->drone_blocks = 0;
	}
}

void monitor_listen(struct monitor *monitor, const int16_t *block, int count, bool steady)
{
	const struct dropout before = monitor->dropout;
	int64_t energy = 0;
	int clipped = 0;
	enum dropout_kind kind;

	for (int i = 0; i < count; i++) {
		energy += block[i] * block[i];
		clipped += abs(block[i]) >= CLIPPED_LEVEL;
	}
	lower_score(&monitor->clipping);
	for (kind = 0; kind < DROPOUT_KINDS; kind++)
		lower_score(&monitor->dropouts[kind]);
	lower_score(&monitor->echo);
	if (clipped * CALL_BLOCK_TICKS >= CLIPPED_SAMPLES * count)
		raise_score(&monitor->clipping);
	note_level(monitor, energy / count);
	kind = dropout_listen(&monitor->dropout, energy / count);
	suppressor_listen(&monitor->suppressor, &before, &monitor->dropout, kind, steady);
	if (steady)
		note_dropout(monitor, kind);
}

static void follow(int *recent_q16, uint64_t *last, uint64_t total)
{
	*recent_q16 += (int)((total - *last) << 16) - DIV_ROUND_UP(*recent_q16, LOSS_DECAY);
	*last = total;
}

void monitor_count(struct monitor *monitor, uint64_t frames_ok, uint64_t frames_lost)
{
	follow(&monitor->recent_ok_q16, &monitor->frames_ok, frames_ok);
	follow(&monitor->recent_lost_q16, &monitor->frames_lost, frames_lost);
}

void monitor_forget_dropouts(struct monitor *monitor)
{
	memset(monitor->dropouts, 0, sizeof(monitor->dropouts));
	suppressor_forget_sightings(&monitor->suppressor);
}

void monitor_note_sound(struct monitor *monitor, enum line_sound sound, bool chiming)
{
	if (sound == SOUND_TONE || chiming)
		suppressor_note_chime(&monitor->suppressor);
	if (sound == SOUND_NONE && suppressor_may_have_cut(&monitor->suppressor))
		sound = SOUND_FADED;
	activity_listen(&monitor->activity, sound);
}

void monitor_note_echo(struct monitor *monitor)
{
	raise_score(&monitor->echo);
}

bool monitor_has_seen(const struct monitor *monitor, enum dropout_kind kind)
{
	return monitor->dropouts[kind] > MEMORY;
}

bool monitor_hears_drone(const struct monitor *monitor)
{
	return monitor->drone_blocks == DRONE_BLOCKS && monitor->power >= DRONE_LEAST_POWER;
}

struct call_line monitor_report(const struct monitor *monitor, const struct link_quality *quality)
{
	int64_t lost = monitor->recent_lost_q16, all = lost + monitor->recent_ok_q16;

	return (struct call_line){
		.carrier = quality->carrier,
		.clipped = monitor->clipping > MEMORY,
		.gated = monitor_has_seen(monitor, DROPOUT_GATE),
		.echoed = monitor->echo > MEMORY,
		.loss_percent = all ? (int)((100 * lost + all / 2) / all) : 0,
		.snr_db = quality->snr_db_q8 / 256,
		.level_dbfs = quality->level_dbfs,
		.drift_ppm = quality->drift_ppm,
	};
}
