// SPDX-License-Identifier: GPL-2.0-or-later
#include <pwd.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/lock.h"
#include "helper/bypass.h"
#include "helper/watch.h"
#include "sound/pulse.h"

/* The server is asked no sooner after it last was, and no later. Some changes raise no event. */
#define ASK_AFTER (100 * NS_PER_MS)
#define ASK_WITHIN NS_PER_S

struct news {
	struct bypass_streams streams;
	bool refusing;
	uid_t refused_user;
};

struct watch {
	struct helper *helper;
	struct usage_config config;
	pthread_t thread;
	int wake; /* an eventfd */
	atomic_bool ending;

	pthread_mutex_t lock; /* guards changes of the next, and the watch's reading of it */
	struct news news;

	/* For the watch's thread alone. */
	struct bypass bypass;
	struct pulse *pulse;
	struct graph graph;
	struct usage usage;
	bool answered; /* the usage is the server's latest word */
	int64_t asked_at;
};

static void disconnect(struct watch *watch)
{
	pulse_close(watch->pulse);
	watch->pulse = NULL;
}

static void ask_server(struct watch *watch)
{
	struct usage usage;
	int err = 0;

	if (!watch->pulse) {
		err = pulse_open(&watch->pulse);
		if (!err)
			err = pulse_subscribe(watch->pulse);
	}
	if (!err)
		err = pulse_read(watch->pulse, &watch->graph);
	if (!err)
		err = usage_find(&usage, &watch->graph, &watch->config);
	if (err)
		disconnect(watch);
	else
		watch->usage = usage;
	/* A server that is only slow still has its streams. */
	if (!err || err == -ECONNREFUSED)
		watch->answered = !err;
	watch->asked_at = clock_now();
}

static int64_t next_question(const struct watch *watch)
{
	bool changed = watch->pulse && pulse_has_changed(watch->pulse);

	return watch->asked_at + (changed ? ASK_AFTER : ASK_WITHIN);
}

static void warn_of_user(struct watch *watch, const struct news *news)
{
	struct passwd entry, *found = NULL;
	char strings[1024], number[16] = "";

	if (news->refusing && news->refused_user != DOV_NO_USER) {
		snprintf(number, sizeof(number), "%u", news->refused_user);
		getpwuid_r(news->refused_user, &entry, strings, sizeof(strings), &found);
	}
	helper_warn(watch->helper, WARNING_OTHER_USER, news->refusing,
		    found ? found->pw_name : number);
}

/* Returns when to look again, unless there is news before. */
static int64_t look(struct watch *watch)
{
	const struct warnings *warnings = &watch->bypass.warnings;
	struct news news;
	int64_t next;

	pthread_mutex_lock(&watch->lock);
	news = watch->news;
	pthread_mutex_unlock(&watch->lock);
	warn_of_user(watch, &news);
	if (bypass_needs_server(&watch->bypass, &news.streams) &&
	    clock_now() >= next_question(watch))
		ask_server(watch);
	next = bypass_update(&watch->bypass, &news.streams, watch->answered ? &watch->usage : NULL,
			     clock_now());
	for (int warning = 0; warning < BYPASS_WARNINGS; warning++)
		helper_warn(watch->helper, warning, warnings->raised & WARNING_BIT(warning),
			    warnings->subjects[warning]);
	if (bypass_needs_server(&watch->bypass, &news.streams))
		return MIN(next, next_question(watch));
	disconnect(watch);
	watch->answered = false;
	watch->asked_at = 0;
	return next;
}

static void sleep_until(struct watch *watch, int64_t due)
{
	struct pollfd wake = { .fd = watch->wake, .events = POLLIN };
	int ms = due == BYPASS_NEVER ? -1 : (int)DIV_ROUND_UP(MAX(due - clock_now(), 0), NS_PER_MS);
	eventfd_t count;

	if (!watch->pulse) {
		poll(&wake, 1, ms);
	} else if (pulse_wait(watch->pulse, watch->wake, ms)) {
		disconnect(watch);
		watch->asked_at = 0;
	}
	eventfd_read(watch->wake, &count);
}

static void *keep_watch(void *argument)
{
	struct watch *watch = argument;

	pthread_setname_np(pthread_self(), "dov-watch");
	while (!watch->ending)
		sleep_until(watch, look(watch));
	disconnect(watch);
	graph_free(&watch->graph);
	return NULL;
}

struct watch *watch_start(struct helper *helper, int card)
{
	struct watch *watch = calloc(1, sizeof(*watch));

	if (!watch)
		return NULL;
	watch->helper = helper;
	watch->config = (struct usage_config){ card, getpid(), CALL_VOICE_RATE, control_is_listed };
	lock_init(&watch->lock);
	watch->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (watch->wake >= 0 && !pthread_create(&watch->thread, NULL, keep_watch, watch))
		return watch;
	if (watch->wake >= 0)
		close(watch->wake);
	free(watch);
	return NULL;
}

void watch_stop(struct watch *watch)
{
	if (!watch)
		return;
	watch->ending = true;
	eventfd_write(watch->wake, 1);
	pthread_join(watch->thread, NULL);
	close(watch->wake);
	free(watch);
}

static void pass_on(struct watch *watch, const struct news *news)
{
	const struct news *last = &watch->news;

	if (!memcmp(&news->streams, &last->streams, sizeof(news->streams)) &&
	    news->refusing == last->refusing && news->refused_user == last->refused_user)
		return;
	pthread_mutex_lock(&watch->lock);
	watch->news = *news;
	pthread_mutex_unlock(&watch->lock);
	eventfd_write(watch->wake, 1);
}

void watch_note(struct watch *watch, enum call_state state, const struct card_state *card)
{
	struct news news = {
		.streams.in_call = state != CALL_IDLE,
		.streams.talking = state == CALL_SECURE || !card,
	};

	if (card) {
		news.streams.playing = card->playing;
		news.streams.recording = card->recording;
		news.refusing = card->refusing;
		news.refused_user = card->refused_user;
	}
	pass_on(watch, &news);
}

void watch_note_card_gone(struct watch *watch)
{
	pass_on(watch, &(struct news){ .streams.card_gone = true });
}
