// SPDX-License-Identifier: GPL-2.0-or-later
/* What is taken for hum in a recording of a signal. */
#include <math.h>
#include <string.h>

#include "link/tx.h"
#include "message/dehum.h"
#include "unit/unit.h"

#define LENGTH (16 * NARROW_RATE)

static int16_t line[LENGTH];

static size_t read_line(void *owner, int16_t *samples, size_t count)
{
	count = MIN(count, LENGTH - *(size_t *)owner);
	memcpy(samples, line + *(size_t *)owner, count * sizeof(*samples));
	*(size_t *)owner += count;
	return count;
}

static bool finds_hum(enum mode_id mode, int hum_level)
{
	static int16_t clean[LENGTH];
	struct link_tx *tx = link_tx_create();
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
	struct dehum *dehum;
	size_t position = 0;
	bool found;

	for (int at = 0; at < LENGTH; at += mode_get(mode)->frame_ticks) {
		unit_fill(bytes, sizeof(bytes));
		link_tx_frame(tx, mode, bytes, line + at);
	}
	for (int n = 0; n < LENGTH; n++)
		line[n] = saturate16(line[n] +
				     lround(hum_level * sin(2 * M_PI * 60 * n / NARROW_RATE)));
	dehum = dehum_create(read_line, &position, NARROW_RATE);
	assert_int_equal(dehum_read(dehum, clean, LENGTH), LENGTH);
	found = dehum_found_hum(dehum);
	dehum_destroy(dehum);
	link_tx_destroy(tx);
	return found;
}

static void hum_is_found_and_the_edge_of_a_signal_is_not(void **state)
{
	static const enum mode_id modes[] = { MODE_700, MODE_700_VOICED, MODE_1200_VOICED };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		assert_true(finds_hum(modes[i], 3000));
		assert_false(finds_hum(modes[i], 0));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(hum_is_found_and_the_edge_of_a_signal_is_not),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
