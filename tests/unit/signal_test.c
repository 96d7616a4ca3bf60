// SPDX-License-Identifier: GPL-2.0-or-later
/* The signal on the line against Documentation/signal.md and its test vectors. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fec/crc.h"
#include "hex.h"
#include "link/narrow/coder.h"
#include "link/rx.h"
#include "link/tx.h"
#include "unit.h"

#define VECTORS "Documentation/signal-vectors.txt"

static struct vector {
	uint8_t bytes[HEX_MAX_BYTES];
	char digits[WAVEFORM_MAX_SLOTS + 1];
	uint32_t crc;
} vectors[NARROW_MODE_COUNT];
static uint32_t raised_crc;

/* As the specification has them. */
static const struct {
	int length, lowest_hz, harmonics;
} symbols[NARROW_MODE_COUNT] = {
	[MODE_700] = { 80, 300, 14 },	   [MODE_1200] = { 40, 200, 12 },
	[MODE_2400] = { 20, 400, 8 },	   [MODE_3200] = { 20, 400, 9 },
	[MODE_PAPER_LOW] = { 20, 400, 8 }, [MODE_PAPER_HIGH] = { 20, 400, 8 },
};

static const int weights_1200[] = { 12, 16, 16, 16, 16, 16, 16, 16, 16, 13, 11, 10 };

static const int filters[][9] = {
	[MODE_700] = { 2052, 1260, 0, -312, 0, 95, 0, -21, 0 },
	[MODE_1200] = { 2772, 1075, -504, 24, 143, -88, 7, 16, -12 },
};

static int load_vectors(void **state)
{
	char line[512], name[16], hex[64], digits[sizeof(vectors->digits)], crc[9];
	FILE *file = fopen(VECTORS, "r");
	unsigned int found = 0;

	(void)state;
	if (!file)
		return -1;
	while (fgets(line, sizeof(line), file)) {
		int mode;

		if (sscanf(line, "%15s %63s %256s %8s", name, hex, digits, crc) != 4)
			continue;
		if (!strcmp(name, "700-raised"))
			raised_crc = strtoul(crc, NULL, 16);
		mode = mode_find(name);
		if (mode < 0)
			continue;
		hex_decode(vectors[mode].bytes, hex);
		memcpy(vectors[mode].digits, digits, sizeof(digits));
		vectors[mode].crc = strtoul(crc, NULL, 16);
		found |= MODE_BIT(mode);
	}
	fclose(file);
	return found == MODE_BIT(NARROW_MODE_COUNT) - 1 ? 0 : -1;
}

static double unfiltered(enum mode_id mode, int sample, int raised_hz)
{
	const int length = symbols[mode].length, harmonics = symbols[mode].harmonics;
	const char *digits = vectors[mode].digits + sample / length * harmonics;
	double sum = 0, power = 0;

	for (int k = 0; k < harmonics; k++) {
		int hz = symbols[mode].lowest_hz + raised_hz + k * 8000 / length;
		double weight = mode == MODE_1200 ? weights_1200[k] / 16.0 : 1;

		sum += weight *
		       cos(2 * M_PI * hz * (sample % length) / 8000 + (digits[k] - '0') * M_PI / 2);
		power += weight * weight / 2;
	}
	return 2500 * sum / sqrt(power);
}

/* A sample of the first frame sent. After one frame of 700, the envelope steps. */
static int by_formula(enum mode_id mode, int sample)
{
	const int count = mode_get(mode)->frame_ticks;
	double sum = 0;

	if (mode > MODE_1200)
		return lround(unfiltered(mode, sample, 0));
	for (int n = MAX(sample - 8, 0); n <= sample + 8; n++)
		sum += filters[mode][abs(n - sample)] / 4096.0 * unfiltered(mode, n % count, 0) /
		       (n >= count && mode == MODE_700 ? 2 : 1);
	return lround(sum);
}

static void bytes_give_the_vectors_digits(void **state)
{
	static struct format format;

	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		uint8_t digits[WAVEFORM_MAX_SLOTS];

		format_init(&format, mode);
		coder_encode(&format, vectors[mode].bytes, digits);
		assert_int_equal(strlen(vectors[mode].digits), waveform_slots(&format.wave));
		for (int i = 0; i < waveform_slots(&format.wave); i++)
			assert_int_equal(digits[i], vectors[mode].digits[i] - '0');
	}
}

static void samples_follow_the_formula_and_are_the_same_on_every_cpu(void **state)
{
	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		const int count = mode_get(mode)->frame_ticks;
		struct link_tx *tx = link_tx_create();
		int16_t samples[MODE_MAX_FRAME_TICKS];

		link_tx_frame(tx, mode, vectors[mode].bytes, samples);
		link_tx_destroy(tx);
		for (int n = 0; n < count; n++)
			assert_true(abs(samples[n] - by_formula(mode, n)) <= 8);
		assert_int_equal(crc_32((uint8_t *)samples, sizeof(*samples) * count),
				 vectors[mode].crc);
	}
}

static void so_do_those_of_the_raised_form(void **state)
{
	const int count = mode_get(MODE_700)->frame_ticks;
	struct link_tx *tx = link_tx_create();
	int16_t samples[MODE_MAX_FRAME_TICKS];

	(void)state;
	link_tx_set_raised(tx, true);
	link_tx_set_envelope(tx, false);
	link_tx_frame(tx, MODE_700, vectors[MODE_700].bytes, samples);
	link_tx_destroy(tx);
	for (int n = 0; n < count; n++) {
		double sum = 2500 * M_SQRT2 * cos(M_PI * n / 2);

		for (int i = MAX(-8, -n); i <= 8; i++)
			sum += filters[MODE_700][abs(i)] * (i % 2 ? -1 : 1) / 4096.0 *
			       unfiltered(MODE_700, (n + i) % count, 2000);
		assert_true(fabs(samples[n] - sum) <= 8);
	}
	assert_int_equal(crc_32((uint8_t *)samples, sizeof(*samples) * count), raised_crc);
}

static void the_envelope_steps_after_160_ms_of_frames(void **state)
{
	static const int frames_a_step[NARROW_MODE_COUNT] = { 1, 2, 2, 4, 2, 3 };

	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		struct link_tx *tx = link_tx_create();
		int16_t samples[MODE_MAX_FRAME_TICKS];

		for (int frame = 0; frame < 16; frame++) {
			int divisor = frame < 12 ? 1 + frame / frames_a_step[mode] % 2 : 1;

			link_tx_set_envelope(tx, frame < 12);
			link_tx_frame(tx, mode, vectors[mode].bytes, samples);
			for (int n = 8; n < 40; n++)
				assert_true(abs(samples[n] - by_formula(mode, n) / divisor) <= 8);
		}
		link_tx_destroy(tx);
	}
}

static enum link_verdict take_vector(void *owner, const struct link_frame *frame)
{
	if (memcmp(frame->bytes, vectors[frame->mode].bytes, mode_get(frame->mode)->frame_bytes) !=
	    0)
		return LINK_WRONG;
	*(unsigned int *)owner |= MODE_BIT(frame->mode);
	return LINK_ACCEPT;
}

static void a_sender_written_from_the_formula_is_received(void **state)
{
	static const int16_t silence[MS_TO_TICKS(20)];
	unsigned int received = 0;
	struct link_rx *rx = link_rx_create(take_vector, &received);

	(void)state;
	link_rx_listen(rx, MODE_BIT(NARROW_MODE_COUNT) - 1);
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++)
		for (int n = 0; n < mode_get(mode)->frame_ticks; n++)
			link_rx_push(rx, &(int16_t){ by_formula(mode, n) }, 1);
	link_rx_push(rx, silence, ARRAY_SIZE(silence));
	link_rx_destroy(rx);
	assert_int_equal(received, MODE_BIT(NARROW_MODE_COUNT) - 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(bytes_give_the_vectors_digits),
		cmocka_unit_test(samples_follow_the_formula_and_are_the_same_on_every_cpu),
		cmocka_unit_test(so_do_those_of_the_raised_form),
		cmocka_unit_test(the_envelope_steps_after_160_ms_of_frames),
		cmocka_unit_test(a_sender_written_from_the_formula_is_received),
	};

	return cmocka_run_group_tests(tests, load_vectors, NULL);
}
