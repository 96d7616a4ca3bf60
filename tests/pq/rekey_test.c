// SPDX-License-Identifier: GPL-2.0-or-later
/* The exchange between two sealers and openers, frame by frame and without sound. */
#include <string.h>

#include "call/pq/rekey.h"
#include "unit/hex.h"
#include "unit/unit.h"

#define ANY_MODE MODE_COUNT

static struct end {
	struct sealer sealer;
	struct opener opener;
	struct keeper keeper;
	struct rekey rekey;
	bool cut; /* what it sends is lost */
	int lowered, paused; /* frames */
} ends[2];

static struct {
	enum mode_id mode;
	unsigned int loss_percent, pause_percent;
} line;

static int release(void **state)
{
	(void)state;
	for (struct end *end = ends; end < ends + 2; end++) {
		keyring_release(&end->sealer.keys);
		opener_release(&end->opener);
		rekey_release(&end->rekey);
	}
	memset(ends, 0, sizeof(ends));
	return 0;
}

static void start(enum mode_id mode, bool safe)
{
	struct key roots[2];

	release(NULL);
	unit_fill(roots, sizeof(roots));
	line = (__typeof__(line)){ .mode = mode };
	for (int i = 0; i < 2; i++) {
		const struct rekey_terms terms = { .initiator = !i, .agreed = true, .safe = safe };
		struct end *end = &ends[i];

		assert_int_equal(keyring_init(&end->sealer.keys, false), 0);
		assert_int_equal(opener_init(&end->opener, false), 0);
		assert_int_equal(rekey_init(&end->rekey, mlkem_get(), &end->sealer, &end->opener,
					    &end->keeper),
				 0);
		sealer_start(&end->sealer, &roots[i]);
		opener_start(&end->opener, &roots[!i]);
		rekey_start(&end->rekey, &terms, &roots[i], &roots[!i]);
	}
}

static enum mode_id draw_mode(void)
{
	enum mode_id id = line.mode;

	while (id == ANY_MODE || mode_get(id)->paper)
		id = unit_below(MODE_COUNT);
	return id;
}

/* Every frame that is not lost must be accepted, with all its speech. */
static void carry(struct end *from, struct end *to)
{
	uint8_t speech[MODE_MAX_PAYLOAD_BYTES], payload[MODE_MAX_PAYLOAD_BYTES];
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
	const struct link_frame frame = { .mode = draw_mode(),
					  .start = from->sealer.time,
					  .bytes = bytes };
	const struct mode *mode = mode_get(frame.mode);
	const bool pause = unit_below(100) < line.pause_percent;
	const int rate = rekey_speech_rate(&from->rekey, mode);
	struct opened_frame opened;
	struct layout sent;

	unit_fill(speech, sizeof(speech));
	memcpy(payload, speech, sizeof(speech));
	sent = rekey_send(&from->rekey, mode, pause, payload);
	assert_true(sent.speech_rate == rate || (pause && !sent.speech_rate));
	from->lowered += sent.count && sent.speech_rate;
	from->paused += !sent.speech_rate;
	sealer_seal(&from->sealer, frame.mode, sent.count, 0, payload, bytes);
	opener_tick(&to->opener, mode->frame_ticks);
	if (from->cut || unit_below(100) < line.loss_percent)
		return;
	assert_int_equal(opener_open(&to->opener, &frame, &opened), LINK_ACCEPT);
	assert_int_equal(rekey_receive(&to->rekey, mode, &opened).speech_rate, sent.speech_rate);
	assert_memory_equal(opened.payload, speech,
			    DIV_ROUND_UP(sent.speech_rate * TICKS_TO_MS(mode->frame_ticks), 8000));
}

static void run(int frames)
{
	for (int i = 0; i < 2 * frames; i++) {
		for (int block = 0; block < 4; block++)
			rekey_work(&ends[i % 2].rekey);
		carry(&ends[i % 2], &ends[!(i % 2)]);
	}
}

static bool is_done(void)
{
	return ends[0].rekey.run.stage == REKEY_DONE && ends[1].rekey.run.stage == REKEY_DONE;
}

/* Returns the frames that it took. */
static int finish(int limit)
{
	const struct retained *retained = &ends[0].keeper.in_call.renewed.retained;
	int frames = 0;

	for (; !is_done(); frames++) {
		assert_in_range(frames, 0, limit - 1);
		run(1);
	}
	run(10);
	assert_true(retained_has(retained, 0));
	assert_memory_equal(retained, &ends[1].keeper.in_call.renewed.retained, sizeof(*retained));
	return frames;
}

/* 108 pieces go one way and 99 the other. A few frames go by while each end computes. */
static void each_mode_carries_as_many_pieces_as_specified(void **state)
{
	static const struct {
		enum mode_id mode;
		int beside_speech, in_a_pause;
	} rows[] = {
		{ MODE_700, 0, 1 },   { MODE_1200, 0, 1 }, { MODE_1200_VOICED, 0, 2 },
		{ MODE_2400, 1, 2 },  { MODE_3200, 1, 1 }, { MODE_6000, 1, 2 },
		{ MODE_7200, 2, 3 },  { MODE_9600, 1, 4 }, { MODE_12000, 2, 5 },
		{ MODE_16000, 2, 7 },
	};

	(void)state;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(rows); i++) {
		const bool paused = i % 2;
		const int pieces = paused ? rows[i / 2].in_a_pause : rows[i / 2].beside_speech;

		start(rows[i / 2].mode, paused);
		line.pause_percent = paused ? 100 : 0;
		if (pieces) {
			assert_true(finish(207 / pieces + 6) >= 207 / pieces);
		} else {
			run(300);
			assert_int_equal(rekey_outcome(&ends[1].rekey), CALL_PQ_NOT_YET);
		}
	}
}

static void it_survives_loss_and_a_change_of_mode_at_every_frame(void **state)
{
	(void)state;
	for (int round = 0; round < 12; round++) {
		start(ANY_MODE, round % 2);
		line.loss_percent = 5 * round;
		line.pause_percent = 30;
		finish(2000);
	}
}

static void either_direction_may_vanish_for_minutes_at_any_stage(void **state)
{
	(void)state;
	for (int round = 0; round < 16; round++) {
		static const int after[] = { 0, 30, 54, 56, 80, 105, 106, 107 };
		struct end *end = &ends[round % 2];

		start(MODE_7200, false);
		run(after[round / 2]);
		end->cut = true;
		run(3000);
		end->cut = false;
		line.pause_percent = 20;
		finish(600);
		assert_in_range(end->lowered, 0, REKEY_MOST_HURRIED / 2);
	}
}

static void a_call_that_is_safe_already_takes_nothing_from_speech(void **state)
{
	(void)state;
	start(MODE_9600, true);
	assert_int_equal(rekey_outcome(&ends[0].rekey), CALL_PQ_YES);
	line.pause_percent = 10;
	finish(1500);
	assert_int_equal(ends[0].lowered + ends[1].lowered, 0);
}

static void no_end_is_post_quantum_while_it_sends_or_accepts_the_first_keys(void **state)
{
	(void)state;
	start(MODE_12000, false);
	while (ends[0].rekey.run.stage != REKEY_CHANGING) {
		ends[0].cut = ends[1].rekey.run.stage == REKEY_CHANGING;
		run(1);
	}
	run(20);
	assert_int_equal(rekey_outcome(&ends[0].rekey), CALL_PQ_NOT_YET);
	assert_int_equal(rekey_outcome(&ends[1].rekey), CALL_PQ_NOT_YET);
	ends[0].cut = false;
	ends[1].cut = true;
	run(20);
	assert_int_equal(rekey_outcome(&ends[0].rekey), CALL_PQ_NOT_YET);
	assert_int_equal(rekey_outcome(&ends[1].rekey), CALL_PQ_YES);
	ends[1].cut = false;
	finish(2);
}

static void what_is_used_up_is_wiped(void **state)
{
	static const struct rekey zeros;

	(void)state;
	start(MODE_16000, false);
	finish(200);
	for (struct end *end = ends; end < ends + 2; end++) {
		assert_memory_equal(end->rekey.run.private, zeros.run.private, MLKEM_PRIVATE_BYTES);
		assert_memory_equal(&end->rekey.run.seed, &zeros.run.seed, sizeof(zeros.run.seed));
		assert_memory_equal(&end->rekey.run.keys, &zeros.run.keys, sizeof(zeros.run.keys));
		assert_memory_equal(&end->opener.next.root, &zeros.run.keys, KEY_BYTES);
	}
}

static void an_unsound_public_key_is_not_answered_and_a_sound_one_then_is(void **state)
{
	uint8_t *key = ends[0].rekey.run.out.bytes, first[2];

	(void)state;
	start(MODE_7200, false);
	rekey_work(&ends[0].rekey);
	memcpy(first, key, sizeof(first));
	memset(key, 0xff, sizeof(first));
	run(70);
	assert_int_equal(ends[1].rekey.run.stage, REKEY_COLLECTING);
	memcpy(key, first, sizeof(first));
	finish(150);
}

/* Computed from Documentation/post-quantum.md with Python. */
static void pieces_match_the_specification(void **state)
{
	static struct pieces pieces;
	uint8_t message[MLKEM_PUBLIC_BYTES], bytes[2 * PIECE_BYTES];

	(void)state;
	for (size_t i = 0; i < sizeof(message); i++)
		message[i] = i;
	pieces_encode(&pieces, message, sizeof(message));
	pieces_get(&pieces, 107, 2, bytes);
	assert_hex_equal(bytes, "999a9b9c9d9e9f00000000cd36c6375c3dd44150bc4d");
	pieces_get(&pieces, 254, 2, bytes);
	assert_hex_equal(bytes, "fb3b6bdab4cf31dc8617f7000102030405060708090a");
}

/* The same. The first roots are those of the handshake's vector. */
static void the_next_keys_match_the_specification(void **state)
{
	uint8_t public[MLKEM_PUBLIC_BYTES], ciphertext[MLKEM_CIPHERTEXT_BYTES];
	struct hmac *scratch = hmac_create();
	struct pq_keys keys;
	struct pq_seed seed;

	(void)state;
	hex_decode(&keys, "d97145bbc9ca789ee83e0a5e128c973907422eb7ef17c6bb69549af07f71cc06"
			  "68ebffd71251b7e5cf074efbfb5cd78f50af96d08d9429e1d90d06c4ec9bf5a4");
	memset(&seed.shared, 7, KEY_BYTES);
	memset(public, 8, sizeof(public));
	memset(ciphertext, 9, sizeof(ciphertext));
	derive_chain(scratch, &keys, &seed.chain);
	derive_next_keys(scratch, &seed, public, ciphertext, &keys);
	assert_hex_equal(&keys, "b4dae9d14efe0f2efccb6e5763701f9391bd3448d1f1ceb8b7c0896c1bc8c87c"
				"7bb0d6fec584d2e69ca760cabcf93b75ac398d7370b700be07ca4dfd1d66044d"
				"a217ba4a3fcbef14347d87d77f4b8cf33d7fd59069f16b4080a280444933d955");
	hmac_destroy(scratch);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_mode_carries_as_many_pieces_as_specified),
		cmocka_unit_test(it_survives_loss_and_a_change_of_mode_at_every_frame),
		cmocka_unit_test(either_direction_may_vanish_for_minutes_at_any_stage),
		cmocka_unit_test(a_call_that_is_safe_already_takes_nothing_from_speech),
		cmocka_unit_test(no_end_is_post_quantum_while_it_sends_or_accepts_the_first_keys),
		cmocka_unit_test(what_is_used_up_is_wiped),
		cmocka_unit_test(an_unsound_public_key_is_not_answered_and_a_sound_one_then_is),
		cmocka_unit_test(pieces_match_the_specification),
		cmocka_unit_test(the_next_keys_match_the_specification),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, NULL, release);
}
