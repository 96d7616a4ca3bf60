// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/lock.h"
#include "base/visible.h"
#include "helper/helper.h"
#include "helper/keys.h"
#include "helper/log.h"
#include "helper/secrets_cache.h"
#include "helper/state.h"

/* Between changes, watchers get a report this often. */
#define REPORT_TICKS MS_TO_TICKS(1000)

static bool find_peer(void *owner, const struct key *key, char name[PEER_NAME_SIZE])
{
	const struct helper *helper = owner;
	const struct peer *peer = peers_find_key(&helper->peers, key);

	if (peer)
		memcpy(name, peer->name, PEER_NAME_SIZE);
	return peer;
}

static void take_over(struct helper *helper, const struct key *identity)
{
	handover_open(&helper->handover, identity, helper->report.card);
	handover_restore(&helper->handover, helper->call);
	state_update_report(helper, IF_NEWS);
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
	helper->has_caller = true;
	helper->sees_hang_up = config->card >= 0;
	helper->idle_since = clock_since_boot();
	helper->report.line_in_rate = helper->report.line_out_rate = NARROW_RATE;
	helper->report.pid = getpid();
	helper->report.card = config->card;
	memcpy(helper->report.devices, config->devices, sizeof(config->devices));
	if (create_call(helper, config) && state_load_peers(helper) && listen_for_commands(helper))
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
		state_load_peers(helper);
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
	state_update_report(helper, IF_NEWS);
}

static void follow_devices(struct helper *helper, struct helper_blocks *blocks)
{
	struct control_report *report = &helper->report;

	blocks->rechosen = helper->rechosen;
	helper->rechosen = false;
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
	follow_streams(helper, running && helper->has_caller);
	call_set_sees_hang_up(helper->call, helper->sees_hang_up);
	call_process(helper->call, blocks->mic, blocks->line_in, blocks->speaker, blocks->line_out);
	state_update_report(helper, occasion_at(helper->report.status.samples + CALL_BLOCK_TICKS));
	*status = helper->report.status;
	if (status->state == CALL_IDLE)
		helper->idle_since = clock_since_boot();
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_caller(struct helper *helper, enum caller caller)
{
	pthread_mutex_lock(&helper->lock);
	if (helper->report.card >= 0) {
		helper->has_caller = caller != CALLER_NONE;
		helper->sees_hang_up = caller != CALLER_UNSEEN;
	}
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_hang_up(struct helper *helper)
{
	pthread_mutex_lock(&helper->lock);
	call_hang_up(helper->call);
	state_update_report(helper, IF_NEWS);
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_pause(struct helper *helper, int64_t ns)
{
	pthread_mutex_lock(&helper->lock);
	call_note_pause(helper->call, ns_to_frames(ns, TICKS_PER_SECOND));
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_device(void *owner, enum stream_role role, int err)
{
	struct helper *helper = owner;

	pthread_mutex_lock(&helper->lock);
	helper->report.errors[role] = err;
	state_update_report(helper, ANYWAY);
	pthread_mutex_unlock(&helper->lock);
}

void helper_get_device(void *owner, enum stream_role role, char *name, size_t size)
{
	struct helper *helper = owner;

	pthread_mutex_lock(&helper->lock);
	snprintf(name, size, "%s", helper->report.devices[role]);
	pthread_mutex_unlock(&helper->lock);
}

void helper_note_label(struct helper *helper, enum stream_role role, const char *label)
{
	pthread_mutex_lock(&helper->lock);
	visible_copy(helper->report.labels[role], CONTROL_LABEL_SIZE, label);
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
		state_update_report(helper, IF_NEWS);
	}
	pthread_mutex_unlock(&helper->lock);
}

void helper_get_report(struct helper *helper, struct control_report *report)
{
	pthread_mutex_lock(&helper->lock);
	state_update_report(helper, IF_NEWS);
	*report = helper->report;
	pthread_mutex_unlock(&helper->lock);
}
