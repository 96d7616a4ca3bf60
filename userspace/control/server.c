// SPDX-License-Identifier: GPL-2.0-or-later
/* The helper's end of the control socket. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "control/control.h"

_Static_assert(2 * CONTROL_MAX_WATCHERS < CONTROL_MAX_CLIENTS, "commands always find a place");

enum role {
	ROLE_COMMAND,
	ROLE_WATCHER,
	ROLE_DISPLAY,
};

struct client {
	int fd; /* negative for a free place */
	enum role role;
	bool behind; /* it has missed the latest report */
};

struct control {
	struct listener listener;
	control_fn handle;
	void *owner;
	struct client clients[CONTROL_MAX_CLIENTS];
	unsigned int turn; /* where the search for a place starts */
	struct control_report latest;
};

int control_listen(struct control **result, control_fn handle, void *owner)
{
	struct control *control = malloc(sizeof(*control));
	int err;

	if (!control)
		return -ENOMEM;
	*control = (struct control){ .handle = handle, .owner = owner };
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		control->clients[i].fd = -1;
	err = listener_open(&control->listener);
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

static void send_report(struct client *client, struct control_report report)
{
	report.version = CONTROL_VERSION;
	client->behind =
		send(client->fd, &report, sizeof(report), MSG_NOSIGNAL | MSG_DONTWAIT) < 0 &&
		errno == EAGAIN;
}

void control_close(struct control *control)
{
	const int most = INT_MAX / 2;

	if (!control)
		return;
	listener_close(&control->listener);
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++) {
		struct client *client = &control->clients[i];

		/* There is no time left to wait for room. */
		if (client->behind &&
		    !setsockopt(client->fd, SOL_SOCKET, SO_SNDBUF, &most, sizeof(most)))
			send_report(client, control->latest);
		drop(client);
	}
	free(control);
}

void control_poll_fds(const struct control *control, struct pollfd *fds)
{
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++) {
		const struct client *client = &control->clients[i];

		fds[i] = (struct pollfd){ .fd = client->fd,
					  .events = client->behind ? POLLIN | POLLOUT : POLLIN };
	}
	listener_poll_fds(&control->listener, fds + CONTROL_MAX_CLIENTS);
}

static int count_role(const struct control *control, enum role role)
{
	int count = 0;

	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		count += control->clients[i].role == role;
	return count;
}

static enum role role_of(const struct control_order *order)
{
	if (order->request == CONTROL_DISPLAY)
		return ROLE_DISPLAY;
	return order->request == CONTROL_WATCH ? ROLE_WATCHER : ROLE_COMMAND;
}

static void answer(struct control *control, struct client *client)
{
	struct control_report report = { 0 };
	struct control_order order;
	uint8_t bytes[sizeof(order) + 1];
	ssize_t size = recv(client->fd, bytes, sizeof(bytes), MSG_DONTWAIT);
	int err = size > 0 ? control_parse_order(&order, bytes, size) : -EBADMSG;
	const enum role role = err ? ROLE_COMMAND : role_of(&order);

	if (role != ROLE_COMMAND && count_role(control, role) == CONTROL_MAX_WATCHERS)
		err = -EUSERS;
	if (err)
		report.refusal = err;
	else
		control->handle(control->owner, &order, &report);
	send_report(client, report);
	client->role = role;
	if (err || role == ROLE_COMMAND)
		drop(client);
}

/* `dov mute` always gets in: in a free place, or that of a silent command, which asks again. */
static struct client *find_place(struct control *control)
{
	struct client *client;

	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		if (control->clients[i].fd < 0)
			return &control->clients[i];
	do
		client = &control->clients[control->turn++ % CONTROL_MAX_CLIENTS];
	while (client->role != ROLE_COMMAND);
	drop(client);
	return client;
}

bool control_serve(struct control *control, const struct pollfd *fds)
{
	int connection;

	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++) {
		struct client *client = &control->clients[i];

		if (fds[i].revents & ~POLLOUT)
			answer(control, client);
		else if (fds[i].revents && client->behind)
			send_report(client, control->latest);
	}
	fds += CONTROL_MAX_CLIENTS;
	connection = listener_accept(&control->listener, fds);
	if (connection >= 0)
		find_place(control)->fd = connection;
	return listener_maintain(&control->listener, fds);
}

static void send_to(struct control *control, enum role role, const struct control_report *report)
{
	control->latest = *report;
	for (int i = 0; i < CONTROL_MAX_CLIENTS; i++)
		if (control->clients[i].role == role)
			send_report(&control->clients[i], *report);
}

void control_publish(struct control *control, const struct control_report *report)
{
	send_to(control, ROLE_WATCHER, report);
	send_to(control, ROLE_DISPLAY, report);
}

void control_pulse(struct control *control, const struct control_report *report)
{
	send_to(control, ROLE_DISPLAY, report);
}

bool control_has_display(const struct control *control)
{
	return count_role(control, ROLE_DISPLAY);
}
