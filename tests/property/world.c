// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "property/descent.h"
#include "property/rules.h"
#include "property/world.h"
#include "store/folders.h"
#include "store/keyfile.h"
#include "store/outfile.h"

#define RECORDED_BLOCKS 2000
#define VOICE_BLOCK CALL_BLOCK(NARROW_RATE)
#define KEY_FILE "key"
/* The attacker's voice is a whistle, far from every tone of dov's own. */
#define WHISTLE_HZ 3100
#define WHISTLE_LEVEL 16000
#define PERSON_IDENTITY IDENTITIES
#define IDENTITY_WITHOUT_ML_KEM (IDENTITIES - 1)

struct world world;

static struct key far_keys[IDENTITIES];
static int16_t recording[RECORDED_BLOCKS][CALL_BLOCK(LINE_MAX_RATE)];
static int64_t blocks;
static uint64_t noise;

int world_draw(int limit)
{
	return (int)(next_random(&world.random) % limit);
}

int world_identity_of(const struct key *key)
{
	for (int identity = 0; identity < IDENTITIES; identity++)
		if (!memcmp(key, &far_keys[identity], sizeof(*key)))
			return identity;
	return -1;
}

void world_restart_far(int identity)
{
	char home[sizeof(world.joined->home)];

	snprintf(home, sizeof(home), "far%d-as%d", (int)(world.joined - world.far), identity);
	world.joined->mlkem = identity == IDENTITY_WITHOUT_ML_KEM ? NULL : &descent_mlkem;
	party_start(world.joined, home, identity);
	far_keys[identity] = world.joined->public;
}

void world_note_caller(enum caller caller)
{
	world.caller = world.person.config.card < 0 ? CALLER_UNSEEN : caller;
	helper_note_caller(world.person.helper, caller);
	helper_note_caller(world.twin.helper, caller);
}

void world_hang_up(void)
{
	party_hang_up(&world.person);
	party_hang_up(&world.twin);
	rules_note_hang_up();
}

void world_crash_person(int gap_ms)
{
	party_clock += MS_TO_TICKS(gap_ms);
	party_start(&world.person, "person", PERSON_IDENTITY);
	party_start(&world.twin, "twin", PERSON_IDENTITY);
	world_note_caller(CALLER_PRESENT);
	rules_note_start();
}

static void write_key(void)
{
	static const struct key key = { "the same at every end" };
	char line[KEYFILE_LINE_SIZE];
	size_t length = keyfile_format(KEYFILE_SHARED, key.bytes, line);

	if (outfile_save(KEY_FILE, FOLDER_FILE_MODE, line, length))
		errx(EXIT_FAILURE, "cannot write a key");
}

static struct config draw_config(void)
{
	struct config config = { .card = CONTROL_LINE_PIPE, .voice_rate = NARROW_RATE };

	config.mode = world_draw(3) ? world_draw(MODE_COUNT) : CALL_MODE_AUTO;
	if (config.mode == CALL_MODE_AUTO)
		world.rate = world_draw(4) ? NARROW_RATE : LINE_MAX_RATE;
	else
		world.rate = mode_get(config.mode)->least_rate;
	if (!world_draw(6)) {
		write_key();
		snprintf(config.key, sizeof(config.key), KEY_FILE);
	}
	return config;
}

void world_create(uint64_t seed)
{
	struct party party = { 0 };

	world = (struct world){ .random = seed, .running = true };
	noise = next_random(&world.random);
	party_clock = blocks = 0;
	memset(recording, 0, sizeof(recording));
	memset(far_keys, 0, sizeof(far_keys));
	party.config = draw_config();
	party.blocks.line_in_rate = party.blocks.line_out_rate = world.rate;
	for (int i = FAR_ENDS - 1; i >= 0; i--) {
		world.joined = &world.far[i];
		*world.joined = party;
		world.joined->random = next_random(&world.random);
		world.joined->taps = rules_far_taps;
		world_restart_far(i);
	}
	party.config.trusted_only = !world_draw(6);
	party.random = next_random(&world.random);
	party.config.card = seed % 2 ? CONTROL_LINE_PIPE : 0;
	party.config.post_quantum_only = seed % 8 == 3;
	world.person = world.twin = party;
	world.person.mlkem = &descent_mlkem;
	world.twin.mlkem = &descent_twins_mlkem;
	world.person.taps = rules_person_taps;
	rules_reset();
	world_crash_person(0);
}

void world_destroy(void)
{
	party_stop(&world.person);
	party_stop(&world.twin);
	for (int i = 0; i < FAR_ENDS; i++)
		party_stop(&world.far[i]);
}

/* A buzz whose pitch and level change from block to block, so that no two frames are alike. */
static void speak(int16_t *mic)
{
	const int period = 40 + (int)(next_random(&noise) % 40);
	const int step = 20 + (int)(next_random(&noise) % 200);

	for (int i = 0; i < VOICE_BLOCK; i++)
		mic[i] = (int16_t)((i % period - period / 2) * step);
}

static double whistle_phase(int sample, int rate)
{
	return 2 * M_PI * WHISTLE_HZ * sample / rate;
}

static bool holds_whistle(const int16_t *speaker)
{
	double re = 0, im = 0;

	for (int i = 0; i < VOICE_BLOCK; i++) {
		re += speaker[i] * cos(whistle_phase(i, NARROW_RATE));
		im += speaker[i] * sin(whistle_phase(i, NARROW_RATE));
	}
	/* At its full level, the sum would be twice this. */
	return (int)hypot(re, im) > VOICE_BLOCK * WHISTLE_LEVEL / 4;
}

static int16_t carry(int i)
{
	switch (world.line) {
	case LINE_JOINED:
	case LINE_ONE_WAY:
		return world.joined->blocks.line_out[i];
	case LINE_JAMMED:
		return (int16_t)((int16_t)next_random(&noise) / 4);
	case LINE_SPOKEN:
		return (int16_t)(WHISTLE_LEVEL * sin(whistle_phase(i, world.rate)));
	case LINE_REPLAYED:
		return recording[(blocks + RECORDED_BLOCKS - world.replay_ms / CALL_BLOCK_MS) %
				 RECORDED_BLOCKS][i];
	case LINE_REFLECTED:
		return world.person.blocks.line_out[i];
	default:
		return 0;
	}
}

/* So that the two retain a secret whenever the person has named the far end too. */
static void name_the_person(struct party *far)
{
	const struct call_status *status = &far->report.status;
	struct control_order order = { .request = CONTROL_TRUST, .name = "person" };

	memcpy(order.digits, status->sas, sizeof(status->sas));
	if (status->sas[0] && !status->peer[0])
		party_order(far, &order);
}

static void step_far(void)
{
	struct helper_blocks *far = &world.joined->blocks;

	if (world.line == LINE_JOINED && world_has_call())
		memcpy(far->line_in, world.person.blocks.line_out, sizeof(far->line_in));
	else
		memset(far->line_in, 0, sizeof(far->line_in));
	speak(far->mic);
	party_step(world.joined, true);
	rules_note_far_step(world.joined);
	name_the_person(world.joined);
}

static void step_person(void)
{
	struct helper_blocks *person = &world.person.blocks, *twin = &world.twin.blocks;
	bool may_speak = rules_let_speech_out();

	for (int i = 0; i < CALL_BLOCK(world.rate); i++)
		person->line_in[i] = (int16_t)(world_has_call() ? carry(i) : 0);
	memcpy(recording[blocks++ % RECORDED_BLOCKS], person->line_in, sizeof(person->line_in));
	speak(person->mic);
	if (world.quiet)
		memset(person->mic, 0, sizeof(person->mic));
	memcpy(twin->line_in, person->line_in, sizeof(twin->line_in));
	party_step(&world.person, world.running);
	rules_check_step(holds_whistle(person->speaker));

	memcpy(twin->mic, person->mic, sizeof(twin->mic));
	if (!may_speak && !rules_let_speech_out())
		speak(twin->mic);
	party_step(&world.twin, world.running);
	rules_check_twin(!memcmp(person->line_out, twin->line_out,
				 CALL_BLOCK(world.rate) * sizeof(int16_t)));
}

void world_run(enum line line, int ms)
{
	world.line = line;
	for (; ms > 0; ms -= CALL_BLOCK_MS) {
		party_clock += CALL_BLOCK_TICKS;
		/* An idle helper sleeps. */
		if (!world.running && world.person.report.status.state == CALL_IDLE)
			continue;
		if (line != LINE_STALLED && line != LINE_SPOKEN)
			step_far();
		step_person();
	}
}

static void name_identity(char name[PEER_NAME_SIZE], int identity)
{
	snprintf(name, PEER_NAME_SIZE, "number %d", identity);
}

int world_order(enum control_request request, const char *digits)
{
	const struct call_status before = world.person.report.status;
	struct control_order order = { .request = request };
	int refusal;

	snprintf(order.digits, sizeof(order.digits), "%s", digits);
	name_identity(order.name, world_identity_of(&before.peer_key));
	party_order(&world.twin, &order);
	refusal = party_order(&world.person, &order);
	rules_check_order(&order, &before, refusal);
	return refusal;
}

void world_forget(int identity)
{
	char name[PEER_NAME_SIZE];

	name_identity(name, identity);
	party_forget(&world.twin, name);
	party_forget(&world.person, name);
	rules_note_forget(identity);
}
