// SPDX-License-Identifier: GPL-2.0-or-later
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "helper/audio.h"
#include "sound/device.h"

#define STEP (CALL_BLOCK_MS * NS_PER_MS)
/*
 * Missed steps are made up for, which keeps the engine's clock in step with the far end's. After a
 * longer stop the far end has given up, and a new handshake costs less.
 */
#define MAX_CATCH_UP (10 * NS_PER_S)
#define ALARM_WITHIN (1200 * NS_PER_MS)
#define SHORTEST_NAP NS_PER_MS
#define SYSFS_SAMPLES MS_TO_TICKS(200)
/* Above every ordinary thread, and below the sound servers, of which PulseAudio takes 5. */
#define PRIORITY 4

struct audio {
	struct helper *helper;
	struct watch *watch;
	struct card *card;
	struct device *devices[STREAM_ROLES];
	int64_t margin;

	pthread_t thread;
	bool started;
	atomic_bool stopping;
	int stop, ended; /* eventfds */
	int err;

	int64_t due; /* of the latest step */
	int64_t stepped_at; /* by clock_since_boot() */
	bool was_recorded; /* the card, in this call */
	uint32_t recorder; /* by whom, as in struct card_state */
	struct helper_blocks blocks;
	struct call_status status;
};

static void sleep_until_next_step(struct audio *audio)
{
	audio->due += STEP;
	clock_sleep_until(audio->due);
	if (clock_now() - audio->due > MAX_CATCH_UP)
		audio->due = clock_now();
}

static void step_engine(struct audio *audio, bool running)
{
	struct device *mic = audio->devices[STREAM_MIC], *speaker = audio->devices[STREAM_SPEAKER];
	const int64_t now = clock_since_boot();

	if (now - audio->stepped_at > NS_PER_S)
		helper_note_pause(audio->helper, now - audio->stepped_at);
	audio->stepped_at = now;
	device_read(mic, audio->blocks.mic, audio->due);
	audio->blocks.echo_delay_ms =
		(int)((device_delay(speaker) + device_delay(mic)) / NS_PER_MS);
	helper_step(audio->helper, running, &audio->blocks, &audio->status);
}

/* Follows the line's output, which is in the greater hurry. */
static void finish_step(struct audio *audio)
{
	bool in_call = audio->status.state != CALL_IDLE;

	if (clock_now() - audio->due > audio->margin)
		helper_note_late_step(audio->helper);
	device_write(audio->devices[STREAM_SPEAKER], audio->blocks.speaker, audio->due);
	device_want(audio->devices[STREAM_MIC], in_call);
	device_want(audio->devices[STREAM_SPEAKER], in_call);
	if (!watch_take_change(audio->watch) && !audio->blocks.rechosen)
		return;
	for (int role = 0; role < STREAM_ROLES; role++)
		if (audio->devices[role])
			device_review(audio->devices[role]);
}

static void name_mode(char name[DOV_MODE_NAME_SIZE], int mode)
{
	if (mode != CALL_NO_MODE)
		snprintf(name, DOV_MODE_NAME_SIZE, "%s", mode_get(mode)->name);
}

static int show_in_sysfs(struct card *card, const struct call_status *status)
{
	static const enum dov_link_state states[] = {
		[CALL_IDLE] = DOV_LINK_IDLE,	 [CALL_CALLING] = DOV_LINK_CALLING,
		[CALL_SECURE] = DOV_LINK_SECURE, [CALL_LOST] = DOV_LINK_LOST,
		[CALL_CLEAR] = DOV_LINK_CLEAR,
	};
	struct dov_link link = {
		.frames_ok = status->frames_ok,
		.frames_lost = status->frames_lost,
		.state = states[status->state],
		.snr_db = status->line.snr_db,
	};

	name_mode(link.tx_mode, status->tx_mode);
	name_mode(link.rx_mode, status->rx_mode);
	return card_report(card, &link);
}

/* A program that opens the card anew has begun another call. */
static void follow_recorder(struct audio *audio, const struct card_state *streams)
{
	if (audio->status.state == CALL_IDLE)
		audio->was_recorded = false;
	if (!streams->recording)
		return;
	if (audio->was_recorded && audio->recorder != streams->recorder)
		helper_note_hang_up(audio->helper);
	audio->was_recorded = true;
	audio->recorder = streams->recorder;
}

static int step_on_card(struct audio *audio)
{
	enum call_state before = audio->status.state;
	struct card *card = audio->card;
	const struct card_state *streams = card_state(card);
	int err;

	if (before == CALL_IDLE && !streams->playing && !streams->recording) {
		err = card_wait(card, audio->stop);
		audio->due = clock_now();
		return err;
	}
	sleep_until_next_step(audio);
	err = card_receive(card, audio->blocks.line_in, audio->due);
	if (err)
		return err;
	audio->blocks.line_in_rate = streams->in_rate;
	audio->blocks.line_out_rate = streams->out_rate;
	follow_recorder(audio, streams);
	step_engine(audio, streams->playing || streams->recording);
	err = card_send(card, audio->blocks.line_out, audio->due);
	finish_step(audio);
	if (!err && (audio->status.state != before || audio->status.samples % SYSFS_SAMPLES == 0))
		err = show_in_sysfs(card, &audio->status);
	return err;
}

/* The line's input sets the pace. While it is away, the system's clock stands in. */
static void step_on_device(struct audio *audio)
{
	struct device *in = audio->devices[STREAM_LINE_IN], *out = audio->devices[STREAM_LINE_OUT];
	/* Taken first, or a block that lacks a few samples would seem due, and be left silent. */
	const int64_t now = clock_now();
	int64_t due;

	if (!device_next_due(in, &due)) {
		sleep_until_next_step(audio);
	} else if (due > now) {
		clock_sleep_until(MAX(due, clock_now() + SHORTEST_NAP));
		return;
	} else {
		audio->due = due;
	}
	audio->blocks.line_in_rate = device_engine_rate(in);
	audio->blocks.line_out_rate = device_engine_rate(out);
	device_read(in, audio->blocks.line_in, audio->due);
	step_engine(audio, true);
	device_write(out, audio->blocks.line_out, audio->due);
	finish_step(audio);
}

/* The speaker stays open for as long as it takes to sound the alarm. */
static void outlast_card(struct audio *audio)
{
	const int64_t until = audio->due + ALARM_WITHIN;

	watch_note_card_gone(audio->watch);
	memset(audio->blocks.line_in, 0, sizeof(audio->blocks.line_in));
	while (audio->status.state != CALL_IDLE && audio->status.dov_heard && audio->due < until) {
		sleep_until_next_step(audio);
		step_engine(audio, false);
		finish_step(audio);
	}
}

/* Lets the engine see the streams stand still until it ends the call and erases its keys. */
static void hang_up(struct audio *audio)
{
	while (audio->status.state != CALL_IDLE) {
		audio->blocks = (struct helper_blocks){ 0 };
		helper_step(audio->helper, false, &audio->blocks, &audio->status);
	}
}

static void *run_audio(void *argument)
{
	const struct sched_param priority = { .sched_priority = PRIORITY };
	struct audio *audio = argument;

	pthread_setname_np(pthread_self(), "dov-audio");
	if (!pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority))
		helper_note_realtime(audio->helper);
	audio->due = clock_now();
	while (!audio->stopping && !audio->err) {
		watch_note(audio->watch, &audio->status,
			   audio->card ? card_state(audio->card) : NULL);
		if (audio->card)
			audio->err = step_on_card(audio);
		else
			step_on_device(audio);
	}
	if (audio->err == -ENODEV)
		outlast_card(audio);
	eventfd_write(audio->ended, 1);
	return NULL;
}

static void note_route(void *helper, enum stream_role role, const struct route *route)
{
	const bool mic = role == STREAM_MIC;

	if (stream_is_line(role))
		return;
	helper_note_label(helper, role, route ? route->label : "");
	helper_warn(helper, mic ? WARNING_MIC_MUTED : WARNING_SPEAKER_MUTED, route && route->silent,
		    NULL);
	helper_warn(helper, mic ? NOTICE_OTHER_MIC : NOTICE_OTHER_SPEAKER,
		    route && route->passed_over, route ? route->label : NULL);
}

static bool create_devices(struct audio *audio, const struct config *config)
{
	for (int role = 0; role < STREAM_ROLES; role++) {
		const struct device_config device = {
			.pcm.device = config_route(config, role),
			.pcm.margin = audio->margin,
			.chosen = helper_get_device,
			.changed = helper_note_device,
			.routed = note_route,
			.owner = audio->helper,
		};

		if (audio->card && stream_is_line(role))
			continue;
		audio->devices[role] = device_create(&device);
		if (!audio->devices[role])
			return false;
		device_want(audio->devices[role], stream_is_line(role));
	}
	return true;
}

struct audio *audio_start(struct helper *helper, struct watch *watch, const struct config *config,
			  struct card *card)
{
	struct audio *audio = calloc(1, sizeof(*audio));

	if (!audio)
		return NULL;
	audio->helper = helper;
	audio->watch = watch;
	audio->card = card;
	audio->margin = config->margin_ms * NS_PER_MS;
	audio->stop = eventfd(0, EFD_CLOEXEC);
	audio->ended = eventfd(0, EFD_CLOEXEC);
	audio->started = audio->stop >= 0 && audio->ended >= 0 && create_devices(audio, config) &&
			 !pthread_create(&audio->thread, NULL, run_audio, audio);
	if (audio->started)
		return audio;
	audio_stop(audio);
	return NULL;
}

int audio_ended_fd(const struct audio *audio)
{
	return audio->ended;
}

int audio_stop(struct audio *audio)
{
	int err;

	if (audio->started) {
		audio->stopping = true;
		eventfd_write(audio->stop, 1);
		pthread_join(audio->thread, NULL);
	}
	hang_up(audio);
	for (int role = 0; role < STREAM_ROLES; role++)
		device_destroy(audio->devices[role]);
	close(audio->stop);
	close(audio->ended);
	err = audio->err;
	secret_wipe(audio, sizeof(*audio));
	free(audio);
	return err;
}
