// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/util.h"
#include "helper/guard/restorer.h"
#include "helper/guard/warden.h"

#define GIVES_UP_AFTER (3 * NS_PER_S)

static bool is_no_helper(int pid)
{
	(void)pid;
	return false;
}

/* A guard with no card and no call wants nothing muted. */
static void restore(int helper)
{
	struct warden warden = {
		.config = { .card = -1, .pid = getpid(), .is_helper = is_no_helper },
		.guard.always_allowed = ""
	};
	int64_t until;

	ledger_adopt(&warden.ledger, helper);
	until = clock_now() + GIVES_UP_AFTER;
	while (warden.ledger.count && clock_now() < until) {
		const int64_t next = warden_look(&warden, &(struct guard_call){ 0 });

		if (!warden.pulse || !warden.ledger.count)
			break;
		warden_sleep(&warden, -1, MIN(next, until));
	}
	warden_close(&warden);
}

/* Signals for the helper's terminal, process group or service must not end it first. */
static _Noreturn void outlive(int helper, int pipe)
{
	sigset_t signals;
	char byte;

	sigfillset(&signals);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	setsid();
	prctl(PR_SET_NAME, "dov-restorer");
	dup2(pipe, STDIN_FILENO);
	closefrom(STDERR_FILENO + 1);
	dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
	dup2(STDOUT_FILENO, STDERR_FILENO);
	if (!read(STDIN_FILENO, &byte, 1))
		restore(helper);
	_exit(0);
}

int restorer_start(struct restorer *restorer)
{
	const int helper = getpid();
	int ends[2], err;

	if (pipe2(ends, O_CLOEXEC))
		return -errno;
	restorer->pid = fork();
	if (!restorer->pid) {
		close(ends[1]);
		outlive(helper, ends[0]);
	}
	err = restorer->pid < 0 ? -errno : 0;
	close(ends[0]);
	restorer->pipe = ends[1];
	if (err)
		close(ends[1]);
	return err;
}

void restorer_finish(struct restorer *restorer)
{
	close(restorer->pipe);
	waitpid(restorer->pid, NULL, 0);
}
