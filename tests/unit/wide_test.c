// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The wide signal against Documentation/signal-wide.md and its test vectors. The lab has its
 * receiver on faulty lines.
 */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "link/rx.h"
#include "link/tx.h"
#include "unit.h"

#define VECTORS "Documentation/signal-wide-vectors.txt"
#define MODES 8
#define SYMBOLS 8
#define FIRST_RMS 2600
#define MAX_SAMPLES 1920

static const int rates[] = { 8000, 16000, 48000 };

static struct vector {
	enum mode_id mode;
	char loading[64], pilots[64], hex[400];
} vectors[MODES];

static uint8_t counting[MODE_MAX_FRAME_BYTES];

static int load_vectors(void **state)
{
	char name[16], line[640];
	FILE *file = fopen(VECTORS, "r");
	int count = 0;

	(void)state;
	for (size_t i = 0; i < sizeof(counting); i++)
		counting[i] = i;
	while (file && count < MODES && fgets(line, sizeof(line), file)) {
		struct vector *vector = &vectors[count];

		if (sscanf(line, "%15s %63s %63s %399s", name, vector->loading, vector->pilots,
			   vector->hex) == 4 &&
		    mode_find(name) >= 0)
			vectors[count++].mode = mode_find(name);
	}
	if (file)
		fclose(file);
	return count == __builtin_popcount(MODES_WIDE) ? 0 : -1;
}

static int sigma(const struct vector *vector, int place)
{
	const char digit = vector->hex[place / 4];
	const int value = digit <= '9' ? digit - '0' : digit - 'a' + 10;

	return value >> (3 - place % 4) & 1 ? -1 : 1;
}

static double part(const struct vector *vector, int place, int bits)
{
	const int sign = sigma(vector, place);

	if (bits == 2)
		return sign / sqrt(2);
	if (bits == 4)
		return sign * (2 - sigma(vector, place + 1)) / sqrt(10);
	return sign * (4 - sigma(vector, place + 1) * (2 - sigma(vector, place + 2))) / sqrt(42);
}

static void by_formula(const struct vector *vector, int rate, double *samples)
{
	const int harmonics = strlen(vector->loading), length = rate / 200;
	const double fall = (harmonics == 58 ? 32316 : 32022) / 32768.0;
	const double gain =
		FIRST_RMS * sqrt(2 * (1 - fall * fall) / (1 - pow(fall, 2 * harmonics)));

	memset(samples, 0, SYMBOLS * length * sizeof(*samples));
	for (int k = 0, place = 0; k < harmonics; k++) {
		const int bits = vector->loading[k] - '0';

		for (int s = 0; s < SYMBOLS; s++) {
			double complex point =
				cexp(I * (2 * (vector->pilots[k] - '0') + 1) * M_PI / 4);

			if (s || vector->pilots[k] == '-') {
				point = part(vector, place, bits) +
					I * part(vector, place + bits / 2, bits);
				place += bits;
			}
			for (int n = 0; n < length; n++)
				samples[s * length + n] +=
					gain * pow(fall, k) *
					creal(point *
					      cexp(I * 2 * M_PI * (k + 1) * (n + 0.5) / length));
		}
	}
}

/* How far the sender's first frame is from the formula's, in dB below it. */
static double agreement(const struct vector *vector, int rate)
{
	const int count = rate / 25;
	const int delay = rate == 8000 ? 0 : TICKS_TO_SAMPLES(LINK_TX_DELAY, rate);
	struct link_tx *tx = link_tx_create();
	double expected[MAX_SAMPLES], power = 0, error = 0;
	int16_t samples[2 * MAX_SAMPLES];

	link_tx_set_rate(tx, rate);
	link_tx_frame(tx, vector->mode, counting, samples);
	link_tx_pause(tx, MS_TO_TICKS(40), samples + count);
	link_tx_destroy(tx);
	by_formula(vector, rate, expected);
	for (int n = 0; n < count; n++) {
		power += pow(expected[n], 2);
		error += pow(samples[delay + n] - expected[n], 2);
	}
	return 10 * log10(power / error);
}

static void samples_follow_the_formula_at_every_rate(void **state)
{
	(void)state;
	for (const struct vector *vector = vectors; vector < vectors + MODES; vector++) {
		const bool filtered = vector->mode == MODE_6000 || vector->mode == MODE_7200;

		for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
			if (modes_at_rate(rates[i]) & MODE_BIT(vector->mode))
				assert_in_range(lround(agreement(vector, rates[i])),
						filtered ? 15 : 35, 100);
	}
}

static enum link_verdict take_counting(void *owner, const struct link_frame *frame)
{
	if (memcmp(frame->bytes, counting, mode_get(frame->mode)->frame_bytes) != 0)
		return LINK_WRONG;
	*(unsigned int *)owner |= MODE_BIT(frame->mode);
	return LINK_ACCEPT;
}

/* The modes that arrive from one frame of the formula, somewhere in a silence. */
static unsigned int receive(const struct vector *vector, int rate)
{
	const int start = (int)unit_below(rate / 25);
	int16_t line[4 * MAX_SAMPLES] = { 0 };
	double samples[MAX_SAMPLES];
	unsigned int received = 0;
	struct link_rx *rx = link_rx_create(take_counting, &received);

	by_formula(vector, rate, samples);
	for (int n = 0; n < rate / 25; n++)
		line[start + n] = lround(samples[n]);
	link_rx_set_rate(rx, rate);
	link_rx_listen(rx, MODES_WIDE);
	link_rx_push(rx, line, 4 * rate / 25);
	link_rx_destroy(rx);
	return received;
}

static void one_frame_from_the_formula_is_received_at_every_rate(void **state)
{
	(void)state;
	for (const struct vector *vector = vectors; vector < vectors + MODES; vector++)
		for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
			if (modes_at_rate(rates[i]) & MODE_BIT(vector->mode))
				assert_int_equal(receive(vector, rates[i]), MODE_BIT(vector->mode));
}

static double power_of_next(struct link_tx *tx, enum mode_id mode)
{
	int16_t samples[MAX_SAMPLES];
	double power = 0;

	link_tx_frame(tx, mode, counting, samples);
	for (int n = MAX_SAMPLES / 4; n < MAX_SAMPLES; n++)
		power += pow(samples[n], 2);
	return power;
}

static void mode_12000_swells_as_specified(void **state)
{
	static const int tenths_db[] = { 0, 18, 36, 54, 72, 90, 108, 126, 144, 162, 180, 120, 60 };
	struct link_tx *tx = link_tx_create();
	double first = 0;

	(void)state;
	link_tx_set_rate(tx, 48000);
	power_of_next(tx, MODE_7200);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(tenths_db); i++) {
		const double power = power_of_next(tx, MODE_12000);

		first = i ? first : power;
		assert_int_equal(lround(100 * log10(first / power)),
				 tenths_db[i % ARRAY_SIZE(tenths_db)]);
	}
	link_tx_destroy(tx);
}

static void every_envelope_starts_at_its_top_after_another_mode(void **state)
{
	static const enum mode_id modes[] = { MODE_3200, MODE_7200_FULL, MODE_6000 };
	struct link_tx *tx = link_tx_create();
	double first[ARRAY_SIZE(modes)];

	(void)state;
	link_tx_set_rate(tx, 48000);
	for (int round = 0; round < 2; round++) {
		for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
			const double power = power_of_next(tx, modes[i]);

			first[i] = round ? first[i] : power;
			assert_true(fabs(10 * log10(power / first[i])) < 0.1);
			for (int more = 0; more < 4; more++)
				power_of_next(tx, modes[i]);
		}
	}
	link_tx_destroy(tx);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(samples_follow_the_formula_at_every_rate),
		cmocka_unit_test(mode_12000_swells_as_specified),
		cmocka_unit_test(every_envelope_starts_at_its_top_after_another_mode),
		cmocka_unit_test(one_frame_from_the_formula_is_received_at_every_rate),
	};

	return cmocka_run_group_tests(tests, load_vectors, NULL);
}
