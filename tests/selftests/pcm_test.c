// SPDX-License-Identifier: GPL-2.0-or-later
/* The card as a program sees it. It asserts on audio, so guest time must follow instructions. */
#include <kselftest_harness.h>

#include "program.h"

static struct helper helper;
static struct program player, recorder;

static void transfer_whole_periods(struct program *program)
{
	snd_pcm_sframes_t frames = snd_pcm_avail(program->pcm);

	REQUIRE(frames >= 0);
	REQUIRE(program_transfer(program, frames - frames % program->format.period) == 0);
}

/* Runs both streams, woken only by their periods, and checks every sample both ways. */
static bool crosses_exactly(const struct format *played, const struct format *recorded, int ms)
{
	int ahead_ms = 2000 * recorded->period / recorded->rate + 20;
	struct pollfd fds[2];
	int64_t end;

	helper_open(&helper);
	program_open(&player, PLAYBACK, played);
	program_open(&recorder, CAPTURE, recorded);
	snd_pcm_poll_descriptors(player.pcm, &fds[0], 1);
	snd_pcm_poll_descriptors(recorder.pcm, &fds[1], 1);
	/* Under KASAN, the kernel's deferred work from opening can outlast a buffer of 6 ms. */
	sleep_ms(300);
	end = now_ns() + ms * NS_PER_MS;
	program_start(&player);
	program_start(&recorder);
	while (now_ns() < end) {
		helper_serve(&helper, ahead_ms);
		REQUIRE(poll(fds, 2, 1000) > 0);
		transfer_whole_periods(&player);
		transfer_whole_periods(&recorder);
	}
	program_close(&recorder);
	helper_listen(&helper);
	REQUIRE(snd_pcm_drain(player.pcm) == 0);
	program_close(&player);
	helper_listen(&helper);
	close(helper.fd);

	return helper.heard == player.frames && !helper.wrong && !helper.missed &&
	       recorder.right == recorder.frames * recorded->channels &&
	       recorder.frames >= recorded->rate * ms / 2000;
}

FIXTURE(samples){};
FIXTURE_SETUP(samples)
{
}
FIXTURE_TEARDOWN(samples)
{
}
FIXTURE_VARIANT(samples)
{
	struct format format;
};

#define FORMAT(name, ...)                  \
	FIXTURE_VARIANT_ADD(samples, name) \
	{                                  \
		{                          \
			__VA_ARGS__        \
		}                          \
	}
FORMAT(at_8000_mono_2ms, 8000, 1, 16, 48, false);
FORMAT(at_8000_stereo_200ms_mmap, 8000, 2, 1600, 3200, true);
FORMAT(at_11025_mono_odd, 11025, 1, 223, 669, false);
FORMAT(at_12345_stereo_odd_mmap, 12345, 2, 101, 303, true);
FORMAT(at_16000_mono_20ms_mmap, 16000, 1, 320, 640, true);
FORMAT(at_22050_stereo_uneven_buffer, 22050, 2, 441, 1201, false);
FORMAT(at_24000_mono_uneven_buffer_mmap, 24000, 1, 1001, 2500, true);
FORMAT(at_32000_stereo_10ms, 32000, 2, 320, 640, false);
FORMAT(at_44100_mono_2ms_odd_mmap, 44100, 1, 89, 267, true);
FORMAT(at_44100_stereo_200ms_odd, 44100, 2, 8819, 17638, false);
FORMAT(at_48000_stereo_2ms_mmap, 48000, 2, 96, 288, true);
FORMAT(at_48000_stereo_200ms, 48000, 2, 9600, 19200, false);

TEST_F(samples, cross_bit_for_bit)
{
	EXPECT_TRUE(crosses_exactly(&variant->format, &variant->format, 700));
}

TEST(each_direction_has_its_own_format)
{
	EXPECT_TRUE(crosses_exactly(&wide, &narrow, 700));
	EXPECT_TRUE(crosses_exactly(&narrow, &wide, 700));
}

TEST(every_rate_from_8_to_48_khz_is_offered)
{
	unsigned int low, high;
	snd_pcm_hw_params_t *params;

	program_open(&player, PLAYBACK, &narrow);
	snd_pcm_hw_params_alloca(&params);
	snd_pcm_hw_params_any(player.pcm, params);
	snd_pcm_hw_params_get_rate_min(params, &low, NULL);
	snd_pcm_hw_params_get_rate_max(params, &high, NULL);
	EXPECT_EQ(8000, low);
	EXPECT_EQ(48000, high);
	for (unsigned int rate = low; rate <= high; rate += 97)
		ASSERT_EQ(0, snd_pcm_hw_params_test_rate(player.pcm, params, rate, 0));
}

/* The frames by which the delay and timestamps disagree with the clock. */
static int64_t clock_error(const struct program *program)
{
	int64_t before = now_ns(), stamp, elapsed, moved;
	snd_htimestamp_t start, at;
	snd_pcm_status_t *status;

	snd_pcm_status_alloca(&status);
	REQUIRE(snd_pcm_status(program->pcm, status) == 0);
	snd_pcm_status_get_trigger_htstamp(status, &start);
	snd_pcm_status_get_htstamp(status, &at);
	stamp = at.tv_sec * NS_PER_S + at.tv_nsec;
	REQUIRE(stamp >= before - NS_PER_S / program->format.rate && stamp <= now_ns());
	elapsed = stamp - (start.tv_sec * NS_PER_S + start.tv_nsec);

	moved = snd_pcm_status_get_delay(status);
	moved = program->frames + (snd_pcm_stream(program->pcm) == PLAYBACK ? -moved : moved);
	return llabs(moved - elapsed * program->format.rate / NS_PER_S);
}

TEST(delay_and_timestamps_follow_the_clock_within_a_period)
{
	const struct format slow = { 44100, 1, 8820, 26460, false };

	program_open(&player, PLAYBACK, &slow);
	program_open(&recorder, CAPTURE, &slow);
	program_start(&player);
	program_start(&recorder);
	for (int i = 0; i < 300; i++) {
		sleep_ms(37);
		/* 11 frames are 0.25 ms. Rounding each tick would be 100 out by the end. */
		ASSERT_LE(clock_error(&player), 11);
		ASSERT_LE(clock_error(&recorder), 11);
		ASSERT_EQ(0, program_catch_up(&player));
		ASSERT_EQ(0, program_catch_up(&recorder));
	}
}

TEST(pause_holds_the_position_and_loses_no_sample)
{
	snd_pcm_sframes_t before, after;

	helper_open(&helper);
	helper.carry_on = true;
	program_open(&player, PLAYBACK, &wide);
	program_start(&player);
	for (int i = 0; i < 3; i++) {
		sleep_ms(33);
		ASSERT_EQ(0, snd_pcm_pause(player.pcm, 1));
		snd_pcm_delay(player.pcm, &before);
		sleep_ms(300);
		snd_pcm_delay(player.pcm, &after);
		EXPECT_EQ(before, after);
		ASSERT_EQ(0, snd_pcm_pause(player.pcm, 0));
	}
	ASSERT_EQ(0, snd_pcm_drain(player.pcm));
	helper_listen(&helper);
	EXPECT_EQ(player.frames, helper.heard);
	EXPECT_EQ(0, helper.wrong);
}

TEST(paused_capture_records_nothing_and_goes_on_afterwards)
{
	snd_pcm_sframes_t paused;

	helper_open(&helper);
	program_open(&recorder, CAPTURE, &narrow);
	program_start(&recorder);
	sleep_ms(50);
	ASSERT_EQ(0, snd_pcm_pause(recorder.pcm, 1));
	paused = snd_pcm_avail(recorder.pcm);
	sleep_ms(500);
	EXPECT_EQ(paused, snd_pcm_avail(recorder.pcm));
	ASSERT_EQ(0, snd_pcm_pause(recorder.pcm, 0));
	helper_serve(&helper, 200);
	ASSERT_EQ(0, program_transfer(&recorder, paused));
	recorder.frames = 0;
	ASSERT_EQ(0, program_transfer(&recorder, 1000));
	EXPECT_GE(recorder.right, 990);
	EXPECT_EQ(0, recorder.wrong);
}

TEST(drain_delivers_a_last_partial_period_and_nothing_after_it)
{
	int64_t start = now_ns();

	helper_open(&helper);
	program_open(&player, PLAYBACK, &narrow);
	ASSERT_EQ(0, program_transfer(&player, 1001));
	ASSERT_EQ(0, snd_pcm_drain(player.pcm));
	EXPECT_GE(now_ns() - start, 125 * NS_PER_MS);
	helper_listen(&helper);
	EXPECT_EQ(1001, helper.heard);
	EXPECT_EQ(0, helper.wrong);
}

TEST(rewound_frames_are_replaced)
{
	static const int16_t mistake[800];

	helper_open(&helper);
	program_open(&player, PLAYBACK, &narrow);
	ASSERT_EQ(0, program_transfer(&player, 800));
	ASSERT_EQ(800, snd_pcm_writei(player.pcm, mistake, 800));
	ASSERT_EQ(0, snd_pcm_start(player.pcm));
	sleep_ms(90);
	ASSERT_EQ(800, snd_pcm_rewind(player.pcm, 800));
	ASSERT_EQ(0, program_transfer(&player, 1200));
	ASSERT_EQ(0, snd_pcm_drain(player.pcm));
	helper_listen(&helper);
	EXPECT_EQ(2000, helper.heard);
	EXPECT_EQ(0, helper.wrong);
}

TEST(an_underrun_is_counted_repeats_nothing_and_can_be_recovered_from)
{
	long long underruns = statistic("playback_underruns");

	helper_open(&helper);
	helper.carry_on = true;
	program_open(&player, PLAYBACK, &narrow);
	ASSERT_EQ(0, program_transfer(&player, 1001));
	ASSERT_EQ(0, snd_pcm_start(player.pcm));
	sleep_ms(400);
	ASSERT_EQ(-EPIPE, program_transfer(&player, 1));
	ASSERT_EQ(0, snd_pcm_recover(player.pcm, -EPIPE, 1));
	program_start(&player);
	ASSERT_EQ(0, snd_pcm_drain(player.pcm));
	helper_listen(&helper);
	EXPECT_EQ(1001 + narrow.buffer, helper.heard);
	EXPECT_EQ(0, helper.wrong);
	EXPECT_EQ(underruns + 1, statistic("playback_underruns"));
}

TEST(an_overrun_is_counted_and_can_be_recovered_from)
{
	long long overruns = statistic("capture_overruns");

	helper_open(&helper);
	program_open(&recorder, CAPTURE, &narrow);
	program_start(&recorder);
	sleep_ms(400);
	ASSERT_EQ(-EPIPE, program_transfer(&recorder, 1));
	ASSERT_EQ(0, snd_pcm_recover(recorder.pcm, -EPIPE, 1));
	program_start(&recorder);
	helper_serve(&helper, 200);
	ASSERT_EQ(0, program_transfer(&recorder, 1000));
	EXPECT_EQ(1000, recorder.right);
	EXPECT_EQ(overruns + 1, statistic("capture_overruns"));
}

TEST(dmix_plays_though_it_never_moves_its_pointer)
{
	helper_open(&helper);
	ASSERT_TRUE(shell("head -c 48000 /dev/urandom | "
			  "aplay -q -D dmix:CARD=Secure,FORMAT=S16_LE -f dat"));
	helper_listen(&helper);
	EXPECT_GE(helper.heard, 12000);
}

TEST(without_a_helper_the_program_records_silence_on_time)
{
	long long played = statistic("playback_frames"), recorded = statistic("capture_frames");
	int64_t start;

	program_open(&player, PLAYBACK, &wide);
	program_open(&recorder, CAPTURE, &narrow);
	program_start(&player);
	program_start(&recorder);
	start = now_ns();
	for (int i = 0; i < 50; i++) {
		ASSERT_EQ(0, program_transfer(&player, wide.period));
		ASSERT_EQ(0, program_transfer(&recorder, narrow.period));
	}
	EXPECT_LE(llabs(now_ns() - start - NS_PER_S), 5 * NS_PER_MS);
	EXPECT_EQ(8000, recorder.silent);
	EXPECT_LE(llabs(statistic("playback_frames") - played - 48000), 240);
	EXPECT_LE(llabs(statistic("capture_frames") - recorded - 8000), 40);
}

TEST(the_volume_controls_alter_no_sample)
{
	ASSERT_TRUE(shell("amixer -q -c Secure set Master 3 && amixer -q -c Secure set Capture 3"));
	EXPECT_TRUE(crosses_exactly(&narrow, &narrow, 200));
}

TEST_HARNESS_MAIN
