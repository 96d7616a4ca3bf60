// SPDX-License-Identifier: GPL-2.0-or-later
/* The card as the helper sees it. It asserts on audio, so guest time must follow instructions. */
#include <kselftest_harness.h>
#include <sys/ioctl.h>
#include <sys/resource.h>

#include "program.h"

static struct helper helper;
static struct program player, recorder;

static void start_capture(const struct format *format)
{
	program_open(&recorder, CAPTURE, format);
	program_start(&recorder);
	helper_listen(&helper);
}

TEST(one_helper_at_a_time)
{
	EXPECT_EQ(0, statistic("helper_attached"));
	helper_open(&helper);
	EXPECT_EQ(1, statistic("helper_attached"));
	EXPECT_EQ(EBUSY, ERROR_OF(open(DEVICE, O_RDWR)));
	close(helper.fd);
	EXPECT_EQ(0, statistic("helper_attached"));
	helper_open(&helper);
}

TEST(info_gives_the_version_and_the_card)
{
	struct dov_info info;

	helper_open(&helper);
	ASSERT_EQ(0, ioctl(helper.fd, DOV_IOC_INFO, &info));
	EXPECT_EQ(DOV_ABI_VERSION, info.version);
	EXPECT_EQ(snd_card_get_index("Secure"), (int)info.card);
}

/* The capture stream's state, which the helper must have been told of exactly once. */
static int announced_state(void)
{
	REQUIRE(helper_poll(&helper, POLLPRI, 0) == POLLPRI);
	helper_listen(&helper);
	REQUIRE(helper_poll(&helper, POLLPRI | POLLIN, 0) == 0);
	return helper.input.capture.state;
}

TEST(the_helper_hears_of_each_open_start_stop_and_close)
{
	const struct dov_stream *capture = &helper.input.capture;
	uint32_t run;

	helper_open(&helper);
	EXPECT_EQ(DOV_STREAM_CLOSED, announced_state());
	run = capture->run;
	program_open(&recorder, CAPTURE, &wide);
	EXPECT_EQ(DOV_STREAM_STOPPED, announced_state());
	EXPECT_EQ(0, helper_poll(&helper, POLLOUT, 0));
	program_start(&recorder);
	EXPECT_EQ(DOV_STREAM_RUNNING, announced_state());
	EXPECT_EQ(POLLOUT, helper_poll(&helper, POLLOUT, 0));
	EXPECT_TRUE(capture->run == run + 1 && capture->rate == 48000 && capture->channels == 2);
	EXPECT_EQ(DOV_STREAM_CLOSED, helper.input.playback.state);
	snd_pcm_drop(recorder.pcm);
	EXPECT_EQ(DOV_STREAM_STOPPED, announced_state());
	program_close(&recorder);
	EXPECT_EQ(DOV_STREAM_CLOSED, announced_state());
}

TEST(unread_playback_keeps_its_format_when_the_program_changes_it)
{
	uint64_t played = 0;

	helper_open(&helper);
	program_open(&player, PLAYBACK, &narrow);
	for (int i = 0; i < 6; i++) {
		ASSERT_EQ(0, program_set_format(&player, i % 2 ? &wide : &narrow));
		ASSERT_EQ(0, program_transfer(&player, 301));
		ASSERT_EQ(0, snd_pcm_drain(player.pcm));
		played += player.frames;
	}
	helper_listen(&helper);
	EXPECT_EQ(played, helper.heard);
	EXPECT_EQ(0, helper.wrong);
}

TEST(a_block_for_the_old_format_is_refused)
{
	helper_open(&helper);
	start_capture(&narrow);
	ASSERT_EQ(0, helper_write(&helper, 0, 1600));
	snd_pcm_drop(recorder.pcm);
	EXPECT_EQ(ESTALE, helper_write(&helper, 1600, 160));
	ASSERT_EQ(0, program_set_format(&recorder, &wide));
	program_start(&recorder);
	EXPECT_EQ(ESTALE, helper_write(&helper, 1600, 160));
	ASSERT_EQ(0, program_transfer(&recorder, 4800));
	EXPECT_EQ(9600, recorder.silent);
}

TEST(a_long_period_does_not_hold_playback_back)
{
	const struct format slow = { 8000, 1, 1600, 3200, false };

	helper_open(&helper);
	program_open(&player, PLAYBACK, &slow);
	program_start(&player);
	for (int i = 0; i < 10; i++) {
		int64_t before = now_ns();

		helper_listen(&helper);
		ASSERT_GE((int64_t)helper.heard, position_at(&helper.input.playback, before));
		ASSERT_LE((int64_t)helper.heard, position_at(&helper.input.playback, now_ns()));
		ASSERT_EQ(POLLIN, helper_poll(&helper, POLLIN, DOV_BLOCK_MS + 1));
		sleep_ms(7);
	}
}

TEST(a_blocking_read_waits_for_the_next_block)
{
	helper_open(&helper);
	program_open(&player, PLAYBACK, &narrow);
	program_start(&player);
	helper_listen(&helper);
	fcntl(helper.fd, F_SETFL, 0);
	for (int i = 0; i < 5; i++) {
		ASSERT_GT(read(helper.fd, &helper.input, sizeof(helper.input)), 0);
		EXPECT_GT(helper.input.block.frames, 0);
	}
}

TEST(a_late_writer_leaves_a_gap_and_no_shift)
{
	long long underruns = statistic("capture_underruns");

	helper_open(&helper);
	start_capture(&narrow);
	ASSERT_EQ(0, helper_write(&helper, 0, 400));
	ASSERT_EQ(0, program_transfer(&recorder, 800));
	ASSERT_EQ(0, helper_write(&helper, 400, 1200));
	ASSERT_EQ(0, program_transfer(&recorder, 640));
	EXPECT_EQ(0, recorder.wrong);
	EXPECT_TRUE(recorder.silent >= 400 && recorder.silent < 420);
	EXPECT_EQ(underruns + 1, statistic("capture_underruns"));
}

TEST(a_late_reader_loses_the_oldest_and_is_told_where)
{
	long long overruns = statistic("playback_overruns");

	helper_open(&helper);
	program_open(&player, PLAYBACK, &wide);
	program_start(&player);
	ASSERT_EQ(0, program_transfer(&player, 48000));
	ASSERT_EQ(0, snd_pcm_drain(player.pcm));
	helper_listen(&helper);
	EXPECT_EQ(player.frames, helper.heard + helper.missed);
	EXPECT_GE(helper.heard, 48 * DOV_QUEUE_MS);
	EXPECT_LE(helper.heard, 48 * (DOV_QUEUE_MS + DOV_BLOCK_MS));
	EXPECT_EQ(0, helper.wrong);
	EXPECT_EQ(overruns + 1, statistic("playback_overruns"));
}

TEST(positions_that_were_skipped_are_silent)
{
	helper_open(&helper);
	start_capture(&wide);
	/* Once round the ring, so that there is something stale to find. */
	for (int i = 0; i < 8; i++) {
		helper_serve(&helper, 110);
		ASSERT_EQ(0, program_transfer(&recorder, 4800));
	}
	ASSERT_EQ(0, helper_write(&helper, helper.spoken + 1000, 500));
	ASSERT_EQ(0, program_transfer(&recorder, helper.spoken + 1500 - recorder.frames));
	EXPECT_EQ(2000, recorder.silent);
	EXPECT_EQ(0, recorder.wrong);
}

TEST(nothing_passes_from_one_helper_to_the_next)
{
	helper_open(&helper);
	program_open(&player, PLAYBACK, &narrow);
	ASSERT_EQ(0, program_transfer(&player, 800));
	ASSERT_EQ(0, snd_pcm_drain(player.pcm));
	start_capture(&narrow);
	ASSERT_EQ(0, helper_write(&helper, 400, 1000));
	ASSERT_EQ(0, program_set_format(&player, &narrow));
	ASSERT_EQ(0, program_transfer(&player, 80));
	ASSERT_EQ(0, snd_pcm_drain(player.pcm));
	close(helper.fd);

	helper_open(&helper);
	helper_listen(&helper);
	EXPECT_EQ(0, helper.heard);
	ASSERT_EQ(0, helper_write(&helper, 1500, 100));
	ASSERT_EQ(0, program_transfer(&recorder, 1500));
	EXPECT_EQ(1500, recorder.silent);
}

static bool buffer_is_blank(const struct program *program)
{
	snd_pcm_uframes_t offset, frames = 0;
	const snd_pcm_channel_area_t *areas;
	const int16_t *samples;

	REQUIRE(snd_pcm_mmap_begin(program->pcm, &areas, &offset, &frames) == 0);
	samples = areas[0].addr;
	for (unsigned int i = 0; i < program->format.buffer * program->format.channels; i++)
		if (samples[i])
			return false;
	return true;
}

TEST(nothing_passes_from_one_program_to_the_next)
{
	const struct format mapped = { 8000, 1, 160, 1600, true };

	helper_open(&helper);
	program_open(&player, PLAYBACK, &mapped);
	program_start(&player);
	start_capture(&mapped);
	helper_serve(&helper, 400);
	ASSERT_EQ(0, program_transfer(&recorder, 800));
	ASSERT_FALSE(buffer_is_blank(&player) || buffer_is_blank(&recorder));
	program_close(&player);
	program_close(&recorder);

	program_open(&player, PLAYBACK, &mapped);
	EXPECT_TRUE(buffer_is_blank(&player));
	start_capture(&mapped);
	EXPECT_TRUE(buffer_is_blank(&recorder));
	ASSERT_EQ(0, program_transfer(&recorder, 4000));
	EXPECT_EQ(4000, recorder.silent);
}

TEST(bad_pointers_lengths_and_ioctls_are_refused)
{
	void *nowhere = mmap(NULL, 8192, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	static char big[2 * sizeof(struct dov_output)];
	struct dov_info info;

	helper_open(&helper);
	EXPECT_EQ(EINVAL, ERROR_OF(read(helper.fd, big, sizeof(struct dov_input) - 1)));
	EXPECT_EQ(EFAULT, ERROR_OF(read(helper.fd, nowhere, sizeof(struct dov_input))));
	EXPECT_EQ(EINVAL, ERROR_OF(write(helper.fd, big, sizeof(struct dov_block) - 1)));
	EXPECT_EQ(EINVAL, ERROR_OF(write(helper.fd, big, sizeof(big))));
	EXPECT_EQ(EFAULT, ERROR_OF(write(helper.fd, nowhere, sizeof(struct dov_output))));
	EXPECT_EQ(EFAULT, ERROR_OF(ioctl(helper.fd, DOV_IOC_INFO, nowhere)));
	EXPECT_EQ(EFAULT, ERROR_OF(ioctl(helper.fd, DOV_IOC_SET_LINK, nowhere)));
	EXPECT_EQ(ENOTTY, ERROR_OF(ioctl(helper.fd, _IO(DOV_IOC_MAGIC, 0), &info)));
	EXPECT_EQ(ENOTTY, ERROR_OF(ioctl(helper.fd, _IOR(DOV_IOC_MAGIC, 99, int), &info)));
	EXPECT_EQ(ESPIPE, ERROR_OF(lseek(helper.fd, 0, SEEK_SET)));
	EXPECT_EQ(MAP_FAILED, mmap(NULL, 4096, PROT_READ, MAP_SHARED, helper.fd, 0));
}

/* The errno of a write with this header and that many bytes of samples. */
static int write_error(struct dov_block block, size_t bytes)
{
	struct dov_output output = { .block = block };

	return ERROR_OF(write(helper.fd, &output, sizeof(block) + bytes));
}

TEST(a_block_that_lies_about_itself_is_refused)
{
	struct dov_stream good, stereo, fast, huge;

	helper_open(&helper);
	start_capture(&narrow);
	good = stereo = fast = huge = helper.input.capture;
	stereo.channels = 2;
	fast.rate = 16000;
	huge.channels = 1U << 31;
	EXPECT_EQ(0, write_error((struct dov_block){ good, 100, 10, 0 }, 20));
	EXPECT_EQ(EINVAL, write_error((struct dov_block){ good, 100, 10, 1 }, 20));
	EXPECT_EQ(EINVAL, write_error((struct dov_block){ good, 100, 10, 0 }, 19));
	EXPECT_EQ(EINVAL, write_error((struct dov_block){ good, 100, 10, 0 }, 22));
	EXPECT_EQ(EINVAL, write_error((struct dov_block){ good, 100, 1U << 31, 0 }, 0));
	EXPECT_EQ(EINVAL, write_error((struct dov_block){ stereo, 100, 10, 0 }, 40));
	EXPECT_EQ(EINVAL, write_error((struct dov_block){ fast, 100, 10, 0 }, 20));
	EXPECT_EQ(EINVAL, write_error((struct dov_block){ huge, 100, 1, 0 }, 0));
	EXPECT_EQ(0, write_error((struct dov_block){ good, 8 * DOV_QUEUE_MS - 10, 10, 0 }, 20));
	EXPECT_EQ(ENOSPC, write_error((struct dov_block){ good, 9 * DOV_QUEUE_MS, 10, 0 }, 20));
	EXPECT_EQ(ENOSPC, write_error((struct dov_block){ good, UINT64_MAX - 4, 10, 0 }, 20));
}

static int report_error(struct dov_link link)
{
	return ERROR_OF(ioctl(helper.fd, DOV_IOC_SET_LINK, &link));
}

TEST(sysfs_shows_the_link_until_the_helper_leaves)
{
	helper_open(&helper);
	ASSERT_EQ(0, report_error((struct dov_link){ 1ULL << 40, 7, DOV_LINK_SECURE, -3, "2400",
						     "paper-low" }));
	EXPECT_STREQ("secure", statistic_text("link_state"));
	EXPECT_STREQ("2400", statistic_text("link_tx_mode"));
	EXPECT_STREQ("paper-low", statistic_text("link_rx_mode"));
	EXPECT_STREQ("1099511627776", statistic_text("link_frames_ok"));
	EXPECT_STREQ("7", statistic_text("link_frames_lost"));
	EXPECT_STREQ("-3", statistic_text("link_snr_db"));
	close(helper.fd);
	EXPECT_STREQ("idle", statistic_text("link_state"));
	EXPECT_STREQ("none", statistic_text("link_tx_mode"));
	EXPECT_STREQ("0", statistic_text("link_frames_ok"));
}

TEST(a_malformed_report_is_refused)
{
	helper_open(&helper);
	EXPECT_EQ(EINVAL, report_error((struct dov_link){ .state = DOV_LINK_CLEAR + 1 }));
	EXPECT_EQ(EINVAL, report_error((struct dov_link){ .tx_mode = "two\nlines" }));
	EXPECT_EQ(EINVAL, report_error((struct dov_link){ .rx_mode = "caf\xe9" }));
	EXPECT_EQ(EINVAL, report_error((struct dov_link){ .rx_mode = "no-room-for-NULs" }));
}

TEST(every_statistic_is_documented)
{
	EXPECT_TRUE(shell(
		"test \"$(ls /sys/class/misc/dov0/statistics)\" = \"$(sed -n "
		"'s|^What:.*/statistics/||p' Documentation/ABI/testing/sysfs-class-misc-dov | sort)\""));
}

static bool timer_is_armed(void)
{
	return shell("grep -q dov_pcm_timer /proc/timer_list");
}

TEST(only_a_running_stream_has_a_timer)
{
	const struct format roomy = { 8000, 1, 1600, 800000, false };

	helper_open(&helper);
	program_open(&recorder, CAPTURE, &roomy);
	EXPECT_FALSE(timer_is_armed());
	program_start(&recorder);
	EXPECT_TRUE(timer_is_armed());
	ASSERT_EQ(0, snd_pcm_pause(recorder.pcm, 1));
	EXPECT_FALSE(timer_is_armed());
	ASSERT_EQ(0, snd_pcm_pause(recorder.pcm, 0));
	program_close(&recorder);
	EXPECT_FALSE(timer_is_armed());
}

TEST(playback_does_not_wake_a_helper_that_waits_for_a_change_of_state)
{
	struct rusage before, after;

	helper_open(&helper);
	program_open(&player, PLAYBACK, &narrow);
	program_start(&player);
	helper_listen(&helper);
	getrusage(RUSAGE_SELF, &before);
	EXPECT_EQ(0, helper_poll(&helper, POLLPRI, 150));
	getrusage(RUSAGE_SELF, &after);
	EXPECT_EQ(1, after.ru_nvcsw - before.ru_nvcsw);
}

TEST_HARNESS_MAIN
