// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lab/estoi.h"
#include "lab/quality.h"
#include "lab/readers.h"
#include "lab/rig.h"

#define DELAY_MS 100
#define CALLS 3
/* From `secure` to the best mode. */
#define CLIMB_SECONDS 4
#define CANCELLER_SECONDS 6 /* more, behind one */

#define NEURAL_MOST_LOST 4

const struct quality_target quality_targets[] = {
	{ .chain = "opus:64", 0.96 },
	{ .chain = "mumble", 0.93 },
	{ .chain = "g722", 0.96 },
	{ .chain = "g711", 0.93 },
	{ .chain = "opus:48", 0.96 },
	{ .chain = "opus:32", 0.93, .quick = true },
	{ .chain = "signal", 0.93 },
	{ .chain = "opus:32:3", 0.85 },
	{ .chain = "aec3ns,opus:32", 0.89 },
	{ .chain = "speexns,mumble", 0.93 },
	{ .chain = "opus:24", 0.89, .quick = true },
	{ .chain = "opus:20", 0.84 },
	{ .chain = "amrwb:23.85", 0.84 },
	{ .chain = "opus:16", 0.74 },
	{ .chain = "amrwb:12.65", 0.70 },
	{ .chain = "amrdtx:12.2", 0.69 },
	{ .chain = "gsm", 0.66 },
	{ .chain = "amrdtx:5.9", 0.58 },
	{ .chain = "rnnoise,opus:32", 0.62, .slow = true },
	{ .chain = "rnnoise2,opus:32", 0.63, NEURAL_MOST_LOST, .slow = true },
	{ .chain = "gtcrn,opus:32", 0.64, NEURAL_MOST_LOST, .slow = true },
	{ 0 },
};

static int most_used(const long steps[MODE_COUNT])
{
	int most = 0;

	for (int mode = 0; mode < MODE_COUNT; mode++)
		if (steps[mode] > steps[most])
			most = mode;
	return steps[most] ? most : CALL_NO_MODE;
}

static int rate_of(int mode)
{
	return mode == CALL_NO_MODE ? 0 : mode_get(mode)->speech_rate;
}

/* Runs the call until @end, and returns the mode of the slower direction. */
static int record(struct rig *rig, double end, struct sound said[2], struct sound heard[2])
{
	long steps[2][MODE_COUNT] = { 0 };

	while (rig_time(rig) < end) {
		rig_step(rig);
		for (int side = 0; side < 2; side++) {
			const struct party *party = &rig->party[side];

			sound_append(&said[side], party->mic, party->voice_block);
			sound_append(&heard[side], party->speaker, party->voice_block);
			if (party->status.rx_mode != CALL_NO_MODE)
				steps[side][party->status.rx_mode]++;
		}
	}
	return most_used(steps[rate_of(most_used(steps[1])) < rate_of(most_used(steps[0]))]);
}

struct quality quality_of_call(const char *chain, double seconds, uint32_t seed)
{
	struct rig *rig = rig_create(&(struct rig_settings){
		{ chain }, DELAY_MS, CALL_MODE_AUTO, .seed = seed, .rate = LINE_MAX_RATE });
	struct sound said[2] = { 0 }, heard[2] = { 0 };
	struct quality quality = { .estoi = 1 };
	double from = QUALITY_FROM;

	rig_start(rig, 0);
	quality.secure_after = rig_await_secure(rig, seconds / 2);
	if (isfinite(quality.secure_after))
		from = fmax(from, quality.secure_after + CLIMB_SECONDS);
	if (strstr(chain, "aec3"))
		from += CANCELLER_SECONDS;
	rig_run(rig, from - rig_time(rig));
	quality.mode = record(rig, seconds, said, heard);
	for (int side = 0; side < 2; side++) {
		quality.lost_percent =
			fmax(quality.lost_percent, tally_lost_percent(&rig->party[side].tally));
		quality.estoi = fmin(quality.estoi,
				     estoi_delayed(&said[side], &heard[!side], CALL_VOICE_RATE));
		sound_free(&said[side]);
		sound_free(&heard[!side]);
	}
	rig_destroy(rig);
	return quality;
}

static int by_estoi(const void *a, const void *b)
{
	const struct quality *x = a, *y = b;

	return (x->estoi > y->estoi) - (x->estoi < y->estoi);
}

struct quality quality_of_line(const struct quality_target *target)
{
	const int count = target->slow ? 1 : CALLS;
	struct quality calls[CALLS];

	for (int i = 0; i < count; i++)
		calls[i] = quality_of_call(target->chain, QUALITY_SECONDS, 1 + i);
	qsort(calls, count, sizeof(*calls), by_estoi);
	return calls[count / 2];
}

double quality_without_dov(const char *chain)
{
	struct sound readers = readers_load();
	struct sound said = sound_convert(&readers, READERS_RATE, LINE_MAX_RATE);
	struct sound heard = line_pass_at(chain, LINE_MAX_RATE, 1, &said);
	double score = estoi_delayed(&said, &heard, LINE_MAX_RATE);

	sound_free(&readers);
	sound_free(&said);
	sound_free(&heard);
	return score;
}

bool quality_holds(const struct quality *quality, const struct quality_target *target)
{
	return quality->estoi >= target->estoi - QUALITY_MOST_FALL &&
	       (!target->most_lost_percent || quality->lost_percent <= target->most_lost_percent);
}
