// SPDX-License-Identifier: GPL-2.0-or-later
#include <pwd.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/lock.h"
#include "helper/guard/warden.h"
#include "helper/watch.h"

#define MAX_PENDING_ALLOWS 8

struct news {
	struct guard_call call;
	bool refusing;
	uid_t refused_user;
};

struct watch {
	struct helper *helper;
	pthread_t thread;
	int wake; /* an eventfd */
	atomic_bool ending, changed;

	/* Guards changes of the next three, and the watch's reading of them. */
	pthread_mutex_t lock;
	struct news news;
	char allows[MAX_PENDING_ALLOWS][PEER_NAME_SIZE];
	int allow_count;

	/* For the watch's thread alone. */
	struct warden warden;
	int hang_ups;
	uint64_t routing;
};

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

static enum caller caller_of(const struct warden *warden)
{
	const struct usage *usage = &warden->guard.scene.usage;

	if (warden->blind)
		return CALLER_UNSEEN;
	if (warden->guard.card_is_wanted || (!usage->playback.device && !usage->capture.device))
		return CALLER_PRESENT;
	return CALLER_NONE;
}

static void tell_helper(struct watch *watch)
{
	const struct warden *warden = &watch->warden;
	const struct warnings *warnings = &warden->guard.warnings;

	if (watch->hang_ups != warden->guard.scene.hang_ups)
		helper_note_hang_up(watch->helper);
	watch->hang_ups = warden->guard.scene.hang_ups;
	helper_note_caller(watch->helper, caller_of(warden));
	if (watch->routing != warden->routing)
		watch->changed = true;
	watch->routing = warden->routing;
	for (int warning = 0; warning < WARNINGS; warning++)
		if (GUARD_WARNINGS & WARNING_BIT(warning))
			helper_warn(watch->helper, warning, warnings->raised & WARNING_BIT(warning),
				    warnings->subjects[warning]);
	helper_warn(watch->helper, WARNING_UNWATCHED, warden->blind, NULL);
}

/* Returns when to look again, unless there is news before. */
static int64_t look(struct watch *watch)
{
	struct news news;
	int64_t next;

	pthread_mutex_lock(&watch->lock);
	news = watch->news;
	for (int i = 0; i < watch->allow_count; i++)
		guard_allow(&watch->warden.guard, watch->allows[i]);
	watch->allow_count = 0;
	pthread_mutex_unlock(&watch->lock);
	next = warden_look(&watch->warden, &news.call);
	tell_helper(watch);
	warn_of_user(watch, &news);
	return next;
}

static void *keep_watch(void *argument)
{
	struct watch *watch = argument;
	eventfd_t count;

	pthread_setname_np(pthread_self(), "dov-watch");
	ledger_adopt(&watch->warden.ledger, 0);
	while (!watch->ending) {
		warden_sleep(&watch->warden, watch->wake, look(watch));
		eventfd_read(watch->wake, &count);
	}
	warden_close(&watch->warden);
	return NULL;
}

static int allow(void *owner, const char *names)
{
	struct watch *watch = owner;
	int err = -EBUSY;

	pthread_mutex_lock(&watch->lock);
	if (watch->allow_count < MAX_PENDING_ALLOWS) {
		snprintf(watch->allows[watch->allow_count++], PEER_NAME_SIZE, "%s", names);
		err = 0;
	}
	pthread_mutex_unlock(&watch->lock);
	eventfd_write(watch->wake, 1);
	return err;
}

struct watch *watch_start(struct helper *helper, const struct config *config)
{
	struct watch *watch = calloc(1, sizeof(*watch));

	if (!watch)
		return NULL;
	watch->helper = helper;
	watch->news.call.has_card = config->card >= 0;
	watch->warden.config =
		(struct usage_config){ config->card, getpid(), CALL_VOICE_RATE, control_is_listed };
	watch->warden.guard.always_allowed = config->allowed_recorders;
	lock_init(&watch->lock);
	watch->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (watch->wake >= 0 && !pthread_create(&watch->thread, NULL, keep_watch, watch)) {
		helper_set_allow(helper, allow, watch);
		return watch;
	}
	if (watch->wake >= 0)
		close(watch->wake);
	free(watch);
	return NULL;
}

void watch_stop(struct watch *watch)
{
	if (!watch)
		return;
	helper_set_allow(watch->helper, NULL, NULL);
	watch->ending = true;
	eventfd_write(watch->wake, 1);
	pthread_join(watch->thread, NULL);
	close(watch->wake);
	free(watch);
}

static void pass_on(struct watch *watch, const struct news *news)
{
	const struct news *last = &watch->news;

	if (!memcmp(&news->call, &last->call, sizeof(news->call)) &&
	    news->refusing == last->refusing && news->refused_user == last->refused_user)
		return;
	pthread_mutex_lock(&watch->lock);
	watch->news = *news;
	pthread_mutex_unlock(&watch->lock);
	eventfd_write(watch->wake, 1);
}

void watch_note(struct watch *watch, const struct call_status *status,
		const struct card_state *card)
{
	const enum call_state state = status->state;
	struct news news = {
		.call.active = state != CALL_IDLE,
		.call.clear = state == CALL_CLEAR,
		.call.dov_heard = state == CALL_SECURE || state == CALL_LOST,
		.call.has_card = card,
	};

	if (card) {
		news.call.dov_heard |= state != CALL_IDLE && status->dov_heard;
		news.call.card.playing = card->playing;
		news.call.card.recording = card->recording;
		news.refusing = card->refusing;
		news.refused_user = card->refused_user;
	}
	pass_on(watch, &news);
}

void watch_note_card_gone(struct watch *watch)
{
	pass_on(watch, &(struct news){ .call.has_card = true, .call.card.gone = true });
}

bool watch_take_change(struct watch *watch)
{
	return atomic_exchange(&watch->changed, false);
}
