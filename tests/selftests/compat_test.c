// SPDX-License-Identifier: GPL-2.0-or-later
/* A 32-bit helper. The programs on the other side are the system's aplay and arecord. */
#include <kselftest_harness.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "helper.h"

#define FRAMES 4000

static struct helper helper;

TEST(the_ioctls_work)
{
	struct dov_link link = { 1ULL << 33, 5, DOV_LINK_LOST, 12, "700", "3200" };
	struct dov_users users;
	struct dov_info info;

	ASSERT_EQ(4, sizeof(void *));
	helper_open(&helper);
	ASSERT_EQ(0, ioctl(helper.fd, DOV_IOC_INFO, &info));
	EXPECT_EQ(DOV_ABI_VERSION, info.version);
	ASSERT_EQ(0, ioctl(helper.fd, DOV_IOC_USERS, &users));
	EXPECT_EQ(0, users.helper);
	ASSERT_EQ(0, ioctl(helper.fd, DOV_IOC_SET_LINK, &link));
	EXPECT_EQ(1LL << 33, statistic("link_frames_ok"));
	EXPECT_STREQ("lost", statistic_text("link_state"));
	EXPECT_STREQ("3200", statistic_text("link_rx_mode"));
}

static void serve_until_closed(const struct dov_stream *stream)
{
	do {
		helper_poll(&helper, POLLPRI, 20);
		helper_serve(&helper, 100);
	} while (stream->state == DOV_STREAM_CLOSED);
	do {
		helper_poll(&helper, POLLPRI, 20);
		helper_serve(&helper, 100);
	} while (stream->state != DOV_STREAM_CLOSED);
}

/* What arecord recorded is the pattern only if write() worked, and aplay then plays it back. */
TEST(samples_cross_both_ways)
{
	helper_open(&helper);
	ASSERT_TRUE(shell("arecord -q -D hw:Secure -t raw -f S16_LE -s %d /run/compat &", FRAMES));
	serve_until_closed(&helper.input.capture);
	ASSERT_TRUE(
		shell("aplay -q -D hw:Secure -t raw -f S16_LE --period-size 400 /run/compat &"));
	serve_until_closed(&helper.input.playback);
	EXPECT_GE(helper.heard, FRAMES);
	EXPECT_EQ(helper.heard - FRAMES, helper.wrong);
}

TEST_HARNESS_MAIN
