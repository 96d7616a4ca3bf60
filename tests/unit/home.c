// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "home.h"
#include "remove_folder.h"
#include "unit.h"

static char folder[] = "/tmp/dov-home-XXXXXX";

int home_enter(void **state)
{
	(void)state;
	return !mkdtemp(folder) || setenv("XDG_RUNTIME_DIR", folder, 1) ||
	       setenv("XDG_CONFIG_HOME", folder, 1) || setenv("PULSE_SERVER", "unix:/dev/null", 1);
}

static struct sockaddr_un socket_address(void)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	snprintf(address.sun_path, sizeof(address.sun_path), "%s/dov/helper-%d", folder, getpid());
	return address;
}

int home_leave(void **state)
{
	const struct sockaddr_un address = socket_address();
	const int left_behind = !access(address.sun_path, F_OK);

	(void)state;
	remove_folder(folder);
	return left_behind;
}

int home_connect(int flags)
{
	const struct sockaddr_un address = socket_address();
	const int client = socket(AF_UNIX, SOCK_SEQPACKET | flags, 0);

	assert_int_equal(connect(client, (const struct sockaddr *)&address, sizeof(address)), 0);
	return client;
}
