// SPDX-License-Identifier: GPL-2.0-or-later
/* Does in a session that is already running what the next login would do by itself. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/tool.h"
#include "cli/client.h"
#include "cli/config.h"
#include "control/runtime.h"
#include "helper/device_words.h"
#include "sound/card.h"
#include "sound/module.h"
#include "sound/server/survey.h"

#define SERVICE "dov.service"
#define ICON "dov-tray"
#define PAUSE (100 * NS_PER_MS)
#define PAUSES_FOR_HELPER 300
/* Enough for another user's helper to let go of the card, or for a server to list it again. */
#define PAUSES_FOR_CARD 50
#define PAUSES_FOR_ICON 20
#define SYSTEMD_PATIENCE_S 60 /* it is busy after an installation */

enum {
	OPTION_QUIET
};

struct setup {
	bool quiet;
	struct config config;
	struct control_report helper; /* its pid is 0 if none runs */
};

static void tell(const struct setup *setup, const char *text)
{
	if (!setup->quiet)
		log_note("%s", text);
}

static void pause_briefly(void)
{
	clock_sleep_until(clock_now() + PAUSE);
}

/* Waits for as long as the job takes. @unit may be NULL. */
static bool systemctl(const char *verb, const char *unit)
{
	const char *const argv[] = { "systemctl", "--user", verb, unit, NULL };
	int status;
	pid_t pid;

	return !tool_start(argv, (int[]){ -1, -1, -1, -1 }, &pid) &&
	       waitpid(pid, &status, 0) == pid && !status;
}

/* 0 if the service does not run. */
static int service_pid(void)
{
	const char *const argv[] = { "systemctl", "--user", "show", "--property=MainPID",
				     "--value",	  SERVICE,  NULL };
	char text[32];

	return tool_run(argv, SYSTEMD_PATIENCE_S, text, sizeof(text)) ? 0 :
									(int)strtol(text, NULL, 10);
}

static enum cli_status fail_service(void)
{
	if (!geteuid())
		return cli_fail("the service is not for root; run 'dov setup' as yourself");
	return cli_fail(
		"the service does not start; 'systemctl --user status dov' says why, and 'dov run' does without it");
}

/* A helper hides its executable, but it made its socket when it started. */
static bool started_before_this_was_installed(int pid)
{
	char path[PATH_MAX];
	int folder = runtime_open(path);
	struct stat program, socket;
	bool older;

	if (folder < 0)
		return false;
	older = !fstatat(folder, runtime_socket_name(pid).text, &socket, 0) &&
		!stat("/proc/self/exe", &program) && socket.st_mtime < program.st_ctime;
	close(folder);
	return older;
}

/* A helper of any version shows this on its card. */
static bool card_is_in_a_call(int card)
{
	FILE *file = fopen(say(CARD_SYSFS_PATH "/statistics/link_state", card).text, "re");
	char state[16];
	bool in_call;

	if (!file)
		return false;
	in_call = fgets(state, sizeof(state), file) && strcmp(state, "idle\n") != 0;
	fclose(file);
	return in_call;
}

static enum cli_status await_service(void)
{
	for (int i = 0; i < PAUSES_FOR_HELPER; i++) {
		int pid = service_pid();

		if (pid && control_is_listed(pid))
			return CLI_DONE;
		if (!pid && !systemctl("is-active", SERVICE))
			break;
		pause_briefly();
	}
	return fail_service();
}

/* Restarts the service if it runs an older program than this one, but never in a call. */
static enum cli_status renew_service(struct setup *setup)
{
	struct control_report report;
	int pid = service_pid();
	const int err = pid ? client_ask(pid, CONTROL_STATUS, &report) : -ESRCH;
	const bool answers = !err;
	enum cli_status status;

	if (err == -ESRCH || (answers && !started_before_this_was_installed(pid)))
		return CLI_DONE;
	if (answers ? report.status.state != CALL_IDLE : card_is_in_a_call(setup->config.card)) {
		log_warn("the helper is an older dov, and in a call; run 'dov setup' after it");
		return answers ? CLI_DONE : CLI_FAILED;
	}
	if (!systemctl("daemon-reload", NULL) || !systemctl("restart", SERVICE))
		return fail_service();
	tell(setup, "restarted the helper, which was an older dov");
	status = await_service();
	if (!status && answers && report.status.muted)
		status = client_send(service_pid(),
				     &(struct control_order){ .request = CONTROL_MUTE }, &report);
	return status;
}

/* Of all that run, it takes the one that has the settings' line, or else one that waits for it. */
static enum cli_status find_helper(struct setup *setup)
{
	int pids[CONTROL_MAX_HELPERS], count = control_list(pids, CONTROL_MAX_HELPERS);

	if (count < 0)
		return cli_fail("%s", words_control_error(count).text);
	setup->helper.pid = 0;
	for (int i = 0; i < count; i++) {
		struct control_report report;
		const int err = client_ask(pids[i], CONTROL_STATUS, &report);

		if (err == -ESRCH)
			continue;
		if (err)
			return cli_fail(
				"a helper that was started by hand (process %d) is another version of dov, or hangs; end it, and run 'dov setup' again",
				pids[i]);
		if (report.card == setup->config.card &&
		    (!setup->helper.pid || !report.errors[STREAM_LINE_IN]))
			setup->helper = report;
	}
	return CLI_DONE;
}

static enum cli_status start_service(struct setup *setup)
{
	const int card = setup->config.card;

	/* It is started even with no module, for which it then waits. */
	systemctl("daemon-reload", NULL);
	systemctl("reset-failed", SERVICE);
	if (!systemctl("start", SERVICE))
		return card >= 0 && module_state() != MODULE_LOADED ?
			       cli_fail("%s", words_card_error(card, -ENOENT).text) :
			       fail_service();
	if (await_service() || find_helper(setup))
		return CLI_FAILED;
	if (!setup->helper.pid)
		return cli_fail(
			"the service runs with other settings; run 'systemctl --user restart dov'");
	tell(setup, "started the helper");
	return CLI_DONE;
}

static enum cli_status await_card(struct setup *setup)
{
	const struct control_report *helper = &setup->helper;

	for (int i = 0; helper->card >= 0 && helper->errors[STREAM_LINE_IN]; i++) {
		if (i == PAUSES_FOR_CARD || module_state() != MODULE_LOADED)
			return cli_fail(
				"%s", words_card_error(helper->card, helper->errors[STREAM_LINE_IN])
					      .text);
		pause_briefly();
		if (find_helper(setup))
			return CLI_FAILED;
	}
	return helper->pid ? CLI_DONE : fail_service();
}

static bool any_stream_runs(const struct graph *graph)
{
	graph_for_each(node, graph)
		if (graph_is_stream(node) && node->running)
			return true;
	return false;
}

/* A server reads its rules when it starts. Those that name the card keep it from being default. */
static void give_server_the_rules(const struct setup *setup)
{
	const int card = setup->config.card;
	struct graph graph = { 0 };
	const struct graph_node *sink;

	survey_read(&graph, SERVER_NONE);
	sink = graph_card(&graph, GRAPH_SINK, card);
	if (!sink || !strcmp(sink->label, "Secure"))
		goto out;
	if (setup->helper.status.state != CALL_IDLE || (setup->quiet && any_stream_runs(&graph)))
		goto out;
	if (!systemctl("try-restart", graph.pipewire ? "wireplumber" : "pulseaudio")) {
		log_warn("the sound server has not read dov's rules; log out and in again");
		goto out;
	}
	tell(setup, "restarted the sound server, so that it knows the card as Secure");
	for (int i = 0; i < PAUSES_FOR_CARD; i++) {
		pause_briefly();
		if (!survey_read(&graph, SERVER_NONE) && graph_card(&graph, GRAPH_SINK, card))
			break;
	}
out:
	graph_free(&graph);
}

/* An icon whose program has been replaced would keep the new one from starting. */
static void end_old_icon(void)
{
	glob_t programs;

	if (glob("/proc/[0-9]*/exe", GLOB_NOSORT, NULL, &programs))
		return;
	for (size_t i = 0; i < programs.gl_pathc; i++) {
		const char *link = programs.gl_pathv[i];
		const pid_t pid = (pid_t)strtol(link + strlen("/proc/"), NULL, 10);
		char path[PATH_MAX] = "";
		struct stat owner;

		if (lstat(link, &owner) || owner.st_uid != getuid() ||
		    readlink(link, path, sizeof(path) - 1) < 0 ||
		    !strstr(path, "/bin/" ICON " (deleted)") || kill(pid, SIGTERM))
			continue;
		for (int pauses = 0; pauses < PAUSES_FOR_ICON && !kill(pid, 0); pauses++)
			pause_briefly();
	}
	globfree(&programs);
}

/* It outlives this command and its terminal. A second icon in a session ends by itself. */
static void start_icon(void)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	pid_t pid;

	if (!getenv("DISPLAY") && !getenv("WAYLAND_DISPLAY"))
		return;
	end_old_icon();
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
	posix_spawn_file_actions_init(&actions);
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		posix_spawn_file_actions_addopen(&actions, fd, "/dev/null", O_RDWR, 0);
	if (posix_spawnp(&pid, ICON, &actions, &attributes, (char *[]){ ICON, NULL }, environ))
		log_note("there is no icon for the panel; the package " ICON " has it");
	else
		log_note("started the icon in the panel");
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
}

static enum cli_status set_up(const struct cli_args *args)
{
	struct setup setup = { .quiet = args->option[OPTION_QUIET] };
	enum cli_status status = config_load(&setup.config, &cli_setup, args);

	if (status)
		return status;
	if (renew_service(&setup) || find_helper(&setup) ||
	    (!setup.helper.pid && start_service(&setup)) || await_card(&setup))
		return CLI_FAILED;
	if (setup.config.card >= 0)
		give_server_the_rules(&setup);
	if (setup.quiet)
		return CLI_DONE;
	start_icon();
	/* A recording in a call would be silenced, and its playing would disturb. */
	if (setup.helper.status.state == CALL_IDLE)
		status = cli_try.run(&(struct cli_args){ 0 });
	if (!status)
		log_note(
			"ready%s",
			setup.config.card < 0 ?
				"" :
				"; choose Secure as microphone and speaker in your calling program");
	return status;
}

const struct cli_command cli_setup = {
	.name = "setup",
	.summary = "Start dov in this session, and check the microphone",
	.details = "Run it once after installing or upgrading; later sessions start dov by themselves.\n"
		   "It starts the helper and the icon, or says what is in the way.",
	.options = {
		[OPTION_QUIET] = { .name = "quiet", .help = "leave out the icon and the microphone, and say only what fails" },
	},
	.run = set_up,
};
