// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "lab/estoi.h"
#include "lab/readers.h"
#include "lab/rig.h"
#include "lab/score.h"

/* Of one direction, from SCORE_FROM on. */
struct record {
	struct sound said, heard;
	struct tally before;
	bool in_opus;
};

static bool is_opus(int mode)
{
	return mode != CALL_NO_MODE && mode_get(mode)->family == FAMILY_WIDE;
}

static void note_step(struct direction_score *score, struct record *record,
		      const struct party *sender, double now, double end)
{
	const struct party *listener = sender->other;
	int mode = listener->status.rx_mode;

	if (is_opus(mode))
		score->opus_after = fmin(score->opus_after, now);
	if (now < SCORE_FROM) {
		record->before = sender->tally;
	} else {
		sound_append(&record->said, sender->mic, sender->voice_block);
		sound_append(&record->heard, listener->speaker, listener->voice_block);
		score->coder_changes += is_opus(mode) != record->in_opus;
		if (mode != CALL_NO_MODE)
			score->share[mode] += RIG_STEP_SECONDS / (end - SCORE_FROM);
	}
	record->in_opus = is_opus(mode);
}

static void conclude(struct direction_score *score, struct record *record,
		     const struct tally *tally)
{
	struct tally since = { .arrived = tally->arrived - record->before.arrived,
			       .skipped = tally->skipped - record->before.skipped };

	score->lost_percent = since.arrived ? tally_lost_percent(&since) : 100;
	score->estoi =
		estoi_with_delay(&record->said, &record->heard, CALL_VOICE_RATE, &score->delay_ms);
	sound_free(&record->said);
	sound_free(&record->heard);
}

struct score score_call(const struct scene *scene)
{
	struct rig *rig = rig_create(&(struct rig_settings){ .chain = { scene->chain },
							     .delay_ms = scene->delay_ms,
							     .mode = CALL_MODE_AUTO,
							     .seed = scene->seed,
							     .rate = LINE_MAX_RATE,
							     .ml_kem = scene->ml_kem });
	struct score score = { INFINITY,
			       INFINITY,
			       { { .opus_after = INFINITY }, { .opus_after = INFINITY } } };
	struct record records[2] = { 0 };

	rig_start(rig, scene->lag);
	for (double start = rig_time(rig), now = 0; now < scene->seconds;) {
		rig_step(rig);
		now = rig_time(rig) - start;
		if (rig_is_secure(rig))
			score.secure_after = fmin(score.secure_after, now);
		if (rig_is_post_quantum(rig))
			score.post_quantum_after = fmin(score.post_quantum_after, now);
		for (int side = 0; side < 2; side++)
			note_step(&score.direction[side], &records[side], &rig->party[side], now,
				  scene->seconds);
	}
	for (int side = 0; side < 2; side++)
		conclude(&score.direction[side], &records[side], &rig->party[side].tally);
	rig_destroy(rig);
	return score;
}

struct bare_score score_bare(const struct scene *scene)
{
	size_t from = (size_t)((scene->lag + SCORE_FROM) * LINE_MAX_RATE);
	size_t count = (size_t)((scene->seconds - SCORE_FROM) * LINE_MAX_RATE);
	struct sound readers = readers_load();
	struct sound once = sound_convert(&readers, READERS_RATE, LINE_MAX_RATE);
	struct sound said = { 0 }, heard, said_part, heard_part;
	struct bare_score score;

	while (said.count < from + count)
		sound_append(&said, once.samples, MIN(once.count, from + count - said.count));
	heard = line_pass_at(scene->chain, LINE_MAX_RATE, scene->seed, &said);
	said_part = sound_part(&said, from, count);
	heard_part = sound_part(&heard, from, count);
	score.estoi = estoi_with_delay(&said_part, &heard_part, LINE_MAX_RATE, &score.delay_ms);
	score.delay_ms += scene->delay_ms;
	sound_free(&readers);
	sound_free(&once);
	sound_free(&said);
	sound_free(&heard);
	return score;
}
