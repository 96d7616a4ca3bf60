// SPDX-License-Identifier: GPL-2.0-or-later
/* What is taken for hum in a recording of a signal. */
#include <math.h>
#include <sndfile.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "link/tx.h"
#include "media/dehum.h"
#include "unit/unit.h"

#define LENGTH (16 * NARROW_RATE)

static bool finds_hum(enum mode_id mode, int hum_level)
{
	static int16_t line[LENGTH];
	SF_INFO info = { 0, NARROW_RATE, 1, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16 };
	const int fd = memfd_create("recording", 0);
	SNDFILE *out = sf_open_fd(fd, SFM_WRITE, &info, false);
	struct link_tx *tx = link_tx_create();
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
	struct soundfile *file;
	struct dehum *dehum;
	char path[32];
	bool found;

	for (int at = 0; at < LENGTH; at += mode_get(mode)->frame_ticks) {
		unit_fill(bytes, sizeof(bytes));
		link_tx_frame(tx, mode, bytes, line + at);
	}
	for (int n = 0; n < LENGTH; n++)
		line[n] = saturate16(line[n] +
				     lround(hum_level * sin(2 * M_PI * 60 * n / NARROW_RATE)));
	assert_int_equal(sf_write_short(out, line, LENGTH), LENGTH);
	sf_close(out);

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	assert_int_equal(soundfile_open(&file, path, false), 0);
	assert_int_equal(soundfile_select(file, &(struct sound_view){ .rate = NARROW_RATE }), 0);
	dehum = dehum_create(file, NARROW_RATE);
	assert_int_equal(dehum_read(dehum, line, LENGTH), LENGTH);
	found = dehum_found_hum(dehum);
	dehum_destroy(dehum);
	soundfile_close(file);
	link_tx_destroy(tx);
	close(fd);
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
