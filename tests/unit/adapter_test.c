// SPDX-License-Identifier: GPL-2.0-or-later
/* Simulated devices, with clocks of their own, on the other side of an adapter. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "call/call.h"
#include "sound/adapter.h"
#include "unit/unit.h"

#define STEPS_PER_SECOND (1000 / CALL_BLOCK_MS)
#define VOICE_BLOCK CALL_BLOCK(CALL_VOICE_RATE)
#define MARGIN (10 * NS_PER_MS)
#define HOUR 3600
#define TONE_HZ 200
#define TONE_LEVEL 10000

struct rig {
	enum stream_role role;
	struct sound_format format;
	double ppm;
	int period; /* the device moves this many frames at once */
	int jitter_ms; /* steps are late by up to this */

	struct adapter *adapter;
	int64_t step, moved; /* frames through the adapter */
	int16_t tone[48000 / TONE_HZ], last[2];

	/* Of the latest run(). */
	int xruns, clicks;
	double delay_ms; /* the mean */
	double wander_ms; /* between the lowest and the highest */
};

static void start(struct rig *rig)
{
	int rate = stream_is_input(rig->role) ? rig->format.rate : CALL_VOICE_RATE;

	rig->format.engine_rate = sound_engine_rate(STREAM_MIC, rig->format.rate);
	for (int i = 0; i < rate / TONE_HZ; i++)
		rig->tone[i] = (int16_t)(TONE_LEVEL * sin(2 * M_PI * TONE_HZ * i / rate));
	rig->adapter = adapter_create(rig->role, rig->format, MARGIN);
	assert_non_null(rig->adapter);
	rig->moved = stream_is_input(rig->role) ? 0 : (int64_t)adapter_prefill(rig->adapter);
}

/* A sine's second difference is its level times the square of its step in radians. */
static void listen(struct rig *rig, const int16_t *samples, size_t count, int stride, int rate)
{
	double limit = 2 * TONE_LEVEL * pow(2 * M_PI * TONE_HZ / rate, 2) + 8;

	for (size_t i = 0; i < count; i++) {
		rig->clicks += abs(samples[i * stride] - 2 * rig->last[1] + rig->last[0]) > limit;
		rig->last[0] = rig->last[1];
		rig->last[1] = samples[i * stride];
	}
}

static void step_input(struct rig *rig, int64_t position, int64_t late)
{
	size_t count = adapter_plan_read(rig->adapter, position - rig->moved, late);
	int16_t block[VOICE_BLOCK], *frames = adapter_frames(rig->adapter);
	int cycle = rig->format.rate / TONE_HZ, phase = (int)(rig->moved % cycle);

	assert_true((int64_t)count <= position - rig->moved);
	for (size_t i = 0; i < count; i++, phase = phase + 1 == cycle ? 0 : phase + 1)
		for (int channel = 0; channel < rig->format.channels; channel++)
			*frames++ = rig->tone[phase];
	rig->moved += (int64_t)count;
	rig->xruns += !count;
	adapter_take(rig->adapter, count, block);
	listen(rig, block, VOICE_BLOCK, 1, CALL_VOICE_RATE);
}

static void step_output(struct rig *rig, int64_t position, int64_t late)
{
	int16_t block[VOICE_BLOCK];
	size_t count;

	if (position >= rig->moved) {
		rig->xruns++;
		adapter_restart(rig->adapter);
		rig->moved = position + (int64_t)adapter_prefill(rig->adapter);
	}
	for (int i = 0; i < VOICE_BLOCK; i++)
		block[i] = rig->tone[i % (CALL_VOICE_RATE / TONE_HZ)];
	count = adapter_give(rig->adapter, block, rig->moved - position, late);
	rig->moved += (int64_t)count;
	listen(rig, adapter_frames(rig->adapter), count, rig->format.channels, rig->format.rate);
}

static void run(struct rig *rig, int seconds)
{
	double rate = rig->format.rate * (1 + rig->ppm * 1e-6), low = INFINITY, high = -INFINITY;
	int steps_per_second = STEPS_PER_SECOND, steps = seconds * steps_per_second;

	rig->xruns = rig->clicks = 0;
	rig->delay_ms = 0;
	for (int i = 0; i < steps; i++) {
		int64_t late = unit_below(1 + rig->jitter_ms * NS_PER_MS);
		double due = (double)++rig->step / steps_per_second;
		int64_t position = (int64_t)((due + (double)late / NS_PER_S) * rate);
		double delay_ms = fabs(due - (double)rig->moved / rate) * 1000;

		position -= position % rig->period;
		if (stream_is_input(rig->role))
			step_input(rig, position, late);
		else
			step_output(rig, position, late);
		rig->delay_ms += delay_ms / steps;
		low = MIN(low, delay_ms);
		high = MAX(high, delay_ms);
	}
	rig->wander_ms = high - low;
}

static void holds_for_an_hour(enum stream_role role, double ppm)
{
	struct rig rig = {
		role, { .rate = NARROW_RATE, .channels = 1 }, ppm, .period = 43, .jitter_ms = 3
	};
	double first_ms;

	start(&rig);
	run(&rig, 2);
	run(&rig, 60);
	first_ms = rig.delay_ms;
	assert_int_equal(rig.xruns + rig.clicks, 0);
	run(&rig, HOUR - 60);
	assert_int_equal(rig.xruns + rig.clicks, 0);
	/* Left alone, these clocks would be more than a second apart by now. */
	run(&rig, 60);
	print_message(
		"# %s at %+.0f ppm: %.2f ms in the first minute, %.2f after an hour, wandering by %.2f\n",
		role == STREAM_MIC ? "microphone" : "speaker", ppm, first_ms, rig.delay_ms,
		rig.wander_ms);
	assert_true(rig.delay_ms < first_ms + 0.5);
	assert_true(rig.delay_ms < 27);
	/* An echo canceller needs the way from speaker to microphone to stay put. */
	assert_true(rig.wander_ms < 0.5);
	adapter_destroy(rig.adapter);
}

static void a_microphone_300_ppm_off_gains_no_delay_in_an_hour(void **state)
{
	(void)state;
	holds_for_an_hour(STREAM_MIC, 300);
	holds_for_an_hour(STREAM_MIC, -300);
}

static void a_speaker_300_ppm_off_gains_no_delay_in_an_hour(void **state)
{
	(void)state;
	holds_for_an_hour(STREAM_SPEAKER, 300);
	holds_for_an_hour(STREAM_SPEAKER, -300);
}

static void devices_that_move_sound_in_bursts_settle_at_any_rate(void **state)
{
	static const struct {
		int rate, channels, period;
	} devices[] = { { 48000, 2, 1024 }, { 16000, 1, 1600 }, { 32000, 4, 64 } };

	(void)state;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(devices); i++) {
		struct rig rig = { i % 2 ? STREAM_MIC : STREAM_SPEAKER,
				   { .rate = devices[i / 2].rate,
				     .channels = devices[i / 2].channels },
				   -150,
				   .period = devices[i / 2].period,
				   .jitter_ms = 2 };

		start(&rig);
		run(&rig, 5);
		run(&rig, 20);
		assert_int_equal(rig.xruns + rig.clicks, 0);
		assert_true(rig.delay_ms < 40 + 2000.0 * rig.period / rig.format.rate);
		adapter_destroy(rig.adapter);
	}
}

static void a_backlog_is_cut_out_within_two_seconds(void **state)
{
	(void)state;
	for (enum stream_role role = STREAM_MIC; role <= STREAM_SPEAKER; role++) {
		struct rig rig = { role, { .rate = NARROW_RATE, .channels = 1 }, 0, .period = 43 };
		double before_ms;

		start(&rig);
		run(&rig, 2);
		run(&rig, 2);
		before_ms = rig.delay_ms;
		rig.moved += role == STREAM_MIC ? -MS_TO_TICKS(300) : MS_TO_TICKS(300);
		run(&rig, 2);
		run(&rig, 1);
		assert_true(fabs(rig.delay_ms - before_ms) < 2);
		adapter_destroy(rig.adapter);
	}
}

static void a_busy_spell_raises_the_margin_and_calm_lowers_it_again(void **state)
{
	struct rig rig = { STREAM_SPEAKER,
			   { .rate = NARROW_RATE, .channels = 1 },
			   100,
			   .period = 8,
			   .jitter_ms = 30 };

	(void)state;
	start(&rig);
	run(&rig, 10);
	assert_in_range(rig.xruns, 1, 5);
	run(&rig, 10);
	assert_int_equal(rig.xruns, 0);
	assert_true(rig.delay_ms > 30);
	rig.jitter_ms = 1;
	run(&rig, 900);
	run(&rig, 10);
	assert_true(rig.delay_ms < 12);
	adapter_destroy(rig.adapter);
}

static struct sound_format line_format(int rate, int channels)
{
	return (struct sound_format){ rate, channels, sound_engine_rate(STREAM_LINE_IN, rate) };
}

static void passes_bit_for_bit(int rate)
{
	const struct sound_format format = line_format(rate, 1);
	struct adapter *out = adapter_create(STREAM_LINE_OUT, format, MARGIN);
	struct adapter *in = adapter_create(STREAM_LINE_IN, format, MARGIN);
	int16_t sent[CALL_BLOCK(LINE_MAX_RATE)], received[CALL_BLOCK(LINE_MAX_RATE)];
	size_t block = CALL_BLOCK(rate);

	for (int step = 0; step < 20 * STEPS_PER_SECOND; step++) {
		size_t fill = block + TICKS_TO_SAMPLES(step / 4, rate);

		unit_fill(sent, sizeof(sent));
		assert_int_equal(adapter_give(out, sent, step < STEPS_PER_SECOND ? block : fill, 0),
				 block);
		assert_int_equal(adapter_plan_read(in, fill, 0), block);
		memcpy(adapter_frames(in), adapter_frames(out), block * sizeof(*sent));
		adapter_take(in, block, received);
		/* The first block fades in. */
		if (step)
			assert_memory_equal(received, sent, block * sizeof(*sent));
	}
	adapter_destroy(out);
	adapter_destroy(in);
}

/* The fourth difference keeps a click, and next to nothing of a low tone. */
static void a_line_starts_and_is_cut_without_a_click(void **state)
{
	struct adapter *out = adapter_create(STREAM_LINE_OUT, line_format(48000, 1), MARGIN);
	int16_t block[CALL_BLOCK(48000)];
	int past[4] = { 0 }, queued = (int)adapter_prefill(out) + 123, cuts = 0;

	(void)state;
	for (int step = 0; step < STEPS_PER_SECOND; step++) {
		size_t count;

		for (size_t i = 0; i < ARRAY_SIZE(block); i++)
			block[i] = (int16_t)lround(TONE_LEVEL * cos(2 * M_PI * i / 80));
		count = adapter_give(out, block, queued, 0);
		cuts += count < ARRAY_SIZE(block);
		queued -= (int)(ARRAY_SIZE(block) - count);
		for (size_t i = 0; i < count; i++) {
			int change = adapter_frames(out)[i];

			for (size_t order = 0; order < ARRAY_SIZE(past); order++) {
				const int before = past[order];

				past[order] = change;
				change -= before;
			}
			assert_in_range(abs(change), 0, TONE_LEVEL / 200);
		}
	}
	assert_true(cuts > 0);
	adapter_destroy(out);
}

static void a_line_at_a_rate_of_the_engine_passes_bit_for_bit_whatever_its_fill(void **state)
{
	(void)state;
	passes_bit_for_bit(8000);
	passes_bit_for_bit(16000);
	passes_bit_for_bit(48000);
}

/* The gain in dB of a tone on its way from a device to the engine. */
static double gain_of(enum stream_role role, struct sound_format format, int hz)
{
	static int16_t frames[9600], samples[4800 + RESAMPLE_SLACK_SAMPLES];
	struct resampler *resampler = resampler_create(role, format);
	size_t count = format.rate / 10, half;
	double power = 0;

	for (size_t i = 0; i < count; i++)
		frames[i] = (int16_t)(TONE_LEVEL * sin(2 * M_PI * hz * (double)i / format.rate));
	half = resample_in(resampler, frames, count, samples, ARRAY_SIZE(samples)) / 2;
	for (size_t i = half; i < 2 * half; i++)
		power += samples[i] * samples[i];
	resampler_destroy(resampler);
	return 10 * log10(2 * power / (double)half / TONE_LEVEL / TONE_LEVEL);
}

static void each_stream_keeps_the_band_that_its_modes_need(void **state)
{
	static const struct {
		int rate, engine_rate, hz;
	} lines[] = { { 11025, 8000, 3200 },   { 22050, 16000, 6400 },	{ 24000, 48000, 9600 },
		      { 32000, 48000, 12000 }, { 44100, 48000, 12000 }, { 96000, 48000, 12000 } };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		struct sound_format format = line_format(lines[i].rate, 1);

		assert_int_equal(format.engine_rate, lines[i].engine_rate);
		assert_true(fabs(gain_of(STREAM_LINE_IN, format, lines[i].hz)) < 0.5);
	}
	assert_true(fabs(gain_of(
			    STREAM_MIC,
			    (struct sound_format){ 48000, 1, sound_engine_rate(STREAM_MIC, 48000) },
			    6400)) < 0.5);
}

static void a_line_at_any_rate_moves_exactly_a_second_each_second(void **state)
{
	static const int rates[] = { 11025, 16000, 22050, 44100, 48000, 96000 };
	int16_t block[CALL_BLOCK(LINE_MAX_RATE)] = { 0 };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		const struct sound_format format = line_format(rates[i], 2);
		struct adapter *out = adapter_create(STREAM_LINE_OUT, format, ADAPTER_NO_CLOCK);
		struct adapter *in = adapter_create(STREAM_LINE_IN, format, MARGIN);
		size_t written = 0, read = 0;

		for (int step = 0; step < 10 * STEPS_PER_SECOND; step++) {
			size_t count = adapter_plan_read(in, rates[i], 0);

			adapter_take(in, count, block);
			read += count;
			written += adapter_give(out, block, 0, 0);
		}
		assert_in_range(written, 10 * rates[i], 10 * rates[i] + 1);
		assert_in_range(read, 10 * rates[i], 10 * rates[i] + rates[i] / 2000);
		adapter_destroy(out);
		adapter_destroy(in);
	}
}

/* ASan's, for which gcc has no header. */
size_t __sanitizer_get_current_allocated_bytes(void);

static void convert_a_block(struct resampler *resampler, enum stream_role role)
{
	int16_t frames[3000] = { 0 }, samples[3000];

	if (stream_is_input(role))
		resample_in(resampler, frames, 480, samples, ARRAY_SIZE(samples));
	else
		resample_out(resampler, frames, 160, samples, ARRAY_SIZE(samples));
}

static void no_drift_allocates(void **state)
{
	static const int rates[] = { 8000, 11025, 16000, 32000, 44100, 48000, 64000, 192000 };

	(void)state;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(rates); i++) {
		enum stream_role role = i % 2 ? STREAM_MIC : STREAM_SPEAKER;
		struct sound_format format = { rates[i / 2], 1,
					       sound_engine_rate(STREAM_MIC, rates[i / 2]) };
		struct resampler *resampler = resampler_create(role, format);
		size_t allocated = __sanitizer_get_current_allocated_bytes();

		for (int ppm = -5000; ppm <= 5000; ppm += 625) {
			resampler_set_drift(resampler, ppm);
			convert_a_block(resampler, role);
		}
		assert_int_equal(__sanitizer_get_current_allocated_bytes(), allocated);
		resampler_destroy(resampler);
	}
}

static void no_change_of_a_line_s_format_allocates(void **state)
{
	(void)state;
	for (enum stream_role role = STREAM_LINE_IN; role <= STREAM_LINE_OUT; role++) {
		struct resampler *resampler = resampler_create(role, line_format(8000, 1));
		size_t allocated = __sanitizer_get_current_allocated_bytes();

		/* The rates just below each thousand have the most extreme ratios. */
		for (int i = 0; i <= 80; i++) {
			resampler_restart(resampler, line_format(48000 - i / 2 * 1000 - i % 2, 1));
			convert_a_block(resampler, role);
		}
		assert_int_equal(__sanitizer_get_current_allocated_bytes(), allocated);
		resampler_destroy(resampler);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_microphone_300_ppm_off_gains_no_delay_in_an_hour),
		cmocka_unit_test(a_speaker_300_ppm_off_gains_no_delay_in_an_hour),
		cmocka_unit_test(devices_that_move_sound_in_bursts_settle_at_any_rate),
		cmocka_unit_test(a_line_starts_and_is_cut_without_a_click),
		cmocka_unit_test(a_backlog_is_cut_out_within_two_seconds),
		cmocka_unit_test(a_busy_spell_raises_the_margin_and_calm_lowers_it_again),
		cmocka_unit_test(
			a_line_at_a_rate_of_the_engine_passes_bit_for_bit_whatever_its_fill),
		cmocka_unit_test(each_stream_keeps_the_band_that_its_modes_need),
		cmocka_unit_test(a_line_at_any_rate_moves_exactly_a_second_each_second),
		cmocka_unit_test(no_drift_allocates),
		cmocka_unit_test(no_change_of_a_line_s_format_allocates),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
