// SPDX-License-Identifier: GPL-2.0-or-later
/* Post-quantum calls between whole engines. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "unit/ends.h"
#include "unit/recording.h"
#include "unit/unit.h"
#include "voice/pause.h"

static struct party *const a = &scene.party[0], *const b = &scene.party[1];
static struct retained stored[2];

static void load(void *owner, const struct key *peer, struct retained *retained)
{
	(void)peer;
	*retained = *(struct retained *)owner;
}

static void save(void *owner, const struct key *peer, const struct retained *retained)
{
	(void)peer;
	*(struct retained *)owner = *retained;
}

static int setup(void **state)
{
	ends_setup(state);
	memset(stored, 0, sizeof(stored));
	for (int i = 0; i < 2; i++) {
		scene.party[i].config.mlkem = mlkem_get();
		scene.party[i].config.secrets = (struct secret_store){ &stored[i], load, save };
	}
	return 0;
}

static void assert_both(enum call_pq post_quantum, enum call_secret secret)
{
	for (const struct party *end = a; end <= b; end++) {
		assert_int_equal(end->status.post_quantum, post_quantum);
		assert_int_equal(end->status.secret, secret);
	}
}

static void await_secure(void)
{
	do
		rig_step(&scene);
	while (rig_is_secure(&scene));
	assert_true(rig_await_secure(&scene, 20) < 20);
}

static void call(void)
{
	end_start(a);
	end_start(b);
	await_secure();
}

static void await_post_quantum(void)
{
	for (int ms = 0; !rig_is_post_quantum(&scene); ms += CALL_BLOCK_MS) {
		assert_in_range(ms, 0, 10000);
		rig_step(&scene);
	}
}

static void a_first_call_changes_its_keys_within_10_s_and_loses_no_frame(void **state)
{
	(void)state;
	call();
	assert_both(CALL_PQ_NOT_YET, CALL_SECRET_NONE);
	ends_run(1500);
	assert_true(end_hears_speech(a) && end_hears_speech(b));
	a->events = b->events = 0;
	ends_run(5000);
	await_post_quantum();
	assert_true(end_hears_speech(a) && end_hears_speech(b));
	for (const struct party *end = a; end <= b; end++) {
		assert_int_equal(end->events & ~CALL_EVENT_MODE, CALL_EVENT_POST_QUANTUM);
		assert_int_equal(end->tally.skipped, 0);
	}
	assert_false(retained_has(&stored[0], 0) || retained_has(&stored[1], 0));
}

static void the_microphone_can_be_held_until_then(void **state)
{
	(void)state;
	a->config.post_quantum_only = true;
	call();
	ends_run(1500);
	assert_int_equal(a->status.mic, CALL_MIC_NOT_POST_QUANTUM);
	assert_false(end_hears_speech(b));
	await_post_quantum();
	assert_int_equal(a->status.mic, CALL_MIC_OPEN);
	assert_true(end_hears_speech(b));
}

static void an_end_without_ml_kem_is_called_in_either_role_and_both_say_which(void **state)
{
	(void)state;
	b->config.mlkem = NULL;
	a->config.post_quantum_only = true;
	for (int role = 0; role < 2; role++) {
		a->ephemeral = role ? 2 : 4;
		b->ephemeral = role ? 4 : 2;
		ends_call();
		assert_int_equal(a->status.post_quantum, CALL_PQ_NOT_THERE);
		assert_int_equal(b->status.post_quantum, CALL_PQ_NOT_HERE);
		assert_true(end_hears_speech(a));
		assert_false(end_hears_speech(b));
	}
}

static void a_paper_call_is_post_quantum_by_a_shared_key_alone(void **state)
{
	static const struct key key = { "shared" };

	(void)state;
	a->config.mode = b->config.mode = MODE_PAPER_HIGH;
	call();
	assert_both(CALL_PQ_NOT_IN_PAPER, CALL_SECRET_NONE);
	a->config.shared_key = b->config.shared_key = &key;
	call();
	assert_both(CALL_PQ_YES, CALL_SECRET_NONE);
}

static void a_peer_named_late_is_post_quantum_from_the_next_calls_start(void **state)
{
	struct retained first;

	(void)state;
	a->trusts = b;
	call();
	await_post_quantum();
	b->trusts = a;
	call_peers_changed(b->call);
	first = stored[0];

	call();
	assert_both(CALL_PQ_YES, CALL_SECRET_MATCHED);
	a->speech = b->speech = NULL;
	ends_run(10000);
	assert_memory_equal(&stored[0], &stored[1], sizeof(first));
	assert_memory_equal(&stored[0].secrets[1], &first.secrets[0], KEY_BYTES);

	b->config.mlkem = NULL;
	call();
	assert_int_equal(a->status.secret, CALL_SECRET_UNOFFERED);
	assert_int_equal(a->status.post_quantum, CALL_PQ_NOT_THERE);
}

static void secrets_that_differ_bring_a_notice_and_a_new_exchange(void **state)
{
	(void)state;
	a->trusts = b;
	b->trusts = a;
	unit_fill(stored, sizeof(stored));
	call();
	assert_both(CALL_PQ_NOT_YET, CALL_SECRET_MISMATCHED);
	await_post_quantum();
	call();
	assert_both(CALL_PQ_YES, CALL_SECRET_MATCHED);
}

static void a_stranger_keeps_the_secret_for_a_new_handshake_but_not_a_new_call(void **state)
{
	(void)state;
	call();
	await_post_quantum();
	assert_int_equal(call_clear(a->call), 0);
	rig_step(&scene);
	assert_int_equal(a->status.post_quantum, CALL_PQ_NO_KEYS);
	assert_int_equal(call_secure(a->call), 0);
	await_secure();
	assert_both(CALL_PQ_YES, CALL_SECRET_MATCHED);

	call_set_running(a->call, false);
	call_set_running(b->call, false);
	ends_await(b, CALL_IDLE, 4000);
	rig_start(&scene, 0);
	await_secure();
	assert_both(CALL_PQ_NOT_YET, CALL_SECRET_NONE);
}

/* Each block within 25 dB of the mean level must be kept, if it stands out of the noise. */
static void pauses_are_found_in_noise_and_hold_no_speech(void **state)
{
	const int block = 160, blocks = 3000, turn = 300;
	int16_t *speech = recording_load_wide((size_t)block * blocks);
	const double level = recording_level(speech, (size_t)block * blocks);

	(void)state;
	for (int noise = 1; noise <= 300; noise *= 16) {
		struct pause pause = { 0 };
		int found = 0;

		for (int i = 0; i < blocks; i++) {
			const int16_t *said = speech + i * block;
			const bool talks = i / turn % 2;
			int16_t mic[160];

			for (int n = 0; n < block; n++)
				mic[n] = saturate16(talks * said[n] + (int)unit_below(2 * noise) -
						    noise);
			pause_add(&pause, mic, block);
			if (talks &&
			    recording_level(said, block) > fmax(level - 25, 20 * log10(noise) + 5))
				assert_false(pause_covers(&pause, 10));
			found += !talks && i > turn && pause_covers(&pause, 160);
		}
		assert_in_range(found, 4 * turn * 85 / 100, 4 * turn);
	}
	free(speech);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, setup, ends_teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_first_call_changes_its_keys_within_10_s_and_loses_no_frame),
		TEST(the_microphone_can_be_held_until_then),
		TEST(an_end_without_ml_kem_is_called_in_either_role_and_both_say_which),
		TEST(a_paper_call_is_post_quantum_by_a_shared_key_alone),
		TEST(a_peer_named_late_is_post_quantum_from_the_next_calls_start),
		TEST(secrets_that_differ_bring_a_notice_and_a_new_exchange),
		TEST(a_stranger_keeps_the_secret_for_a_new_handshake_but_not_a_new_call),
		cmocka_unit_test(pauses_are_found_in_noise_and_hold_no_speech),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
