// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fec.h>
#include <stdbool.h>
#include <string.h>

#include "fec/rs.h"
#include "unit.h"

#define ROUNDS 1500

/* A codeword, its damaged copy, and the same code in libfec. */
struct trial {
	struct rs rs;
	void *libfec;
	int length, parity;
	uint8_t sent[RS_MAX_LENGTH], received[RS_MAX_LENGTH];
	uint8_t positions[RS_MAX_LENGTH]; /* the erasures, then the errors */
};

/* The paper's two codes take turns with codes of any size over both fields. */
static void trial_begin(struct trial *trial, int round)
{
	enum rs_field field = round % 4 == 3 ? RS_GF256 : RS_GF64;

	trial->length = round % 4 == 0 ? 28 : round % 4 == 1 ? 40 : 2 + unit_below(field - 2);
	trial->parity = round % 4 == 0 ? 8 :
			round % 4 == 1 ? 12 :
					 1 + unit_below(trial->length - 1);
	rs_init(&trial->rs, field, trial->parity);
	trial->libfec = init_rs_char(field == RS_GF64 ? 6 : 8, field == RS_GF64 ? 0x43 : 0x11d, 1,
				     1, trial->parity, field - 1 - trial->length);
	assert_non_null(trial->libfec);

	for (int i = 0; i < trial->length; i++)
		trial->sent[i] = unit_below(field);
	rs_encode(&trial->rs, trial->sent, trial->length);
}

static void damage(struct trial *trial, int erased, int errors)
{
	memcpy(trial->received, trial->sent, trial->length);
	for (int i = 0; i < trial->length; i++) {
		int other = unit_below(i + 1);

		trial->positions[i] = trial->positions[other];
		trial->positions[other] = i;
	}
	for (int i = 0; i < erased + errors; i++)
		trial->received[trial->positions[i]] ^= i < erased ?
								unit_below(trial->rs.order + 1) :
								1 + unit_below(trial->rs.order);
}

static int libfec_decode(const struct trial *trial, int erased, uint8_t *word)
{
	int erasures[RS_MAX_LENGTH];

	for (int i = 0; i < erased; i++)
		erasures[i] = trial->positions[i];
	memcpy(word, trial->received, trial->length);
	return decode_rs_char(trial->libfec, word, erasures, erased);
}

static bool is_codeword(const struct trial *trial, uint8_t *word)
{
	uint8_t parity[RS_MAX_LENGTH];

	encode_rs_char(trial->libfec, word, parity);
	return !memcmp(parity, word + trial->length - trial->parity, trial->parity);
}

static void parity_is_that_of_libfec(void **state)
{
	struct trial trial;

	(void)state;
	for (int round = 0; round < ROUNDS; round++) {
		trial_begin(&trial, round);
		assert_true(is_codeword(&trial, trial.sent));
		free_rs_char(trial.libfec);
	}
}

static void errors_and_erasures_are_corrected_as_by_libfec(void **state)
{
	struct trial trial = { 0 };
	uint8_t theirs[RS_MAX_LENGTH];

	(void)state;
	for (int round = 0; round < ROUNDS; round++) {
		int erased, errors;

		trial_begin(&trial, round);
		erased = unit_below(trial.parity + 1);
		errors = (trial.parity - erased) / 2;
		if (unit_below(2))
			errors = unit_below(errors + 1);
		damage(&trial, erased, errors);

		assert_true(libfec_decode(&trial, erased, theirs) >= 0);
		assert_int_equal(
			rs_decode(&trial.rs, trial.received, trial.length, trial.positions, erased),
			errors);
		assert_memory_equal(trial.received, theirs, trial.length);
		assert_memory_equal(trial.received, trial.sent, trial.length);
		free_rs_char(trial.libfec);
	}
}

/* libfec may report success with a word that is no codeword, or one beyond the code's reach. */
static bool libfec_finds_a_codeword(const struct trial *trial, int erased, uint8_t *word)
{
	int errors = 0;

	if (libfec_decode(trial, erased, word) < 0 || !is_codeword(trial, word))
		return false;
	for (int i = erased; i < trial->length; i++)
		errors += word[trial->positions[i]] != trial->received[trial->positions[i]];
	return 2 * errors + erased <= trial->parity;
}

static void too_much_damage_fails_or_misleads_as_with_libfec(void **state)
{
	struct trial trial = { 0 };
	uint8_t theirs[RS_MAX_LENGTH], ours[RS_MAX_LENGTH];
	int misled = 0;

	(void)state;
	for (int round = 0; round < ROUNDS; round++) {
		int erased, least, result;
		bool found;

		trial_begin(&trial, round);
		erased = unit_below(trial.parity + 1);
		least = (trial.parity - erased) / 2 + 1;
		damage(&trial, erased, least + unit_below(trial.length - erased - least + 1));

		found = libfec_finds_a_codeword(&trial, erased, theirs);
		memcpy(ours, trial.received, trial.length);
		result = rs_decode(&trial.rs, ours, trial.length, trial.positions, erased);
		assert_true(found ? result >= 0 : result == -EBADMSG);
		assert_memory_equal(ours, found ? theirs : trial.received, trial.length);
		misled += found;
		free_rs_char(trial.libfec);
	}
	assert_in_range(misled, 1, ROUNDS / 2);
}

static void a_code_without_parity_changes_nothing_and_fills_no_erasure(void **state)
{
	uint8_t word[] = { 1, 2, 3 }, erasure = 1;
	struct rs rs;

	(void)state;
	rs_init(&rs, RS_GF256, 0);
	rs_encode(&rs, word, sizeof(word));
	assert_int_equal(rs_decode(&rs, word, sizeof(word), NULL, 0), 0);
	assert_int_equal(rs_decode(&rs, word, sizeof(word), &erasure, 1), -EBADMSG);
	assert_memory_equal(word, "\1\2\3", sizeof(word));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(parity_is_that_of_libfec),
		cmocka_unit_test(errors_and_erasures_are_corrected_as_by_libfec),
		cmocka_unit_test(too_much_damage_fails_or_misleads_as_with_libfec),
		cmocka_unit_test(a_code_without_parity_changes_nothing_and_fills_no_erasure),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
