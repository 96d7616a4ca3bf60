// SPDX-License-Identifier: GPL-2.0-or-later
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "control/control.h"
#include "control/runtime.h"

#define PREFIX "helper-"
#define NAME_SIZE 32
#define PATIENCE_MS 3000

struct client {
	int fd; /* negative for a free place */
	bool watches, displays;
};

struct control {
	int folder, listener;
	char name[NAME_SIZE];
	control_fn handle;
	void *owner;
	struct client clients[CONTROL_MAX_CLIENTS];
	unsigned int turn; /* where the search for a place starts */
};

static struct sockaddr_un address_of(int folder, const char *path, const char *name)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int size = sizeof(address.sun_path);

	/* An address is far shorter than a path may be. */
	if (snprintf(address.sun_path, size, "%s/%s", path, name) >= size)
		snprintf(address.sun_path, size, "/proc/self/fd/%d/%s", folder, name);
	return address;
}

static int new_socket(void)
{
	return socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

static bool is_our_user(int connection)
{
	struct ucred other;
	socklen_t size = sizeof(other);

	return !getsockopt(connection, SOL_SOCKET, SO_PEERCRED, &other, &size) &&
	       other.uid == geteuid();
}

/* The socket gets its name once it listens, since clients remove one that does not. */
static int start_listening(struct control *control, const char *path)
{
	struct sockaddr_un address;
	char early[NAME_SIZE];

	snprintf(early, sizeof(early), "starting-%d", getpid());
	snprintf(control->name, sizeof(control->name), PREFIX "%d", getpid());
	address = address_of(control->folder, path, early);
	unlinkat(control->folder, early, 0);
	control->listener = new_socket();
	if (control->listener < 0 ||
	    bind(control->listener, (struct sockaddr *)&address, sizeof(address)) ||
	    fchmodat(control->folder, early, S_IRUSR | S_IWUSR, 0) ||
	    listen(control->listener, CONTROL_MAX_CLIENTS) ||
	    renameat(control->folder, early, control->folder, control->name))
		return -errno;
	return 0;
}

int control_listen(struct control **result, control_fn handle, void *owner)
{
	struct control *control = malloc(sizeof(*control));
	char path[PATH_MAX];
	int err;

	if (!control)
		return -ENOMEM;
	*control = (struct control){ .listener = -1, .handle = handle, .owner = owner };
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		control->clients[i].fd = -1;
	control->folder = runtime_open(path);
	err = control->folder < 0 ? control->folder : start_listening(control, path);
	if (err)
		control_close(control);
	else
		*result = control;
	return err;
}

static void drop(struct client *client)
{
	if (client->fd >= 0)
		close(client->fd);
	*client = (struct client){ .fd = -1 };
}

void control_close(struct control *control)
{
	if (!control)
		return;
	if (control->folder >= 0) {
		unlinkat(control->folder, control->name, 0);
		close(control->folder);
	}
	if (control->listener >= 0)
		close(control->listener);
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		drop(&control->clients[i]);
	free(control);
}

void control_poll_fds(const struct control *control, struct pollfd *fds)
{
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		fds[i] = (struct pollfd){ .fd = control->clients[i].fd, .events = POLLIN };
	fds[CONTROL_MAX_CLIENTS] = (struct pollfd){ .fd = control->listener, .events = POLLIN };
}

static void send_report(const struct client *client, struct control_report report)
{
	report.version = CONTROL_VERSION;
	send(client->fd, &report, sizeof(report), MSG_NOSIGNAL | MSG_DONTWAIT);
}

static void answer(struct control *control, struct client *client)
{
	struct control_report report = { 0 };
	struct control_order order;
	uint8_t bytes[sizeof(order) + 1];
	ssize_t size = recv(client->fd, bytes, sizeof(bytes), MSG_DONTWAIT);
	int err = size > 0 ? control_parse_order(&order, bytes, size) : -EBADMSG;

	if (err)
		report.refusal = err;
	else
		control->handle(control->owner, &order, &report);
	send_report(client, report);
	client->displays = !err && order.request == CONTROL_DISPLAY;
	client->watches = client->displays || (!err && order.request == CONTROL_WATCH);
	if (!client->watches)
		drop(client);
}

/* However many clients hang on, `dov mute` gets in: in a free place, a silent one's, or any. */
static struct client *find_place(struct control *control)
{
	struct client *best = &control->clients[control->turn++ % CONTROL_MAX_CLIENTS];

	for (int i = 0; i < CONTROL_MAX_CLIENTS && best->fd >= 0; i++) {
		struct client *client = &control->clients[i];

		if (client->fd < 0 || (best->watches && !client->watches) ||
		    (best->displays && !client->displays))
			best = client;
	}
	return best;
}

static void admit(struct control *control)
{
	int connection = accept4(control->listener, NULL, NULL, SOCK_CLOEXEC);
	struct client *client;

	if (connection < 0)
		return;
	if (!is_our_user(connection)) {
		close(connection);
		return;
	}
	client = find_place(control);
	drop(client);
	client->fd = connection;
}

void control_serve(struct control *control, const struct pollfd *fds)
{
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		if (fds[i].revents)
			answer(control, &control->clients[i]);
	if (fds[CONTROL_MAX_CLIENTS].revents)
		admit(control);
}

void control_publish(struct control *control, const struct control_report *report)
{
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		if (control->clients[i].watches)
			send_report(&control->clients[i], *report);
}

void control_pulse(struct control *control, const struct control_report *report)
{
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		if (control->clients[i].displays)
			send_report(&control->clients[i], *report);
}

bool control_has_display(const struct control *control)
{
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		if (control->clients[i].displays)
			return true;
	return false;
}

int control_list(int *pids, int capacity)
{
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
		if (!strncmp(entry->d_name, PREFIX, strlen(PREFIX)))
			pids[count++] = (int)strtol(entry->d_name + strlen(PREFIX), NULL, 10);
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

static int reach(int connection, int pid)
{
	char path[PATH_MAX], name[NAME_SIZE];
	int folder = runtime_open(path), err = 0;
	struct sockaddr_un address;

	if (folder < 0)
		return folder;
	snprintf(name, sizeof(name), PREFIX "%d", pid);
	address = address_of(folder, path, name);
	if (connect(connection, (struct sockaddr *)&address, sizeof(address)))
		err = -errno;
	else if (!is_our_user(connection))
		err = -EPERM;
	/* A helper that was killed has left it behind. */
	if (err == -ECONNREFUSED)
		unlinkat(folder, name, 0);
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

	if (!poll(&ready, 1, timeout_ms))
		return -ETIMEDOUT;
	size = recv(connection, bytes, sizeof(bytes), 0);
	return size > 0 ? control_parse_report(report, bytes, size) : -ESRCH;
}

int control_send(int pid, const struct control_order *order, struct control_report *report)
{
	struct control_order sent = *order;
	int connection = new_socket(), err;

	if (connection < 0)
		return -errno;
	sent.version = CONTROL_VERSION;
	err = reach(connection, pid);
	if (!err && send(connection, &sent, sizeof(sent), MSG_NOSIGNAL) < 0)
		err = -ESRCH;
	if (!err)
		err = receive(connection, report, PATIENCE_MS);
	if (!err)
		return connection;
	close(connection);
	return err;
}

int control_ask(int pid, enum control_request request, struct control_report *report)
{
	return control_send(pid, &(struct control_order){ .request = request }, report);
}

int control_receive(int connection, struct control_report *report)
{
	return receive(connection, report, -1);
}
