// SPDX-License-Identifier: GPL-2.0-or-later
/* Whose each stream is. Only the real user changes, so root's rights to the devices stay. */
#include <kselftest_harness.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "program.h"

#define ALICE 1001
#define BOB 1002

static struct helper helper;
static struct program player, recorder;

static void become(uid_t user)
{
	REQUIRE(!setresuid(user, 0, 0));
}

static struct dov_users users(void)
{
	struct dov_users users;

	REQUIRE(!ioctl(helper.fd, DOV_IOC_USERS, &users));
	return users;
}

TEST(each_stream_belongs_to_the_user_who_opened_it)
{
	become(ALICE);
	helper_open(&helper);
	program_open(&player, PLAYBACK, &narrow);
	become(BOB);
	program_open(&recorder, CAPTURE, &narrow);
	EXPECT_EQ(ALICE, users().helper);
	EXPECT_EQ(ALICE, users().playback.uid);
	EXPECT_EQ(BOB, users().capture.uid);
}

TEST(the_runs_of_the_user_before_can_be_told_apart)
{
	uint32_t bob_s;

	helper_open(&helper);
	become(BOB);
	program_open(&player, PLAYBACK, &narrow);
	program_start(&player);
	helper_listen(&helper);
	bob_s = helper.input.playback.run;
	EXPECT_EQ(bob_s, users().playback.first_run);
	program_close(&player);
	become(ALICE);
	program_open(&player, PLAYBACK, &narrow);
	EXPECT_EQ(ALICE, users().playback.uid);
	EXPECT_EQ(bob_s + 1, users().playback.first_run);
}

TEST(a_stream_that_a_second_user_reads_is_nobody_s)
{
	helper_open(&helper);
	become(ALICE);
	program_open(&recorder, CAPTURE, &narrow);
	program_start(&recorder);
	become(0);
	ASSERT_EQ(0, program_transfer(&recorder, 160));
	EXPECT_EQ(ALICE, users().capture.uid);
	helper_listen(&helper);
	become(BOB);
	ASSERT_EQ(0, program_transfer(&recorder, 160));
	EXPECT_EQ(POLLPRI, helper_poll(&helper, POLLPRI, 0));
	EXPECT_EQ(DOV_NO_USER, users().capture.uid);
}

TEST_HARNESS_MAIN
