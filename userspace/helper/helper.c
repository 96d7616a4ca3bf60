// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/lock.h"
#include "helper/handover.h"
#include "helper/helper.h"
#include "helper/keys.h"
#include "helper/log.h"
#include "helper/peers_file.h"
#include "helper/secrets_cache.h"

/* Between changes, watchers get a report this often. */
#define REPORT_TICKS MS_TO_TICKS(1000)

enum occasion {
	IF_NEWS,
	ANYWAY,
	PULSE, /* unless there is news, for displays alone */
};

struct queued_report {
	bool pulse;
	struct control_report report;
};

_Static_assert(sizeof(struct queued_report) <= PIPE_BUF, "a report enters the queue whole");

struct helper {
	struct announcer *announcer;
	struct control *control;
	int queue[2]; /* a pipe of struct queued_report */
	struct handover handover;
	struct secrets_cache *secrets;
	helper_allow_fn allow;
	void *allow_owner;

	pthread_mutex_t lock; /* guards the rest */
	struct call *call;
	bool running;
	enum caller caller;
	int64_t idle_since; /* on CLOCK_BOOTTIME */
	int echo_delay_ms;
	bool news; /* other than the call's events, that has not yet entered the queue */
	struct peers peers;
	struct control_report report; /* its events are those that have not yet entered the queue */
};

static bool find_peer(void *owner, const struct key *key, char name[PEER_NAME_SIZE])
{
	const struct helper *helper = owner;
	const struct peer *peer = peers_find_key(&helper->peers, key);

	if (peer)
		memcpy(name, peer->name, PEER_NAME_SIZE);
	return peer;
}

/* Ringing looks much like a call that goes round the card, so the alarm waits for a dov. */
static void update_warnings(struct helper *helper)
{
	const struct call_status *status = &helper->report.status;
	struct warnings *warnings = &helper->report.warnings;

	helper->news |= warnings_set(warnings, WARNING_GRINDING, status->grinding, NULL);
	helper->news |=
		warnings_set(warnings, WARNING_NEEDLESSLY_CLEAR, status->needlessly_clear, NULL);
	helper->news |= warnings_set(warnings, WARNING_ML_KEM_GONE,
				     status->secret == CALL_SECRET_UNOFFERED, NULL);
	helper->news |= warnings_set(warnings, NOTICE_OTHER_SECRET,
				     status->secret == CALL_SECRET_MISMATCHED, NULL);
	if (status->dov_heard && warnings->urgent != (warnings->raised & WARNINGS_GRAVE)) {
		warnings->urgent = warnings->raised & WARNINGS_GRAVE;
		helper->news = true;
		call_sound_alarm(helper->call);
	}
}

/* With the lock held. If the queue is full, the news waits until it has been read. */
static void update_report(struct helper *helper, enum occasion occasion)
{
	struct control_report *report = &helper->report;
	struct queued_report queued;

	report->events |= call_take_events(helper->call);
	call_get_status(helper->call, &report->status);
	update_warnings(helper);
	if (report->status.state == CALL_IDLE)
		report->late_steps = 0;
	if (report->events || helper->news)
		occasion = ANYWAY;
	if (occasion == IF_NEWS)
		return;
	queued = (struct queued_report){ .pulse = occasion == PULSE, .report = *report };
	helper->news = write(helper->queue[1], &queued, sizeof(queued)) < 0;
	if (!helper->news)
		report->events = 0;
}

/* A list that cannot be read trusts nobody. */
static bool load_peers(struct helper *helper)
{
	struct peers_file file;
	bool loaded = peers_file_open(&file);
	struct peers old;

	secrets_cache_load(helper->secrets, &file.peers);
	pthread_mutex_lock(&helper->lock);
	old = helper->peers;
	helper->peers = file.peers;
	call_peers_changed(helper->call);
	pthread_mutex_unlock(&helper->lock);
	file.peers = old;
	peers_file_close(&file);
	secrets_cache_save(helper->secrets);
	return loaded;
}

/* The digits and the key come from one report, so no change of peer can part them. */
static int trust_peer(struct helper *helper, const struct control_order *order,
		      struct contact_change *change)
{
	struct control_report report;
	int err;

	helper_get_report(helper, &report);
	err = call_check_digits(&report.status, order->digits);
	change->key = report.status.peer_key;
	return err ? err : peers_file_change(change);
}

/* The part of an order that waits for files, and so is done without the lock. */
static void obey_on_disk(struct helper *helper, const struct control_order *order)
{
	if (order->request == CONTROL_TRUST || order->request == CONTROL_PEERS_CHANGED)
		load_peers(helper);
	if (order->request == CONTROL_MUTE || order->request == CONTROL_UNMUTE)
		handover_save_mute(&helper->handover, order->request == CONTROL_MUTE);
}

static int allow_recorders(struct helper *helper, const char *names)
{
	if (!helper->allow)
		return -EOPNOTSUPP;
	if (helper->report.status.state == CALL_IDLE &&
	    !(helper->report.warnings.raised & WARNINGS_OF_SILENCING))
		return -ENOTCONN;
	return helper->allow(helper->allow_owner, names);
}

/* A program that has wholly left the card is in a call that the engine knows nothing of. */
static int talk_in_clear(struct helper *helper)
{
	struct warnings *warnings = &helper->report.warnings;
	int err = call_clear(helper->call);

	if (!(warnings->raised & WARNING_BIT(WARNING_CALLER_SILENCED)) || !helper->allow)
		return err;
	if (err == -ENOTCONN)
		err = helper->allow(helper->allow_owner,
				    warnings->subjects[WARNING_CALLER_SILENCED]);
	if (!err)
		warnings_set(warnings, WARNING_CALLER_SILENCED, false, NULL);
	return err;
}

static int obey_in_call(struct helper *helper, const struct control_order *order)
{
	struct call *call = helper->call;

	switch (order->request) {
	case CONTROL_MUTE:
	case CONTROL_UNMUTE:
		call_mute(call, order->request == CONTROL_MUTE);
		return 0;
	case CONTROL_CLEAR:
		return talk_in_clear(helper);
	case CONTROL_ALLOW:
		return allow_recorders(helper, order->name);
	case CONTROL_SECURE:
		return order->digits[0] ? call_accept(call, order->digits) : call_secure(call);
	case CONTROL_LEAVE_CLEAR:
		return helper->report.status.state == CALL_CLEAR ? call_secure(call) : 0;
	default:
		return 0;
	}
}

void helper_obey(void *owner, const struct control_order *order, struct control_report *report)
{
	const bool looks = order->request == CONTROL_STATUS || order->request == CONTROL_WATCH ||
			   order->request == CONTROL_DISPLAY;
	struct helper *helper = owner;
	struct contact_change change = { .action = CONTACT_CREATE, .name = order->name };
	int refusal = order->request == CONTROL_TRUST ? trust_peer(helper, order, &change) : 0;

	obey_on_disk(helper, order);
	pthread_mutex_lock(&helper->lock);
	if (!refusal)
		refusal = obey_in_call(helper, order);
	update_report(helper, looks ? IF_NEWS : ANYWAY);
	*report = helper->report;
	pthread_mutex_unlock(&helper->lock);
	report->refusal = refusal;
	memcpy(report->other_name, change.other, sizeof(change.other));
}

void helper_set_allow(struct helper *helper, helper_allow_fn allow, void *owner)
{
	helper->allow = allow;
	helper->allow_owner = owner;
}

static void take_over(struct helper *helper, const struct key *identity)
{
	handover_open(&helper->handover, identity, helper->report.card);
	handover_restore(&helper->handover, helper->call);
	update_report(helper, IF_NEWS);
}

static void save_peer(struct helper *helper, bool finished)
{
	struct peer_memory memory;
	int64_t at;

	pthread_mutex_lock(&helper->lock);
	memory = call_peer_memory(helper->call);
	at = helper->report.status.state == CALL_IDLE ? helper->idle_since : clock_since_boot();
	pthread_mutex_unlock(&helper->lock);
	memory.finished |= finished;
	handover_save_peer(&helper->handover, &memory, at);
}

static bool create_call(struct helper *helper, const struct config *config)
{
	struct key *shared_key = config->key[0] ? keys_load_shared(config->key) : NULL;
	struct key *identity = shared_key || !config->key[0] ? keys_load_identity() : NULL;
	const struct call_config call = {
		.mode = config->mode,
		.voice_rate = config->voice_rate,
		.identity = identity,
		.shared_key = shared_key,
		.trusted_only = config->trusted_only,
		.post_quantum_only = config->post_quantum_only,
		.mlkem = mlkem_get(),
		.echo_cancel = config->echo_cancel,
		.denoise = config->denoise,
		.gain_control = config->gain_control,
		.silence_every = config->silence_every,
		.owner = helper,
		.find_peer = find_peer,
		.secrets = secrets_cache_store(helper->secrets),
	};

	if (identity) {
		helper->call = helper->secrets ? call_create(&call) : NULL;
		if (helper->call)
			take_over(helper, identity);
		else
			log_error("out of memory");
	}
	secret_free(identity);
	secret_free(shared_key);
	return helper->call;
}

static bool listen_for_commands(struct helper *helper)
{
	int err = control_listen(&helper->control, helper_obey, helper);
	bool needed = helper->report.card != CONTROL_LINE_PIPE;

	if (err && needed)
		log_error("%s", words_control_error(err).text);
	else if (err)
		log_warn("%s", words_control_error(err).text);
	return !err || !needed;
}

struct helper *helper_create(const struct config *config, struct announcer *announcer)
{
	struct helper *helper = calloc(1, sizeof(*helper));

	if (!helper || pipe2(helper->queue, O_CLOEXEC | O_NONBLOCK)) {
		log_error("cannot start the helper: %s", strerror(errno));
		free(helper);
		return NULL;
	}
	lock_init(&helper->lock);
	helper->announcer = announcer;
	helper->secrets = secrets_cache_create();
	helper->handover = HANDOVER_CLOSED;
	helper->caller = config->card < 0 ? CALLER_UNSEEN : CALLER_PRESENT;
	helper->idle_since = clock_since_boot();
	helper->report.line_in_rate = helper->report.line_out_rate = NARROW_RATE;
	helper->report.pid = getpid();
	helper->report.card = config->card;
	memcpy(helper->report.devices, config->devices, sizeof(config->devices));
	if (create_call(helper, config) && load_peers(helper) && listen_for_commands(helper))
		return helper;
	helper_destroy(helper);
	return NULL;
}

void helper_destroy(struct helper *helper)
{
	if (!helper)
		return;
	control_close(helper->control);
	handover_close(&helper->handover);
	call_destroy(helper->call);
	secrets_cache_destroy(helper->secrets);
	peers_free(&helper->peers);
	close(helper->queue[0]);
	close(helper->queue[1]);
	free(helper);
}

void helper_finish(struct helper *helper)
{
	handover_drop_mute(&helper->handover);
	save_peer(helper, true);
}

static void pass_on(struct helper *helper, const struct control_report *report)
{
	save_peer(helper, false);
	secrets_cache_save(helper->secrets);
	helper->announcer->has_display = helper->control && control_has_display(helper->control);
	announce(helper->announcer, report);
	if (helper->control)
		control_publish(helper->control, report);
	/* The list may have been edited by hand since the last handshake. */
	if (report->events & CALL_EVENT_STATE && report->status.state == CALL_CALLING)
		load_peers(helper);
}

static void pass_on_reports(struct helper *helper)
{
	struct queued_report queued;

	while (read(helper->queue[0], &queued, sizeof(queued)) == sizeof(queued)) {
		if (!queued.pulse)
			pass_on(helper, &queued.report);
		else if (helper->control)
			control_pulse(helper->control, &queued.report);
	}
	/* Queues the news that found no room. */
	helper_get_report(helper, &queued.report);
}

static void hand_over_again(struct helper *helper)
{
	struct control_report report;

	helper_get_report(helper, &report);
	handover_reopen(&helper->handover);
	if (report.status.muted)
		handover_save_mute(&helper->handover, true);
	save_peer(helper, false);
}

void helper_serve(struct helper *helper, struct pollfd *fds, int count)
{
	struct pollfd all[HELPER_MAX_OWN_FDS + 1 + CONTROL_POLL_FDS], *queue = all + count;
	int total = count + 1 + (helper->control ? CONTROL_POLL_FDS : 0);
	bool ready = !count;

	for (int i = 0; i < count; i++)
		all[i] = fds[i];
	*queue = (struct pollfd){ .fd = helper->queue[0], .events = POLLIN };
	do {
		if (helper->control)
			control_poll_fds(helper->control, queue + 1);
		if (poll(all, total, count ? -1 : 0) <= 0)
			continue;
		if (queue->revents)
			pass_on_reports(helper);
		if (helper->control && control_serve(helper->control, queue + 1))
			hand_over_again(helper);
		for (int i = 0; i < count; i++) {
			fds[i].revents = all[i].revents;
			ready |= all[i].revents != 0;
		}
	} while (!ready);
}

static void follow_streams(struct helper *helper, bool running)
{
	if (running == helper->running)
		return;
	helper->running = running;
	call_rest(helper->call,
		  ns_to_frames(clock_since_boot() - helper->idle_since, TICKS_PER_SECOND));
	/* What still holds from before sounds the alarm again in a new call. */
	if (helper->report.status.state == CALL_IDLE)
		helper->report.warnings.urgent = 0;
	call_set_running(helper->call, running);
	update_report(helper, IF_NEWS);
}

static void follow_devices(struct helper *helper, const struct helper_blocks *blocks)
{
	struct control_report *report = &helper->report;

	if (blocks->line_in_rate)
		report->line_in_rate = blocks->line_in_rate;
	if (blocks->line_out_rate)
		report->line_out_rate = blocks->line_out_rate;
	call_set_line_rates(helper->call, report->line_in_rate, report->line_out_rate);
	if (blocks->echo_delay_ms != helper->echo_delay_ms) {
		helper->echo_delay_ms = blocks->echo_delay_ms;
		call_set_echo_delay(helper->call, blocks->echo_delay_ms);
	}
}

static enum occasion occasion_at(uint64_t ticks)
{
	if (ticks % REPORT_TICKS == 0)
		return ANYWAY;
	return ticks % MS_TO_TICKS(CONTROL_PULSE_MS) == 0 ? PULSE : IF_NEWS;
}

void helper_step(struct helper *helper, bool running, struct helper_blocks *blocks,
		 struct call_status *status)
{
	pthread_mutex_lock(&helper->lock);
	follow_devices(helper, blocks);
	follow_streams(helper, running && helper->caller != CALLER_NONE);
	call_set_sees_hang_up(helper->call, helper->caller != CALLER_UNSEEN);
	call_process(helper->call, blocks->mic, blocks->line_in, blocks->speaker, blocks->line_out);
	update_report(helper, occasion_at(helper->report.status.samples + CALL_BLOCK_TICKS));
	*status = helper->report.status;
	if (status->state == CALL_IDLE)
		helper->idle_since = clock_since_boot();
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_caller(struct helper *helper, enum caller caller)
{
	pthread_mutex_lock(&helper->lock);
	if (helper->report.card >= 0)
		helper->caller = caller;
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_hang_up(struct helper *helper)
{
	pthread_mutex_lock(&helper->lock);
	call_hang_up(helper->call);
	update_report(helper, IF_NEWS);
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_device(void *owner, enum stream_role role, int err)
{
	struct helper *helper = owner;

	pthread_mutex_lock(&helper->lock);
	helper->report.errors[role] = err;
	update_report(helper, ANYWAY);
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_late_step(struct helper *helper)
{
	pthread_mutex_lock(&helper->lock);
	helper->report.late_steps++;
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_realtime(struct helper *helper)
{
	pthread_mutex_lock(&helper->lock);
	helper->report.realtime = true;
	pthread_mutex_unlock(&helper->lock);
}

void helper_warn(struct helper *helper, enum warning warning, bool raised, const char *subject)
{
	pthread_mutex_lock(&helper->lock);
	if (warnings_set(&helper->report.warnings, warning, raised, subject)) {
		helper->news = true;
		update_report(helper, IF_NEWS);
	}
	pthread_mutex_unlock(&helper->lock);
}

void helper_get_report(struct helper *helper, struct control_report *report)
{
	pthread_mutex_lock(&helper->lock);
	update_report(helper, IF_NEWS);
	*report = helper->report;
	pthread_mutex_unlock(&helper->lock);
}
