// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/lock.h"
#include "helper/helper.h"
#include "helper/keys.h"
#include "helper/log.h"
#include "helper/peers_file.h"

/* Between changes, watchers get a report this often. */
#define REPORT_SAMPLES MS_TO_TICKS(1000)

_Static_assert(sizeof(struct control_report) <= PIPE_BUF, "a report enters the queue whole");

struct helper {
	struct announcer *announcer;
	struct control *control;
	int queue[2]; /* a pipe of struct control_report */

	pthread_mutex_t lock; /* guards the rest */
	struct call *call;
	bool running;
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

/* With the lock held. If the queue is full, the events wait for the next report. */
static void update_report(struct helper *helper, bool even_unchanged)
{
	struct control_report *report = &helper->report;

	report->events |= call_take_events(helper->call);
	call_get_status(helper->call, &report->status);
	if (report->status.state == CALL_IDLE)
		report->late_steps = 0;
	if ((report->events || even_unchanged) &&
	    write(helper->queue[1], report, sizeof(*report)) > 0)
		report->events = 0;
}

/* A list that cannot be read trusts nobody. */
static bool load_peers(struct helper *helper)
{
	struct peers_file file;
	bool loaded = store_open_peers(&file);
	struct peers old;

	pthread_mutex_lock(&helper->lock);
	old = helper->peers;
	helper->peers = file.peers;
	call_peers_changed(helper->call);
	pthread_mutex_unlock(&helper->lock);
	file.peers = old;
	store_close_peers(&file);
	return loaded;
}

static void obey(void *owner, enum control_request request, struct control_report *report)
{
	struct helper *helper = owner;
	int refusal = 0;

	if (request == CONTROL_PEERS_CHANGED)
		load_peers(helper);
	pthread_mutex_lock(&helper->lock);
	if (request == CONTROL_MUTE || request == CONTROL_UNMUTE)
		call_mute(helper->call, request == CONTROL_MUTE);
	else if (request == CONTROL_CLEAR)
		refusal = call_clear(helper->call);
	else if (request == CONTROL_SECURE)
		call_secure(helper->call);
	update_report(helper, request != CONTROL_STATUS && request != CONTROL_WATCH);
	*report = helper->report;
	pthread_mutex_unlock(&helper->lock);
	report->refusal = refusal;
}

static bool create_call(struct helper *helper, const struct config *config)
{
	struct key *shared_key = config->key[0] ? keys_load_shared(config->key) : NULL;
	struct key *identity = shared_key || !config->key[0] ? keys_load_identity() : NULL;
	const struct call_config call = {
		.mode = config->mode,
		.identity = identity,
		.shared_key = shared_key,
		.trusted_only = config->trusted_only,
		.echo_cancel = config->echo_cancel,
		.denoise = config->denoise,
		.gain_control = config->gain_control,
		.silence_every = config->silence_every,
		.owner = helper,
		.find_peer = find_peer,
	};

	if (identity) {
		helper->call = call_create(&call);
		if (!helper->call)
			log_error("out of memory");
	}
	secret_free(identity);
	secret_free(shared_key);
	return helper->call;
}

static bool listen_for_commands(struct helper *helper)
{
	int err = control_listen(&helper->control, obey, helper);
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
	call_destroy(helper->call);
	peers_free(&helper->peers);
	close(helper->queue[0]);
	close(helper->queue[1]);
	free(helper);
}

static void pass_on_reports(struct helper *helper)
{
	struct control_report report;

	while (read(helper->queue[0], &report, sizeof(report)) == sizeof(report)) {
		announce(helper->announcer, &report);
		if (helper->control)
			control_publish(helper->control, &report);
		/* The list may have been edited by hand since the last handshake. */
		if (report.events & CALL_EVENT_STATE && report.status.state == CALL_CALLING)
			load_peers(helper);
	}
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
		if (helper->control)
			control_serve(helper->control, queue + 1);
		for (int i = 0; i < count; i++) {
			fds[i].revents = all[i].revents;
			ready |= all[i].revents != 0;
		}
	} while (!ready);
}

void helper_step(struct helper *helper, bool running, struct helper_blocks *blocks,
		 struct call_status *status)
{
	pthread_mutex_lock(&helper->lock);
	if (running != helper->running) {
		helper->running = running;
		call_set_running(helper->call, running);
		update_report(helper, false);
	}
	call_process(helper->call, blocks->mic, blocks->line_in, blocks->speaker, blocks->line_out);
	update_report(helper,
		      (helper->report.status.samples + CALL_BLOCK_TICKS) % REPORT_SAMPLES == 0);
	*status = helper->report.status;
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_device(void *owner, enum stream_role role, int err)
{
	struct helper *helper = owner;

	pthread_mutex_lock(&helper->lock);
	helper->report.errors[role] = err;
	update_report(helper, true);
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

void helper_get_report(struct helper *helper, struct control_report *report)
{
	pthread_mutex_lock(&helper->lock);
	update_report(helper, false);
	*report = helper->report;
	pthread_mutex_unlock(&helper->lock);
}
