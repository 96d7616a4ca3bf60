// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/tool.h"
#include "helper/log.h"
#include "helper/notifier.h"

#define LONGEST_ESCAPE 5
#define PATIENCE_S 2

struct notifier {
	int queue[2]; /* a pipe of struct notification */
	pthread_t thread;
};

/* notify-send undoes backslash escapes in a body, and the desktop reads markup there. */
static void escape(char *to, const char *from)
{
	static const char special[] = "&<>\\";
	static const char *const escapes[] = { "&amp;", "&lt;", "&gt;", "\\\\" };

	for (*to = '\0'; *from; from++) {
		const char *found = strchr(special, *from);

		to = stpcpy(to, found ? escapes[found - special] : (char[]){ *from, '\0' });
	}
}

/* @id is the notification to replace, or 0, and becomes this one's. */
static int show(const struct notification *notification, unsigned long *id)
{
	char body[LONGEST_ESCAPE * sizeof(notification->body)], replace[40], answer[32];
	const char *argv[] = {
		"notify-send",
		"--app-name=dov",
		notification->urgent ? "--urgency=critical" : "--urgency=normal",
		notification->urgent ? "--icon=security-low" : "--icon=call-start",
		"--print-id",
		replace,
		"--",
		notification->title.text,
		body,
		NULL,
	};
	int err;

	escape(body, notification->body.text);
	snprintf(replace, sizeof(replace), "--replace-id=%lu", *id);
	err = tool_run(argv, PATIENCE_S, answer, sizeof(answer));
	*id = strtoul(answer, NULL, 10);
	return err;
}

static void *show_all(void *argument)
{
	const struct notifier *notifier = argument;
	struct notification notification;
	unsigned long state_id = 0;
	bool told = false;

	while (read(notifier->queue[0], &notification, sizeof(notification)) > 0) {
		int err = show(&notification,
			       notification.of_state ? &state_id : &(unsigned long){ 0 });

		if (err && !told)
			log_note("no desktop notifications: %s; 'dov status' shows the same",
				 err == -ENOENT ? "notify-send is missing (package libnotify-bin)" :
						  "the desktop does not take them");
		told |= err != 0;
	}
	return NULL;
}

struct notifier *notifier_create(void)
{
	struct notifier *notifier = malloc(sizeof(*notifier));

	if (notifier && !pipe2(notifier->queue, O_CLOEXEC)) {
		fcntl(notifier->queue[1], F_SETFL, O_NONBLOCK);
		if (!pthread_create(&notifier->thread, NULL, show_all, notifier))
			return notifier;
		close(notifier->queue[0]);
		close(notifier->queue[1]);
	}
	free(notifier);
	return NULL;
}

void notifier_destroy(struct notifier *notifier)
{
	if (!notifier)
		return;
	close(notifier->queue[1]);
	pthread_join(notifier->thread, NULL);
	close(notifier->queue[0]);
	free(notifier);
}

void notifier_show(struct notifier *notifier, const struct notification *notification)
{
	if (notifier && write(notifier->queue[1], notification, sizeof(*notification)) < 0)
		log_warn("the desktop is not taking notifications; watch 'dov status'");
}
