// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "control/listener.h"
#include "control/runtime.h"

/* So that whoever is removing the folder has finished. */
#define SETTLED_AFTER (100 * NS_PER_MS)
#define RETRY_AFTER NS_PER_S

enum {
	POLL_SOCKET,
	POLL_WATCH,
	POLL_TIMER
};

static void look_again(const struct listener *listener, int64_t after)
{
	timerfd_settime(listener->timer, 0,
			&(struct itimerspec){ .it_value = clock_timespec(after) }, NULL);
}

static bool is_in(const struct listener *listener, int folder)
{
	struct stat info;

	return listener->socket >= 0 &&
	       !fstatat(folder, runtime_socket_name(getpid()).text, &info, 0) &&
	       info.st_ino == listener->inode;
}

static void withdraw(struct listener *listener)
{
	if (is_in(listener, listener->folder))
		unlinkat(listener->folder, runtime_socket_name(getpid()).text, 0);
	if (listener->folder >= 0)
		close(listener->folder);
	if (listener->socket >= 0)
		close(listener->socket);
	listener->folder = listener->socket = -1;
}

/* The socket gets its name once it listens, since clients remove one that does not. */
static int start_listening(struct listener *listener, const char *path)
{
	const int folder = listener->folder;
	struct sockaddr_un address;
	struct stat info;
	char early[32];

	snprintf(early, sizeof(early), "starting-%d", getpid());
	address = runtime_address(folder, path, early);
	unlinkat(folder, early, 0);
	listener->socket = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (listener->socket < 0 ||
	    bind(listener->socket, (struct sockaddr *)&address, sizeof(address)) ||
	    fchmodat(folder, early, S_IRUSR | S_IWUSR, 0) || fstatat(folder, early, &info, 0) ||
	    listen(listener->socket, SOMAXCONN) ||
	    renameat(folder, early, folder, runtime_socket_name(getpid()).text))
		return -errno;
	listener->inode = info.st_ino;
	return 0;
}

/* Returns 1 if it had to make the socket, 0 if that was there, or a negative errno. */
static int put_in_place(struct listener *listener)
{
	char path[PATH_MAX];
	int folder = runtime_open(path), err;

	if (folder < 0)
		return folder;
	if (inotify_add_watch(listener->watch, path, IN_DELETE | IN_MOVED_FROM | IN_MOVE_SELF) < 0)
		look_again(listener, RETRY_AFTER);
	if (is_in(listener, folder)) {
		close(folder);
		return 0;
	}
	withdraw(listener);
	listener->folder = folder;
	err = start_listening(listener, path);
	if (err)
		withdraw(listener);
	return err ? err : 1;
}

int listener_open(struct listener *listener)
{
	int placed;

	*listener = (struct listener){ .folder = -1, .socket = -1 };
	listener->watch = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
	listener->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
	placed = listener->timer < 0 ? -errno : put_in_place(listener);
	return placed < 0 ? placed : 0;
}

void listener_close(struct listener *listener)
{
	withdraw(listener);
	if (listener->watch >= 0)
		close(listener->watch);
	if (listener->timer >= 0)
		close(listener->timer);
}

void listener_poll_fds(const struct listener *listener, struct pollfd *fds)
{
	fds[POLL_SOCKET] = (struct pollfd){ .fd = listener->socket, .events = POLLIN };
	fds[POLL_WATCH] = (struct pollfd){ .fd = listener->watch, .events = POLLIN };
	fds[POLL_TIMER] = (struct pollfd){ .fd = listener->timer, .events = POLLIN };
}

int listener_accept(const struct listener *listener, const struct pollfd *fds)
{
	int connection =
		fds[POLL_SOCKET].revents ? accept4(listener->socket, NULL, NULL, SOCK_CLOEXEC) : -1;

	if (connection < 0 || runtime_is_our_user(connection))
		return connection;
	close(connection);
	return -1;
}

bool listener_maintain(struct listener *listener, const struct pollfd *fds)
{
	char unused[4096];
	int placed = 0;

	if (fds[POLL_TIMER].revents && read(listener->timer, unused, sizeof(unused)) > 0)
		placed = put_in_place(listener);
	if (placed < 0)
		look_again(listener, RETRY_AFTER);
	if (fds[POLL_WATCH].revents && read(listener->watch, unused, sizeof(unused)) > 0)
		look_again(listener, SETTLED_AFTER);
	return placed > 0;
}
