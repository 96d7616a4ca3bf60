// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "unit/ends.h"
#include "unit/recording.h"
#include "unit/unit.h"

#define SPEECH_SAMPLES (2 * NARROW_RATE)
/* Codec2 makes 20 dB or so of silence, and the recording has over 50. */
#define SPEECH_DB 40

struct rig scene;

/* It has no pause as long as a second. */
static struct sound speech;
static struct {
	double speaker, line;
} powers[RIG_PARTIES];

int ends_setup(void **state)
{
	(void)state;
	rig_init(&scene, &(struct rig_settings){ .mode = MODE_3200, .seed = unit_random() });
	speech = (struct sound){ .samples = recording_load("short", SPEECH_SAMPLES),
				 .count = (size_t)SPEECH_SAMPLES };
	for (struct party *end = scene.party; end < scene.party + RIG_PARTIES; end++) {
		call_destroy(end->call);
		end->call = NULL;
		end->speech = &speech;
		end->position = 0;
	}
	return 0;
}

int ends_teardown(void **state)
{
	(void)state;
	rig_release(&scene);
	sound_free(&speech);
	for (int i = 0; i < RIG_PARTIES; i++)
		assert_int_equal(scene.party[i].tally.wrong, 0);
	return 0;
}

void end_start(struct party *end)
{
	party_renew(end);
	call_set_running(end->call, true);
	call_get_status(end->call, &end->status);
}

void ends_connect(struct party *a, struct party *b)
{
	a->hears = b->line_out;
	b->hears = a->line_out;
}

static double power(const int16_t *block, int count)
{
	double sum = 0;

	for (int i = 0; i < count; i++)
		sum += block[i] * block[i];
	return sum / count;
}

void ends_run(int ms)
{
	const int blocks = (ms + CALL_BLOCK_MS - 1) / CALL_BLOCK_MS;

	memset(powers, 0, sizeof(powers));
	for (int block = 0; block < blocks; block++) {
		rig_step(&scene);
		for (int i = 0; i < RIG_PARTIES; i++) {
			const struct party *end = &scene.party[i];

			powers[i].speaker += power(end->speaker, end->voice_block) / blocks;
			powers[i].line += power(end->line_out, end->line_block) / blocks;
		}
	}
}

double speaker_db(const struct party *end)
{
	return 10 * log10(1 + powers[end - scene.party].speaker);
}

double line_db(const struct party *end)
{
	return 10 * log10(1 + powers[end - scene.party].line);
}

int ends_await(const struct party *end, enum call_state state, int limit_ms)
{
	int ms = 0;

	do {
		assert_in_range(ms, 0, limit_ms - 1);
		rig_step(&scene);
		ms += CALL_BLOCK_MS;
	} while (end->status.state != state);
	return ms;
}

void ends_await_secure(const struct party *a, const struct party *b)
{
	for (int ms = 0; !a->status.sas[0] || strcmp(a->status.sas, b->status.sas) != 0;
	     ms += CALL_BLOCK_MS) {
		assert_in_range(ms, 0, 7000);
		rig_step(&scene);
	}
	ends_run(1500);
	assert_int_equal(a->status.state, CALL_SECURE);
	assert_int_equal(b->status.state, CALL_SECURE);
}

void ends_call(void)
{
	end_start(&scene.party[0]);
	end_start(&scene.party[1]);
	ends_await_secure(&scene.party[0], &scene.party[1]);
}

bool end_hears_speech(const struct party *listener)
{
	ends_run(400);
	ends_run(1000);
	assert_int_equal(listener->status.state, CALL_SECURE);
	return speaker_db(listener) > SPEECH_DB;
}
