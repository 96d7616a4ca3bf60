// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>

#include "sound/card.h"
#include "sound/seat.h"

#define MAX_ENTRIES 32

struct device_path {
	char text[32];
};

static struct device_path path_of(int card)
{
	struct device_path path;

	snprintf(path.text, sizeof(path.text), CARD_PATH, card);
	return path;
}

enum seat seat_of_card(int card)
{
	struct {
		struct posix_acl_xattr_header header;
		struct posix_acl_xattr_entry entries[MAX_ENTRIES];
	} acl = { 0 };
	enum seat seat = SEAT_EMPTY;

	if (getxattr(path_of(card).text, "system.posix_acl_access", &acl, sizeof(acl)) < 0)
		return SEAT_EMPTY;
	for (int i = 0; i < MAX_ENTRIES; i++) {
		if (le16toh(acl.entries[i].e_tag) != ACL_USER)
			continue;
		if (le32toh(acl.entries[i].e_id) == getuid())
			return SEAT_OURS;
		seat = SEAT_ANOTHERS;
	}
	return seat;
}

int seat_watch(int card)
{
	int watch = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);

	if (watch >= 0 && inotify_add_watch(watch, path_of(card).text, IN_ATTRIB) < 0) {
		close(watch);
		return -1;
	}
	return watch;
}

/* Whoever may write to a file may set its times to the present. */
void seat_knock(int card)
{
	utimensat(AT_FDCWD, path_of(card).text, NULL, 0);
}
