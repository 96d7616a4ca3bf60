// SPDX-License-Identifier: GPL-2.0-or-later
/* The helper's main thread: its start, its end, and a card that goes away and comes back. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "cli/config.h"
#include "helper/audio.h"
#include "helper/device_words.h"
#include "helper/guard/restorer.h"
#include "sound/endpoint.h"
#include "sound/pcm_names.h"
#include "sound/seat.h"

#define SECONDS_TO_END 5
#define SECONDS_BETWEEN_TRIES 1
/* For how long the card is left free for the user at the screen, whose helper tries meanwhile. */
#define SECONDS_TO_STAND_BACK 3

enum {
	OPTION_WAIT
};

struct run {
	struct config config;
	struct helper *helper;
	struct watch *watch;
	struct card *card;
	int signals; /* a signalfd */
	bool waits; /* for the card at the start, and shares it between users */
};

/* What lies behind a server can be put right while the helper runs. */
static bool is_behind_a_server(const struct route_request *request)
{
	struct endpoint endpoint;

	endpoint_find(&endpoint, request->name, stream_is_input(request->role));
	return endpoint.server && !graph_name_is_ours(endpoint.device);
}

/* A device from the settings may be a headset to be plugged in later. One from a flag is a slip. */
static enum cli_status check_devices(const struct config *config)
{
	for (int role = 0; role < STREAM_ROLES; role++) {
		const struct route_request request = config_route(config, role);
		const char *name = request.name;
		struct route route = { 0 };
		int err = *name ? pcm_probe(&route, &request) : 0;
		bool slip = err == SOUND_OWN_CARD ? !is_behind_a_server(&request) :
						    err != -EBUSY && config->device_by_flag[role];

		if (err && slip)
			return cli_fail("%s", words_device_error("run", role, name, err).text);
		if (err)
			log_warn("%s", words_device_error("run", role, name, err).text);
	}
	return CLI_DONE;
}

static int open_card(struct run *run)
{
	const struct card_config card = {
		.number = run->config.card,
		.margin = run->config.margin_ms * NS_PER_MS,
		.users = run->config.allowed_users,
		.user_count = (size_t)run->config.allowed_user_count,
	};

	return card_open(&run->card, &card);
}

/* Returns false if a signal came first. */
static bool serve_until(struct run *run, int fd)
{
	struct pollfd fds[] = { { .fd = run->signals, .events = POLLIN },
				{ .fd = fd, .events = POLLIN } };

	helper_serve(run->helper, fds, ARRAY_SIZE(fds));
	return !fds[0].revents;
}

/* Returns false if a signal came first. */
static bool serve_for(struct run *run, int seconds)
{
	int timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
	bool elapsed;

	timerfd_settime(timer, 0, &(struct itimerspec){ .it_value.tv_sec = seconds }, NULL);
	elapsed = serve_until(run, timer);
	close(timer);
	return elapsed;
}

static bool lacks_card(const struct run *run)
{
	return run->config.card != CONTROL_LINE_PCM && !run->card;
}

static bool may_pass(const struct run *run, int err)
{
	return err == -ENOENT || err == -ENODEV || err == -EACCES ||
	       (run->waits && (err == -EBUSY || err == -EPROTO));
}

/*
 * Returns 0, -EINTR for a signal, or an error of card_open(). @told is the cause reported so far.
 * Another is told only if it lasts: udev grants access a moment after the device appears.
 */
static int wait_for_card(struct run *run, int told)
{
	int watch = inotify_init1(IN_CLOEXEC | IN_NONBLOCK), err;
	char events[4096];

	if (watch < 0 || inotify_add_watch(watch, "/dev", IN_CREATE | IN_ATTRIB) < 0) {
		close(watch);
		return -ENODEV;
	}
	for (int last = told; may_pass(run, err = open_card(run)); last = err) {
		const int cause = err == -ENOENT ? -ENODEV : err;
		bool goes_on;

		if (cause != told && (!told || err == last)) {
			told = cause;
			helper_note_device(run->helper, STREAM_LINE_IN, told);
		}
		if (err == -EBUSY && seat_of_card(run->config.card) == SEAT_OURS)
			seat_knock(run->config.card);
		if (err == -EBUSY || cause != told)
			goes_on = serve_for(run, SECONDS_BETWEEN_TRIES);
		else
			goes_on =
				serve_until(run, watch) && read(watch, events, sizeof(events)) > 0;
		if (!goes_on) {
			err = -EINTR;
			break;
		}
	}
	close(watch);
	if (!err && told) {
		helper_note_device(run->helper, STREAM_LINE_IN, 0);
		log_note("card %d is back", run->config.card);
	}
	return err;
}

static bool should_yield(struct run *run)
{
	struct control_report report;

	helper_get_report(run->helper, &report);
	return report.status.state == CALL_IDLE && seat_of_card(run->config.card) == SEAT_ANOTHERS;
}

/* Returns 0 when the audio has ended, -EINTR for a signal, or -EBUSY for another user's turn. */
static int serve_audio(struct run *run, struct audio *audio)
{
	const int seat = run->waits && run->card ? seat_watch(run->config.card) : -1;
	struct pollfd fds[] = { { .fd = run->signals, .events = POLLIN },
				{ .fd = audio_ended_fd(audio), .events = POLLIN },
				{ .fd = seat, .events = POLLIN } };
	char events[4096];

	do
		helper_serve(run->helper, fds, ARRAY_SIZE(fds));
	while (!fds[0].revents && !fds[1].revents && read(seat, events, sizeof(events)) > 0 &&
	       !should_yield(run));
	if (seat >= 0)
		close(seat);
	if (fds[0].revents)
		return -EINTR;
	return fds[1].revents ? 0 : -EBUSY;
}

static enum cli_status keep_running(struct run *run)
{
	for (int told = 0;;) {
		int err = lacks_card(run) ? wait_for_card(run, told) : 0, end;
		struct audio *audio;

		if (err == -EINTR)
			return CLI_DONE;
		if (err)
			return cli_fail("%s", words_card_error(run->config.card, err).text);
		audio = audio_start(run->helper, run->watch, &run->config, run->card);
		if (!audio)
			return cli_fail("cannot start the audio threads: out of resources");
		end = serve_audio(run, audio);
		/* A device that hangs inside alsa-lib must not keep the helper from ending. */
		if (end == -EINTR)
			alarm(SECONDS_TO_END);
		err = audio_stop(audio);
		card_close(run->card);
		run->card = NULL;
		helper_serve(run->helper, NULL, 0);
		if (end == -EINTR || (end == -EBUSY && !serve_for(run, SECONDS_TO_STAND_BACK)))
			return CLI_DONE;
		if (!end && err != -ENODEV)
			return cli_fail("card %d failed: %s", run->config.card, strerror(-err));
		told = end ? 0 : -ENODEV;
		if (told)
			helper_note_device(run->helper, STREAM_LINE_IN, told);
	}
}

/* Before any thread starts, so that all of them inherit the mask. */
static int catch_signals(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	return signalfd(-1, &signals, SFD_CLOEXEC);
}

static enum cli_status serve(struct run *run, struct announcer *announcer)
{
	struct control_report report;
	enum cli_status status;

	run->signals = catch_signals();
	if (run->signals < 0)
		return cli_fail("cannot catch signals: %s", strerror(errno));
	/* Whoever started the helper in a terminal reads the same there. */
	if (run->config.notify && !isatty(STDERR_FILENO))
		announcer->notifier = notifier_create();
	config_write_template();
	helper_get_report(run->helper, &report);
	if (!lacks_card(run))
		log_note(
			"ready on %s%s", words_line(&report).text,
			run->card ?
				"; choose Secure as microphone and speaker in your calling program" :
				"");
	run->watch = watch_start(run->helper, &run->config);
	status = run->watch ? keep_running(run) :
			      cli_fail("cannot start a thread: out of resources");
	watch_stop(run->watch);
	notifier_destroy(announcer->notifier);
	close(run->signals);
	return status;
}

static enum cli_status start_helper(const struct cli_args *args)
{
	struct announcer announcer = { 0 };
	struct run run = { .waits = args->option[OPTION_WAIT] };
	enum cli_status status = config_load(&run.config, &cli_run, args);
	int err = 0;

	if (status)
		return status;
	run.config.voice_rate = CALL_VOICE_RATE;
	run.helper = helper_create(&run.config, &announcer);
	if (!run.helper)
		return CLI_FAILED;
	pcm_init();
	if (run.config.card != CONTROL_LINE_PCM)
		err = open_card(&run);
	if (err && !run.waits)
		status = cli_fail("%s", words_card_error(run.config.card, err).text);
	if (!status)
		status = check_devices(&run.config);
	if (!status)
		status = serve(&run, &announcer);
	card_close(run.card);
	helper_destroy(run.helper);
	return status;
}

static enum cli_status run_helper(const struct cli_args *args)
{
	struct restorer restorer;
	enum cli_status status;
	int err = restorer_start(&restorer);

	if (err)
		return cli_fail("cannot start a process: %s", strerror(-err));
	status = start_helper(args);
	restorer_finish(&restorer);
	return status;
}

const struct cli_command cli_run = {
	.name = "run",
	.summary = "Run the helper, which encrypts calls through the card Secure",
	.details = "'dov setup' starts it as a service, which takes its options from\n"
		   "~/.config/dov/settings; see 'man 5 dov-settings'.\n"
		   "'dov devices' lists the names for PCM. The paper modes are unauthenticated.",
	.options = {
		[OPTION_WAIT] = { .name = "wait", .help = "wait for the card, and yield it to the user at the screen" },
		CONFIG_CALL_OPTIONS,
		{ .name = "card", .value = "N", .help = "the card to serve, as in /dev/dovN" },
		{ .name = "mic", .value = "PCM", .help = "the real microphone" },
		{ .name = "speaker", .value = "PCM", .help = "the real speaker" },
		{ .name = "line", .value = "PCM", .help = "a sound device to use in place of the card, or none" },
		{ .name = "margin", .value = "MS", .help = "how late the helper may be; adds to the delay" },
		{ .name = "notify", .help = "show desktop notifications, unless in a terminal", .negatable = true },
		{ .name = "allow-users", .value = "USERS", .help = "other users whose programs may use the card, or none" },
		{ .name = "allow-recorders", .value = "NAMES", .help = "programs that may record in a call, or none" },
	},
	.run = run_helper,
};
