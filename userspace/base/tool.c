// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/tool.h"
#include "base/util.h"

static char **environment_in_c_locale(void)
{
	size_t count = 0, kept = 0;
	char **list;

	while (environ[count])
		count++;
	list = calloc(count + 2, sizeof(*list));
	if (!list)
		return NULL;
	list[kept++] = "LC_ALL=C.UTF-8";
	for (size_t i = 0; i < count; i++)
		if (strncmp(environ[i], "LC_ALL=", 7) != 0 &&
		    strncmp(environ[i], "LANGUAGE=", 9) != 0)
			list[kept++] = environ[i];
	return list;
}

static void give_files(posix_spawn_file_actions_t *actions, const int files[TOOL_FILES])
{
	int spare = TOOL_FILES;

	/*
	 * By way of higher numbers, since one file may now have the number that is meant for
	 * another.
	 */
	for (int i = 0; i < TOOL_FILES; i++)
		spare = MAX(spare, files[i] + 1);
	for (int i = 0; i < TOOL_FILES; i++)
		if (files[i] >= 0)
			posix_spawn_file_actions_adddup2(actions, files[i], spare + i);
		else
			posix_spawn_file_actions_addopen(actions, spare + i, "/dev/null", O_RDWR,
							 0);
	for (int i = 0; i < TOOL_FILES; i++) {
		posix_spawn_file_actions_adddup2(actions, spare + i, i);
		posix_spawn_file_actions_addclose(actions, spare + i);
	}
}

int tool_start(const char *const *argv, const int files[TOOL_FILES], pid_t *pid)
{
	char **environment = environment_in_c_locale();
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t none;
	int err;

	if (!environment)
		return -ENOMEM;
	sigemptyset(&none);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
	posix_spawn_file_actions_init(&actions);
	give_files(&actions, files);
	err = posix_spawnp(pid, argv[0], &actions, &attributes, (char *const *)argv, environment);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	free(environment);
	return -err;
}

static int collect(int fd, int seconds, char *output, size_t capacity)
{
	int64_t deadline = clock_now() + seconds * NS_PER_S;
	size_t used = 0;

	for (;;) {
		struct pollfd ready = { .fd = fd, .events = POLLIN };
		int64_t left = deadline - clock_now();
		char piece[1024];
		ssize_t got;

		if (left < 0 || poll(&ready, 1, (int)(left / NS_PER_MS)) <= 0)
			return -ETIMEDOUT;
		got = read(fd, piece, sizeof(piece));
		if (got <= 0)
			return 0;
		got = (ssize_t)MIN((size_t)got, capacity - 1 - used);
		memcpy(output + used, piece, got);
		used += got;
		output[used] = '\0';
	}
}

int tool_run(const char *const *argv, int seconds, char *output, size_t capacity)
{
	int ends[2], status = 0, err;
	pid_t pid;

	output[0] = '\0';
	if (pipe2(ends, O_CLOEXEC))
		return -errno;
	err = tool_start(argv, (int[]){ -1, ends[1], -1, -1 }, &pid);
	close(ends[1]);
	if (!err) {
		err = collect(ends[0], seconds, output, capacity);
		if (err)
			kill(pid, SIGKILL);
		waitpid(pid, &status, 0);
	}
	close(ends[0]);
	return !err && status ? -EIO : err;
}
