// SPDX-License-Identifier: GPL-2.0-or-later
/* The decoders' vector code against its plain C twins. tests/cross runs this for NEON too. */
#include <stdio.h>

#include "base/cpu.h"
#include "fec/trellis.h"
#include "modem/narrow/codebook_rank.h"
#include "unit.h"

#include "modem/narrow/codebook.inc"

/* Any value of so many bits, or in odd rounds one of the two extremes. */
static int16_t draw(int bits, int round)
{
	int range = 1 << bits;

	return (int)(round % 2 ? unit_below(2) * (range - 1) : unit_below(range)) - range / 2;
}

static void viterbi_steps_agree_bit_for_bit(void **state)
{
	trellis_step_fn *step = CPU_PICK(trellis_step);
	struct trellis trellis;

	(void)state;
	for (int round = 0; round < 40; round++) {
		struct trellis_row from, plain, vector;

		trellis_init(&trellis, round % 4 < 2 ? CONV_HALF : CONV_THIRD);
		for (int i = 0; i < TRELLIS_STATES; i++)
			from.metric[i] = draw(14, round);
		for (int t = 0; t < 100; t++) {
			struct trellis_soft soft;

			for (int i = 0; i < CONV_THIRD; i++)
				soft.value[i] = draw(8, round);
			trellis_step_c(&trellis, &soft, &from, &plain);
			step(&trellis, &soft, &from, &vector);
			assert_memory_equal(plain.metric, vector.metric, sizeof(plain.metric));
			from = plain;
		}
	}
}

static void codebook_ranks_agree_bit_for_bit(void **state)
{
	codebook_rank_fn *rank = CPU_PICK(codebook_rank);

	(void)state;
	for (int round = 0; round < 4000; round++) {
		const struct codebook_table *table = round % 4 < 2 ? &table_64 : &table_4096;
		const struct codebook_row *rows =
			&table->rows[unit_below(table->blocks) * table->depth];
		int16_t values[2 * CODEBOOK_HARMONICS];
		struct codebook_ranks plain, vector;

		for (size_t i = 0; i < ARRAY_SIZE(values); i++)
			values[i] = draw(round % 3 ? 16 : 2, round);
		codebook_rank_c(rows, table->depth, values, &plain);
		rank(rows, table->depth, values, &vector);
		assert_memory_equal(&plain, &vector, sizeof(plain));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(viterbi_steps_agree_bit_for_bit),
		cmocka_unit_test(codebook_ranks_agree_bit_for_bit),
	};

	printf("# this CPU runs the %s code\n", cpu_has_vectors() ? "vector" : "plain");
	return cmocka_run_group_tests(tests, NULL, NULL);
}
