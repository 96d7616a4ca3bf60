// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands' end of the control socket. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "control/control.h"
#include "control/runtime.h"

#define PATIENCE_S 3

int control_list(int *pids, int capacity)
{
	const size_t length = strlen(RUNTIME_SOCKET_PREFIX);
	char path[PATH_MAX];
	int folder = runtime_open(path), count = 0;
	DIR *entries;

	if (folder < 0)
		return folder;
	entries = fdopendir(folder);
	if (!entries) {
		close(folder);
		return -ENOMEM;
	}
	for (struct dirent *entry; count < capacity && (entry = readdir(entries));)
		if (!strncmp(entry->d_name, RUNTIME_SOCKET_PREFIX, length))
			pids[count++] = (int)strtol(entry->d_name + length, NULL, 10);
	closedir(entries);
	return count;
}

bool control_is_listed(int pid)
{
	int pids[CONTROL_MAX_HELPERS], count = control_list(pids, CONTROL_MAX_HELPERS);

	for (int i = 0; i < count; i++)
		if (pids[i] == pid)
			return true;
	return false;
}

/* It waits for its turn if many commands come at once. */
static int reach(int connection, int pid)
{
	const struct timeval patience = { .tv_sec = PATIENCE_S };
	const struct socket_name name = runtime_socket_name(pid);
	char path[PATH_MAX];
	int folder = runtime_open(path), err = 0;
	struct sockaddr_un address;

	if (folder < 0)
		return folder;
	address = runtime_address(folder, path, name.text);
	if (setsockopt(connection, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience)) ||
	    connect(connection, (struct sockaddr *)&address, sizeof(address)))
		err = -errno;
	else if (!runtime_is_our_user(connection))
		err = -EPERM;
	/* A helper that was killed has left it behind. */
	if (err == -ECONNREFUSED)
		unlinkat(folder, name.text, 0);
	close(folder);
	if (err == -ECONNREFUSED || err == -ENOENT)
		return -ESRCH;
	return err == -EAGAIN ? -ETIMEDOUT : err;
}

static int receive(int connection, struct control_report *report, int timeout_ms)
{
	struct pollfd ready = { .fd = connection, .events = POLLIN };
	uint8_t bytes[sizeof(*report) + 1];
	ssize_t size;

	if (!TEMP_FAILURE_RETRY(poll(&ready, 1, timeout_ms)))
		return -ETIMEDOUT;
	size = recv(connection, bytes, sizeof(bytes), MSG_DONTWAIT);
	return size > 0 ? control_parse_report(report, bytes, size) : -ESRCH;
}

/* As control_send(), or -ECONNRESET if the helper hung up before it had read the order. */
static int exchange(int pid, const struct control_order *order, struct control_report *report)
{
	int connection = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0), err;

	if (connection < 0)
		return -errno;
	err = reach(connection, pid);
	if (!err) {
		send(connection, order, sizeof(*order), MSG_NOSIGNAL);
		err = receive(connection, report, PATIENCE_S * 1000);
		if (err == -ESRCH)
			err = -ECONNRESET;
	}
	if (!err && report->refusal == -EUSERS)
		err = -EUSERS;
	if (!err)
		return connection;
	close(connection);
	return err;
}

int control_send(int pid, const struct control_order *order, struct control_report *report)
{
	const int64_t until = clock_now() + PATIENCE_S * NS_PER_S;
	struct control_order sent = *order;
	int connection;

	sent.version = CONTROL_VERSION;
	do
		connection = exchange(pid, &sent, report);
	while (connection == -ECONNRESET && clock_now() < until);
	return connection == -ECONNRESET ? -ETIMEDOUT : connection;
}

int control_ask(int pid, enum control_request request, struct control_report *report)
{
	return control_send(pid, &(struct control_order){ .request = request }, report);
}

int control_receive(int connection, struct control_report *report)
{
	return receive(connection, report, -1);
}
