// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "lab/estoi.h"
#include "lab/quality.h"
#include "lab/readers.h"
#include "lab/rig.h"

#define DELAY_MS 100
/* From `secure` to the best mode. */
#define CLIMB_SECONDS 4
#define CANCELLER_SECONDS 6 /* more, behind one */

const struct quality_target quality_targets[] = {
	{ "opus:64", 16000, false, 0.93, 2 },
	{ "mumble", 12000, false, 0.90, 2 },
	{ "g722", 12000, false, 0.90, 2 },
	{ "g711", 12000, true, 0.90, 2 },
	{ .chain = "opus:48" },
	{ "opus:32", 9600, true, 0.87, 2 },
	{ "signal", 9600, false, 0.87, 2 },
	{ "opus:32:3", 6000, false, 0.80, 15 },
	{ .chain = "aec3ns,opus:32" },
	{ .chain = "speexns,mumble" },
	{ "opus:24", 7200, true, 0.83, 2 },
	{ "opus:20", 6000, false, 0.78, 2 },
	{ "amrwb:23.85", 6000, false, 0.78, 2 },
	{ .chain = "opus:16" },
	{ .chain = "amrwb:12.65" },
	{ .chain = "amrdtx:12.2" },
	{ .chain = "gsm" },
	{ .chain = "amrdtx:5.9" },
	{ .chain = "rnnoise,opus:32" },
	{ .chain = "rnnoise2,opus:32" },
	{ .chain = "gtcrn,opus:32" },
	{ 0 },
};

static int rate_of(int mode)
{
	return mode == CALL_NO_MODE ? 0 : mode_get(mode)->speech_rate;
}

/* Runs the call until @end, and returns the slowest mode. */
static int record(struct rig *rig, double end, struct sound said[2], struct sound heard[2])
{
	int slowest = rig->party[0].status.rx_mode;

	while (rig_time(rig) < end) {
		rig_step(rig);
		for (int side = 0; side < 2; side++) {
			const struct party *party = &rig->party[side];

			sound_append(&said[side], party->mic, party->voice_block);
			sound_append(&heard[side], party->speaker, party->voice_block);
			if (rate_of(party->status.rx_mode) < rate_of(slowest))
				slowest = party->status.rx_mode;
		}
	}
	return slowest;
}

struct quality quality_of_call(const char *chain, double seconds, uint32_t seed, bool patient)
{
	struct rig *rig = rig_create(&(struct rig_settings){
		{ chain }, DELAY_MS, CALL_MODE_AUTO, .seed = seed, .rate = LINE_MAX_RATE });
	struct sound said[2] = { 0 }, heard[2] = { 0 };
	struct quality quality = { .estoi = 1 };
	double from = QUALITY_FROM;

	rig_start(rig, 0);
	quality.secure_after = rig_await_secure(rig, patient ? seconds / 2 : from);
	if (patient && isfinite(quality.secure_after))
		from = fmax(from, quality.secure_after + CLIMB_SECONDS);
	if (patient && strstr(chain, "aec3"))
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
	return rate_of(quality->mode) >= target->least_rate &&
	       quality->estoi >= target->least_estoi &&
	       quality->lost_percent <= target->most_lost_percent;
}
