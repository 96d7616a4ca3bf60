// SPDX-License-Identifier: GPL-2.0-or-later
/* Loading, unbinding, suspending and racing, on two processors. Nothing here depends on time. */
#include <kselftest_harness.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include "program.h"

#define DRIVER "/sys/bus/platform/drivers/snd_dov"
#define ROUNDS 200

/* Buffers of 20 s, which no stall of the host will overrun. */
static const struct format roomy = { 8000, 1, 160, 160000, false };

static struct helper helper;
static struct program player, recorder;

static void write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);

	REQUIRE(write(fd, text, strlen(text)) > 0);
	close(fd);
}

static int unload_error(void)
{
	return ERROR_OF(syscall(SYS_delete_module, "snd_dov", O_NONBLOCK));
}

static pid_t spawn(int (*function)(void))
{
	pid_t child = fork();

	REQUIRE(child >= 0);
	if (!child) {
		srand(getpid());
		_exit(function());
	}
	return child;
}

static int exit_status(pid_t child)
{
	int status;

	REQUIRE(waitpid(child, &status, 0) == child);
	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static void start_both(void)
{
	program_open(&player, PLAYBACK, &roomy);
	program_open(&recorder, CAPTURE, &roomy);
	program_start(&player);
	program_start(&recorder);
}

/* Whether a helper can serve both streams as they stand. */
static bool sound_flows(void)
{
	uint64_t heard = helper.heard, right = recorder.right;

	for (int i = 0; i < 500; i++) {
		helper_serve(&helper, 300);
		if (program_catch_up(&recorder) || program_catch_up(&player))
			return false;
		if (helper.heard > heard + 400 && recorder.right > right + 400)
			return true;
		sleep_ms(20);
	}
	return false;
}

FIXTURE(card){};

FIXTURE_SETUP(card)
{
	REQUIRE(shell("modprobe snd-dov"));
}

/* In the parent, when the test's files are closed. The module must always come out. */
FIXTURE_TEARDOWN_PARENT(card)
{
	EXPECT_EQ(0, unload_error());
}

TEST_F(card, cannot_be_unloaded_while_in_use)
{
	helper_open(&helper);
	EXPECT_FALSE(shell("modprobe -r snd-dov 2>/dev/null"));
	close(helper.fd);
	start_both();
	EXPECT_EQ(EWOULDBLOCK, unload_error());
	helper_open(&helper);
	EXPECT_TRUE(sound_flows());
}

TEST_F(card, takes_the_usual_parameters)
{
	ASSERT_EQ(0, unload_error());
	ASSERT_TRUE(shell("modprobe snd-dov enable=1,0,1 index=5,6,3 id=One,Two,Three"));
	EXPECT_EQ(5, snd_card_get_index("One"));
	EXPECT_EQ(3, snd_card_get_index("Three"));
	EXPECT_TRUE(shell("test \"$(echo /dev/dov*)\" = '/dev/dov0 /dev/dov2'"));
}

TEST_F(card, leaves_card_0_to_a_real_one_unless_told)
{
	ASSERT_TRUE(shell("modprobe -r snd-dov && modprobe snd-dov enable=1,1"));
	EXPECT_EQ(1, snd_card_get_index("Secure"));
	EXPECT_EQ(2, snd_card_get_index("Secure_1"));
	ASSERT_TRUE(shell("modprobe -r snd-dov && modprobe snd-dov index=0"));
	EXPECT_EQ(0, snd_card_get_index("Secure"));
}

TEST_F(card, fails_to_load_whole_if_an_index_is_taken)
{
	ASSERT_EQ(0, unload_error());
	EXPECT_FALSE(shell("modprobe snd-dov enable=1,1 index=4,4 2>/dev/null"));
	EXPECT_EQ(ENOENT, ERROR_OF(access(DEVICE, F_OK)));
	ASSERT_TRUE(shell("modprobe snd-dov index=4"));
}

static int play_until_error(void)
{
	return program_transfer(&player, UINT32_MAX) == 0;
}

static int record_until_error(void)
{
	return program_transfer(&recorder, UINT32_MAX) == 0;
}

static int read_until_error(void)
{
	while (read(helper.fd, &helper.input, sizeof(helper.input)) > 0)
		continue;
	return errno != ENODEV;
}

static int poll_until_error(void)
{
	return helper_poll(&helper, 0, -1) != (POLLERR | POLLHUP);
}

TEST_F(card, wakes_everyone_with_an_error_when_unbound)
{
	int (*const sleepers[])(void) = { play_until_error, record_until_error, read_until_error,
					  poll_until_error };
	pid_t children[ARRAY_SIZE(sleepers)];
	struct dov_info info;

	helper_open(&helper);
	start_both();
	helper_listen(&helper);
	fcntl(helper.fd, F_SETFL, 0);
	for (size_t i = 0; i < ARRAY_SIZE(sleepers); i++)
		children[i] = spawn(sleepers[i]);
	sleep_ms(300);
	write_file(DRIVER "/unbind", "snd_dov.0");
	for (size_t i = 0; i < ARRAY_SIZE(sleepers); i++)
		EXPECT_EQ(0, exit_status(children[i]));
	EXPECT_EQ(ENODEV, helper_write(&helper, 0, 10));
	EXPECT_EQ(ENODEV, ERROR_OF(ioctl(helper.fd, DOV_IOC_INFO, &info)));
	EXPECT_EQ(ENOENT, ERROR_OF(access(DEVICE, F_OK)));
	EXPECT_EQ(EWOULDBLOCK, unload_error());

	program_close(&player);
	program_close(&recorder);
	close(helper.fd);
	write_file(DRIVER "/bind", "snd_dov.0");
	helper_open(&helper);
	start_both();
	EXPECT_TRUE(sound_flows());
}

static int serve_forever(void)
{
	helper_open(&helper);
	while (helper_poll(&helper, POLLIN, 1) >= 0)
		helper_serve(&helper, 100);
	return 1;
}

TEST_F(card, outlives_helpers_that_are_stopped_and_killed_at_any_moment)
{
	start_both();
	for (int i = 0; i < 30; i++) {
		pid_t child = spawn(serve_forever);

		usleep(i * 1700);
		if (i % 2) {
			kill(child, SIGSTOP);
			ASSERT_EQ(0, program_catch_up(&recorder));
			ASSERT_EQ(0, program_transfer(&recorder, 320));
		}
		kill(child, SIGKILL);
		exit_status(child);
		ASSERT_EQ(0, program_catch_up(&player));
		ASSERT_EQ(0, program_catch_up(&recorder));
	}
	recorder.silent = 0;
	ASSERT_EQ(0, program_transfer(&recorder, 800));
	EXPECT_EQ(800, recorder.silent);
	helper_open(&helper);
	EXPECT_TRUE(sound_flows());
	EXPECT_EQ(0, recorder.wrong + helper.wrong);
}

static void quiet(const char *file, int line, const char *function, int err, const char *text, ...)
{
}

/* Errors are expected in a storm. What counts is that the kernel comes through. */
static int storm_as_program(void)
{
	static const struct format fast = { 48000, 2, 48, 192, true };

	snd_lib_error_set_handler(quiet);
	for (int i = 0; i < 60; i++) {
		if (program_try_open(&player, rand() % 2, rand() % 2 ? &fast : &narrow)) {
			usleep(rand() % 3000);
			continue;
		}
		for (int j = 0; j < 4; j++) {
			program_catch_up(&player);
			snd_pcm_start(player.pcm);
			usleep(rand() % 2000);
			snd_pcm_pause(player.pcm, 1);
			if (rand() % 2)
				snd_pcm_pause(player.pcm, 0);
			if (rand() % 2)
				snd_pcm_reset(player.pcm);
			if (rand() % 2)
				snd_pcm_prepare(player.pcm);
		}
		program_close(&player);
	}
	return 0;
}

static int storm_as_helper(void)
{
	for (int i = 0; i < 150; i++) {
		helper.fd = open(DEVICE, O_RDWR | O_NONBLOCK);
		for (int j = 0; j < 4; j++) {
			if (read(helper.fd, &helper.input, sizeof(helper.input)) > 0)
				helper_write(&helper, rand() % 2000, rand() % 900);
			usleep(rand() % 1000);
		}
		close(helper.fd);
	}
	return 0;
}

static int storm_of_unbinding(void)
{
	for (int i = 0; i < 20; i++) {
		sleep_ms(rand() % 80);
		write_file(DRIVER "/unbind", "snd_dov.0");
		/* Until the old card has been closed, a new one would not get its id. */
		sleep_ms(rand() % 20);
		write_file(DRIVER "/bind", "snd_dov.0");
	}
	return 0;
}

static bool storm_passes(bool unbinding)
{
	pid_t children[9];
	int failures = 0;

	for (int i = 0; i < 9; i++)
		children[i] = spawn(i < 5		? storm_as_program :
				    i < 8 || !unbinding ? storm_as_helper :
							  storm_of_unbinding);
	for (int i = 0; i < 9; i++)
		failures += exit_status(children[i]) != 0;
	return !failures;
}

TEST_F_TIMEOUT(card, survives_many_processes_opening_and_closing, 600)
{
	long long frames = statistic("playback_frames") + statistic("capture_frames");

	ASSERT_GE(sysconf(_SC_NPROCESSORS_ONLN), 2);
	EXPECT_TRUE(storm_passes(false));
	EXPECT_GT(statistic("playback_frames") + statistic("capture_frames"), frames);
	helper_open(&helper);
	start_both();
	EXPECT_TRUE(sound_flows());
}

TEST_F_TIMEOUT(card, survives_being_unbound_meanwhile, 600)
{
	EXPECT_TRUE(storm_passes(true));
}

TEST_F_TIMEOUT(card, resumes_in_mid_stream, 120)
{
	pid_t sleeper;

	helper_open(&helper);
	helper.carry_on = true;
	start_both();
	ASSERT_TRUE(sound_flows());
	sleeper = spawn(poll_until_error);

	write_file("/sys/module/suspend/parameters/pm_test_delay", "1");
	write_file("/sys/power/pm_test", "devices");
	write_file("/sys/power/state", "freeze");
	kill(sleeper, SIGKILL);
	exit_status(sleeper);

	EXPECT_EQ(SND_PCM_STATE_SUSPENDED, snd_pcm_state(player.pcm));
	EXPECT_EQ(-ESTRPIPE, program_catch_up(&recorder));
	helper_listen(&helper);
	EXPECT_EQ(DOV_STREAM_STOPPED, helper.input.playback.state);
	ASSERT_EQ(0, snd_pcm_resume(player.pcm));
	ASSERT_EQ(0, snd_pcm_prepare(recorder.pcm));
	recorder.frames = 0;
	program_start(&recorder);
	EXPECT_TRUE(sound_flows());
	EXPECT_EQ(0, recorder.wrong + helper.wrong);
}

static void load_use_and_unload(int module)
{
	REQUIRE(syscall(SYS_finit_module, module, "", 0) == 0);
	helper_open(&helper);
	program_open(&recorder, CAPTURE, &narrow);
	program_start(&recorder);
	program_close(&recorder);
	close(helper.fd);
	REQUIRE(unload_error() == 0);
}

TEST_F_TIMEOUT(card, leaks_nothing_in_200_loads, 900)
{
	int module;

	ASSERT_TRUE(shell("cp \"$(modinfo -n snd-dov)\" /run/snd-dov.ko"));
	module = open("/run/snd-dov.ko", O_RDONLY);
	ASSERT_EQ(0, unload_error());
	load_use_and_unload(module);
	ASSERT_TRUE(shell("tests/selftests/allocations >/run/allocations"));
	for (int i = 0; i < ROUNDS; i++)
		load_use_and_unload(module);
	EXPECT_TRUE(shell("tests/selftests/allocations /run/allocations %d", ROUNDS));
	ASSERT_TRUE(shell("modprobe snd-dov"));
}

TEST_HARNESS_MAIN
