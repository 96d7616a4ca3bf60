// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lab/delay.h"
#include "lab/lag.h"
#include "lab/rig.h"
#include "lab/support.h"
#include "lab/trial.h"
#include "voice/speech.h"

#define WIDE_TARGET_MS 130
#define STRETCH_SECONDS 20
#define MAX_DELAY_MS 1000
/* For the handshake, and for play-out to shed what that left. */
#define SETTLE_SECONDS 10
/* The stages `delay` and `drift` each look 32 samples ahead. */
#define LINE_RESERVE 72

int delay_target(enum mode_id mode)
{
	static const int targets[MODE_COUNT] = {
		[MODE_700] = 400,  [MODE_1200] = 220,	    [MODE_2400] = 220,
		[MODE_3200] = 140, [MODE_700_VOICED] = 450, [MODE_1200_VOICED] = 450,
	};

	return mode_get(mode)->family == FAMILY_WIDE ? WIDE_TARGET_MS : targets[mode];
}

static int find_lag(const struct sound *said, const struct sound *heard, int hertz, double speed)
{
	struct sound early = sound_part(said, 0, said->count - MS_TO_SAMPLES(MAX_DELAY_MS, hertz));
	struct lag lag = lag_find(&early, heard, hertz, speed, MAX_DELAY_MS);

	if (lag.match <= LAG_LEAST_MATCH)
		errx(1, "what was heard does not follow what was said");
	return lag.ms;
}

/* Two engines, each of which steps by its own clock. Party 0 talks, by the true time. */
struct clocks {
	struct rig *rig;
	double speed[2];
	long blocks[2];
	struct sound arriving[2];
};

/* The time of the first sample of @side's next block, or of a later one. */
static double clock_time(const struct clocks *c, int side, int blocks_on)
{
	return (double)(c->blocks[side] + blocks_on) * RIG_STEP_SECONDS / c->speed[side];
}

/* Until the time @end. If @record is given, it gets what was said and what was heard. */
static void run_until(struct clocks *c, double end, struct sound *record)
{
	while (MIN(clock_time(c, 0, 1), clock_time(c, 1, 1)) <= end) {
		int side = clock_time(c, 1, 1) < clock_time(c, 0, 1);
		struct party *party = &c->rig->party[side];

		if (c->arriving[side].count < (size_t)party->line_block)
			errx(1, "the line between the clocks ran dry");
		memcpy(party->line_in, c->arriving[side].samples,
		       party->line_block * sizeof(int16_t));
		sound_consume(&c->arriving[side], party->line_block);
		party_process(party);
		line_push(party->line, party->line_out, party->line_block, &c->arriving[!side]);
		if (record)
			sound_append(&record[side], side ? party->speaker : party->mic,
				     party->voice_block);
		c->blocks[side]++;
	}
}

static double measure_stretch(struct clocks *c, double start, double seconds)
{
	struct sound record[2] = { 0 };
	double delay;

	run_until(c, start, NULL);
	/* The speaker's block sounds when the microphone's has been taken. */
	delay = 1000 * (clock_time(c, 1, 1) - clock_time(c, 0, 0));
	run_until(c, start + seconds, record);
	delay += find_lag(&record[0], &record[1], MIN(c->rig->settings.rate, CALL_VOICE_RATE),
			  c->speed[1]);
	sound_free(&record[0]);
	sound_free(&record[1]);
	return delay;
}

struct delays delay_in_call(const struct delay_trial *trial)
{
	struct clocks c = { .speed = { 1, 1 + trial->ppm * 1e-6 } };
	/* The reserve is made up to whole blocks, so that it does not move their edges. */
	int reserve = DIV_ROUND_UP(LINE_RESERVE, CALL_BLOCK_TICKS) * CALL_BLOCK_TICKS;
	double line_ms = trial->line_ms + (double)reserve * 1000 / NARROW_RATE, stretch;
	int rate = trial->rate ? trial->rate : trial_usual_rate(trial->mode);
	struct delays delays;
	char *chain[2];

	for (int side = 0; side < 2; side++) {
		chain[side] = format("delay:%f,drift:%.9f", trial->line_ms,
				     1e6 * (c.speed[!side] / c.speed[side] - 1));
		sound_extend(&c.arriving[side], TICKS_TO_SAMPLES(CALL_BLOCK_TICKS + reserve, rate));
	}
	c.rig = rig_create(&(struct rig_settings){
		{ chain[0], chain[1] }, 0, trial->mode, trial->clean_up, .seed = 1, .rate = rate });
	/* With no echo to cancel, speech from the far end could only disturb the measurement. */
	c.rig->party[1].speech = NULL;
	rig_start(c.rig, 0);

	stretch = STRETCH_SECONDS;
	if (trial->ppm)
		stretch = RIG_STEP_SECONDS / (fabs(trial->ppm) * 1e-6);
	delays.first = delays.last = measure_stretch(&c, SETTLE_SECONDS, stretch) - line_ms;
	if (trial->seconds >= SETTLE_SECONDS + 2 * stretch)
		delays.last = measure_stretch(&c, trial->seconds - stretch, stretch) - line_ms;

	rig_destroy(c.rig);
	for (int side = 0; side < 2; side++) {
		free(chain[side]);
		sound_free(&c.arriving[side]);
	}
	return delays;
}

double delay_in_codec(enum mode_id id)
{
	const struct mode *mode = mode_get(id);
	struct sound said = sound_load(SOUND_SPEECH), heard = { 0 };
	struct speech *speech = must(speech_create(NARROW_RATE));
	int lag;

	sound_consume(&said, SETTLE_SECONDS * NARROW_RATE);
	said.count = STRETCH_SECONDS * NARROW_RATE;
	while (heard.count + mode->frame_ticks <= said.count) {
		uint8_t coded[MODE_MAX_PAYLOAD_BYTES];

		speech_encode(speech, mode->speech_rate, said.samples + heard.count,
			      mode->frame_ticks, coded);
		speech_decode(speech, mode->speech_rate, coded,
			      sound_extend(&heard, mode->frame_ticks), mode->frame_ticks);
	}
	lag = find_lag(&said, &heard, NARROW_RATE, 1);
	speech_destroy(speech);
	sound_free(&said);
	sound_free(&heard);
	return lag;
}
