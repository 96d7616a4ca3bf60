// SPDX-License-Identifier: GPL-2.0-or-later
/* The lab itself: a stage that is kinder than its name would flatter every figure. */
#include <math.h>
#include <sndfile.h>
#include <string.h>

#include "lab/checks/check.h"
#include "lab/line.h"
#include "lab/program.h"
#include "lab/support.h"

#define AMPLITUDE 8000.0

static struct sound tone_at(double hertz, double seconds, int rate)
{
	struct sound sound = { 0 };

	sound_extend(&sound, (size_t)(seconds * rate));
	for (size_t i = 0; i < sound.count; i++)
		sound.samples[i] =
			sound_round(AMPLITUDE * sin(2 * M_PI * hertz * (double)i / rate));
	return sound;
}

static struct sound tone(double hertz, double seconds)
{
	return tone_at(hertz, seconds, NARROW_RATE);
}

static struct sound pass_tone(const char *chain, double hertz, double seconds)
{
	struct sound in = tone(hertz, seconds), out = line_pass(chain, 1, &in);

	sound_free(&in);
	return out;
}

/* In dB of full scale, over NARROW_RATE samples from @from on. */
static double level(const struct sound *sound, size_t from)
{
	double sum = 0;

	for (size_t i = from; i < from + NARROW_RATE; i++)
		sum += pow(sound->samples[i] / FULL_SCALE, 2);
	return 10 * log10(sum / NARROW_RATE + 1e-20);
}

/* Holds the output for a tone at @hertz against @gain * tone(@speed * i - @delay). */
static void expect_tone(const char *chain, double hertz, double gain, double speed, double delay)
{
	struct sound out = pass_tone(chain, hertz, 4);

	for (int i = NARROW_RATE; i < 3 * NARROW_RATE; i++) {
		double ideal = gain * AMPLITUDE *
			       sin(2 * M_PI * hertz * (speed * i - delay) / NARROW_RATE);

		expect(fabs(out.samples[i] - ideal) < 5, "%s gives %d for %.1f", chain,
		       out.samples[i], ideal);
	}
	sound_free(&out);
}

static void delay_drift_gain_and_polarity_match_their_formulas(void **state)
{
	(void)state;
	for (int hertz = 400; hertz <= 3600; hertz += 1600) {
		expect_tone("delay:12.34", hertz, 1, 1, 12.34 * 8);
		expect_tone("delay:3", hertz, 1, 1, 24);
		expect_tone("drift:300", hertz, 1, 1 / 1.0003, 0);
		expect_tone("drift:-300", hertz, 1, 1 / 0.9997, 0);
		expect_tone("gain:-20,invert", hertz, -0.1, 1, 0);
		expect_tone("cut:0.1:0.000375", hertz, 1, 1, -3);
	}
}

static void conversion_of_rate_is_flat_to_3600_hz(void **state)
{
	(void)state;
	for (int hertz = 400; hertz <= 3600; hertz += 800) {
		struct sound in = tone(hertz, 3), out = line_pass("opus:256", 1, &in);

		assert_float_equal(level(&out, NARROW_RATE), level(&in, NARROW_RATE), 0.1);
		sound_free(&in);
		sound_free(&out);
	}
}

static void noise_has_its_level_and_a_gap_is_silent(void **state)
{
	struct sound out = pass_tone("noise:-45,gap:1:1", 0, 3);

	(void)state;
	assert_float_equal(level(&out, 0), -45, 0.2);
	assert_true(level(&out, NARROW_RATE) < -150);
	assert_float_equal(level(&out, 2 * NARROW_RATE), -45, 0.2);
	sound_free(&out);
}

static void g711_agrees_with_libsndfile(void **state)
{
	SF_INFO info = { .samplerate = NARROW_RATE,
			 .channels = 1,
			 .format = SF_FORMAT_WAV | SF_FORMAT_ULAW };
	SNDFILE *file = sf_open(scratch("ulaw.wav"), SFM_WRITE, &info);
	struct sound in = { 0 }, ours, theirs;

	(void)state;
	for (int value = -INT16_MAX; value <= INT16_MAX; value++)
		*sound_extend(&in, 1) = value;
	sf_write_short(file, in.samples, (sf_count_t)in.count);
	sf_close(file);
	ours = line_pass("g711", 1, &in);
	theirs = sound_load(scratch("ulaw.wav"));
	assert_memory_equal(ours.samples, theirs.samples, in.count * sizeof(int16_t));
	sound_free(&in);
	sound_free(&ours);
	sound_free(&theirs);
}

/* A ramp shows the splices: between them it rises by exactly one. */
static void slip_splices_about_as_often_and_as_far_as_it_says(void **state)
{
	struct sound in = { 0 }, out;
	int splices = 0, shift = 0;

	(void)state;
	for (int value = INT16_MIN; value <= INT16_MAX; value++)
		*sound_extend(&in, 1) = value;
	out = line_pass("slip:0.2", 1, &in);
	for (int i = 2; i < (int)in.count - MS_TO_TICKS(100); i++) {
		const int16_t *at = out.samples + i;
		int now = *at - in.samples[i];

		if (now == shift || at[1] - at[0] != 1 || at[2] - at[1] != 1)
			continue;
		assert_in_range(MAX(now - shift, shift - now), 20, 120);
		shift = now;
		splices++;
	}
	assert_in_range(splices, 30, 45);
	sound_free(&in);
	sound_free(&out);
}

static void only_amr_with_dtx_mutes_a_steady_signal(void **state)
{
	struct sound open = pass_tone("noise:-20,amr:12.2", 0, 20);
	struct sound gated = pass_tone("noise:-20,amrdtx:12.2", 0, 20);
	struct sound sent = pass_tone("noise:-20", 0, 20);
	double match[2] = { 0 }, energy = 0;
	const int amr_delay = MS_TO_TICKS(5);

	(void)state;
	for (int i = 18 * NARROW_RATE; i < 19 * NARROW_RATE; i++) {
		energy += sent.samples[i] * sent.samples[i];
		match[0] += sent.samples[i] * open.samples[i + amr_delay];
		match[1] += sent.samples[i] * gated.samples[i + amr_delay];
	}
	assert_true(match[0] / energy > 0.5);
	assert_true(fabs(match[1] / energy) < 0.1);
	sound_free(&open);
	sound_free(&gated);
	sound_free(&sent);
}

static void expect_cancelled(const char *chain)
{
	struct sound speech = sound_load(SOUND_SPEECH), out[2] = { 0 };

	for (int hears = 0; hears < 2; hears++) {
		struct line *line = line_create(chain, 1);

		for (int i = 0; i < 8 * NARROW_RATE; i += 160) {
			if (hears)
				line_hear(line, speech.samples + i, NULL, 160);
			line_push(line, speech.samples + i, 160, &out[hears]);
		}
		line_destroy(line);
	}
	assert_true(level(&out[1], 6 * NARROW_RATE) < level(&out[0], 6 * NARROW_RATE) - 15);
	sound_free(&speech);
	sound_free(&out[0]);
	sound_free(&out[1]);
}

static void the_echo_cancellers_remove_what_they_have_heard(void **state)
{
	(void)state;
	expect_cancelled("delay:30,gain:-10,aec");
	expect_cancelled("delay:30,gain:-10,aec3");
	expect_cancelled("delay:30,gain:-10,aec3ns");
	expect_cancelled("delay:30,gain:-10,speexaec");
}

static double level_through(const char *chain, double hertz, int from_second)
{
	struct sound in = tone_at(hertz, from_second + 1.5, LINE_MAX_RATE);
	struct sound out = line_pass_at(chain, LINE_MAX_RATE, 1, &in);
	double gain = level(&out, from_second * LINE_MAX_RATE) - level(&in, 0);

	sound_free(&in);
	sound_free(&out);
	return gain;
}

static void speexdsp_suppresses_a_steady_tone(void **state)
{
	(void)state;
	assert_true(level_through("speexns", 1000, 6) < -15);
}

static void a_line_of_48_khz_has_the_band_of_its_narrowest_stage(void **state)
{
	(void)state;
	assert_float_equal(level_through("delay:1.23,drift:99,opus:256", 11000, 1), 0, 0.2);
	assert_float_equal(level_through("g722", 6000, 1), 0, 0.5);
	assert_true(level_through("g722", 9000, 1) < -40);
	assert_true(level_through("g711", 5000, 1) < -40);
}

static void a_stage_with_times_is_there_between_them_only(void **state)
{
	(void)state;
	assert_float_equal(level_through("g711@0.9-2", 5000, 0), 0, 0.01);
	assert_true(level_through("g711@0.9-2", 5000, 1) < -40);
	assert_float_equal(level_through("g711@0.9-2", 5000, 2), 0, 0.01);
	assert_true(level_through("g711@0.9-", 5000, 2) < -40);
}

static void hum_has_its_level_and_a_gate_its_threshold(void **state)
{
	struct sound hum = pass_tone("hum:-20:60", 0, 1), expected = tone(60, 1);

	(void)state;
	assert_float_equal(level(&hum, 0), -20, 0.01);
	assert_true(hum.samples[7910] * expected.samples[7910] > 0);
	/* The tone is at -15.3 dBFS. */
	assert_float_equal(level_through("gate:-16", 500, 1), 0, 0.01);
	assert_true(level_through("gate:-15", 500, 1) < -100);
	sound_free(&hum);
	sound_free(&expected);
}

/* Over the last two thirds of six seconds. */
static double gain_of(const char *chain, const struct sound *in)
{
	struct sound part = sound_part(in, 0, 6 * NARROW_RATE), out = line_pass(chain, 1, &part);
	double gain = 0;

	for (int second = 2; second < 6; second++)
		gain += (level(&out, second * NARROW_RATE) - level(in, second * NARROW_RATE)) / 4;
	sound_free(&out);
	return gain;
}

static void suppressors_keep_speech_and_remove_noise(void **state)
{
	static const char *const chains[] = { "rnnoise", "rnnoise2", "gtcrn", "vad:90" };
	struct sound speech = sound_load(SPEECH_FOLDER "/short.wav");
	struct sound noise = pass_tone("noise:-50", 0, 6);

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(chains); i++) {
		expect(gain_of(chains[i], &speech) > -3, "%s removes speech", chains[i]);
		expect(gain_of(chains[i], &noise) < -10, "%s keeps noise", chains[i]);
	}
	sound_free(&speech);
	sound_free(&noise);
}

static void sidetone_and_echo_add_the_other_direction_late(void **state)
{
	int16_t received[80] = { 1000 }, far_end[80] = { 2000 }, block[80] = { 7 };
	int16_t expected[80] = { 7, [8] = 100, [24] = 2000 };
	struct line *line = line_create("echo:-20:1,sidetone:0:3", 1);

	(void)state;
	line_hear(line, received, far_end, ARRAY_SIZE(block));
	line_exchange(line, block, block, ARRAY_SIZE(block));
	assert_memory_equal(block, expected, sizeof(block));
	line_destroy(line);
}

static void the_division_of_the_input_changes_nothing(void **state)
{
	const char *chain = "gsm,g729,drift:50,amrwb:12.65,signal,opus:24:10,slip:0.3,noise:-50,"
			    "silk:12,amrdtx:12.2,mumble,opusdtx:16@0.3-1.2,speex:11,g722";
	struct sound in = tone(700, 2), whole = line_pass(chain, 7, &in), pieces = { 0 };
	struct line *line = line_create(chain, 7);

	(void)state;
	for (size_t done = 0, count; done < in.count; done += count) {
		count = 1 + unit_below(MIN(in.count - done, 300));
		line_push(line, in.samples + done, count, &pieces);
	}
	line_drain(line, &pieces);
	assert_int_equal(pieces.count, whole.count);
	assert_memory_equal(pieces.samples, whole.samples, whole.count * sizeof(int16_t));
	assert_true(level(&whole, NARROW_RATE / 2) > -40);
	line_destroy(line);
	sound_free(&in);
	sound_free(&whole);
	sound_free(&pieces);
}

static void bad_chains_are_refused(void **state)
{
	static const char *const chains[] = {
		"amr",
		"amr:12",
		"amr:12.2:1",
		"gsm:1",
		"opus:24:101",
		"opus:x",
		"gap:1",
		"slip:0",
		"delay:-1",
		"gsm,mp3",
		"gain:nan",
		"opus:24:",
		"gsm@1",
		"gsm@2-1",
		"gsm@1-x",
		"mp3@1-",
		"hum:-20:5000",
		"echo:0:-1",
		"webrtc",
		"webrtc:32:60",
		"webrtc:32:1:8:0.5",
		"webrtc:32:1:8:1:0:25",
		"opus:32/5:24",
		"webrtc:32/5",
		"webrtc:32/5:24/4:32",
		"webrtc:32/5:32:0:0:1:0:60",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(chains); i++)
		assert_null(line_create(chains[i], 1));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(delay_drift_gain_and_polarity_match_their_formulas),
		cmocka_unit_test(conversion_of_rate_is_flat_to_3600_hz),
		cmocka_unit_test(noise_has_its_level_and_a_gap_is_silent),
		cmocka_unit_test(g711_agrees_with_libsndfile),
		cmocka_unit_test(slip_splices_about_as_often_and_as_far_as_it_says),
		cmocka_unit_test(only_amr_with_dtx_mutes_a_steady_signal),
		cmocka_unit_test(the_echo_cancellers_remove_what_they_have_heard),
		cmocka_unit_test(speexdsp_suppresses_a_steady_tone),
		cmocka_unit_test(a_line_of_48_khz_has_the_band_of_its_narrowest_stage),
		cmocka_unit_test(a_stage_with_times_is_there_between_them_only),
		cmocka_unit_test(hum_has_its_level_and_a_gate_its_threshold),
		cmocka_unit_test(suppressors_keep_speech_and_remove_noise),
		cmocka_unit_test(sidetone_and_echo_add_the_other_direction_late),
		cmocka_unit_test(the_division_of_the_input_changes_nothing),
		cmocka_unit_test(bad_chains_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
