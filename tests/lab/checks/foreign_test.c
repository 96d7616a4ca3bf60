// SPDX-License-Identifier: GPL-2.0-or-later
/* Sound that is not dov's signal gives no frame, and is not taken for a carrier. */
#include <codec2/freedv_api.h>
#include <stdlib.h>

#include "lab/checks/check.h"
#include "lab/line.h"
#include "lab/message.h"
#include "lab/support.h"
#include "link/rx.h"

#define RUN_SECONDS QUICK_OR_FULL(20, 240)
#define BLOCK MS_TO_TICKS(100)
/* Each numbered guess costs a check of its tag, and the protocol allows no more than these. */
#define MAX_GUESSES_PER_SECOND 1024

static enum link_verdict count_offer(void *owner, const struct link_frame *frame)
{
	long *offers = owner;

	offers[mode_get(frame->mode)->paper]++;
	return LINK_WRONG;
}

static void expect_nothing(const char *path, const char *chain)
{
	struct sound source = { 0 }, sound;
	long offers[2] = { 0 };
	struct link_rx *rx = must(link_rx_create(count_offer, offers));
	uint8_t byte;
	size_t size = sizeof(byte);

	if (path)
		source = sound_load(path);
	else
		sound_extend(&source, RUN_SECONDS * NARROW_RATE);
	source.count = MIN(source.count, RUN_SECONDS * NARROW_RATE);
	sound = line_pass(chain, 1, &source);

	link_rx_listen(rx, MODES_ALL);
	for (size_t at = 0; at < sound.count; at += BLOCK) {
		link_rx_push(rx, sound.samples + at, MIN(sound.count - at, BLOCK));
		expect(!link_rx_quality(rx).carrier, "a carrier at sample %zu on %s", at, chain);
	}
	expect(!offers[true], "%ld paper frames on %s", offers[true], chain);
	assert_in_range(offers[false], 0, MAX_GUESSES_PER_SECOND * sound.count / NARROW_RATE);

	sound_save(&sound, NARROW_RATE, scratch("foreign.wav"));
	assert_int_equal(receive_data(scratch("foreign.wav"), &byte, &size).status, 1);
	assert_int_equal(size, 0);

	link_rx_destroy(rx);
	sound_free(&source);
	sound_free(&sound);
}

static void speech_gives_no_frame(void **state)
{
	(void)state;
	expect_nothing(SOUND_SPEECH, "clean");
	expect_nothing(SPEECH_FOLDER "/man.wav", "amrdtx:12.2");
}

static void music_gives_no_frame(void **state)
{
	(void)state;
	expect_nothing(SOUND_MUSIC, "clean");
	expect_nothing("/usr/share/asterisk/moh/reno_project-system.gsm", "gain:12");
}

static void noise_gives_no_frame(void **state)
{
	(void)state;
	expect_nothing(NULL, "noise:-20");
	expect_nothing(NULL, "noise:-85");
	expect_nothing(NULL, "noise:-30,amrdtx:4.75");
}

static void another_modem_gives_no_frame(void **state)
{
	struct freedv *modem = must(freedv_open(FREEDV_MODE_DATAC1));
	const size_t size = freedv_get_bits_per_modem_frame(modem) / 8;
	const size_t count = freedv_get_n_tx_modem_samples(modem);
	uint8_t *bytes = must(malloc(size));
	struct sound signal = { 0 };

	(void)state;
	while (signal.count < RUN_SECONDS * NARROW_RATE) {
		unit_fill(bytes, size);
		freedv_rawdatatx(modem, sound_extend(&signal, count), bytes);
	}
	sound_save(&signal, NARROW_RATE, scratch("modem.wav"));
	sound_free(&signal);
	free(bytes);
	freedv_close(modem);
	expect_nothing(scratch("modem.wav"), "clean");
}

static void silence_gives_no_frame(void **state)
{
	(void)state;
	expect_nothing(NULL, "clean");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(speech_gives_no_frame),
		cmocka_unit_test(music_gives_no_frame),
		cmocka_unit_test(noise_gives_no_frame),
		cmocka_unit_test(another_modem_gives_no_frame),
		cmocka_unit_test(silence_gives_no_frame),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
