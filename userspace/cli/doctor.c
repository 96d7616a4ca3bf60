// SPDX-License-Identifier: GPL-2.0-or-later
/* Checks the set-up, and the call if there is one. Each fault comes with its fix. */
#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "cli/client.h"
#include "cli/config.h"
#include "control/words.h"
#include "helper/device_words.h"
#include "helper/keys.h"
#include "helper/peers_file.h"
#include "sound/card.h"
#include "sound/endpoint.h"
#include "sound/pcm_names.h"

#define BAD_LOSS_PERCENT 5
/* The first steps of a call are often late, while its devices open. */
#define TOLERATED_LATE_STEPS 20

enum verdict {
	FINE,
	NOTE,
	FAULT
};

struct doctor {
	struct config config;
	struct control_report helper; /* its pid is 0 if none runs */
	int faults;
};

static PRINTF_LIKE(4) void tell(struct doctor *doctor, enum verdict verdict, const char *subject,
				const char *format, ...)
{
	static const char *const labels[] = { [FINE] = "ok", [NOTE] = "note", [FAULT] = "FAULT" };
	va_list values;

	doctor->faults += verdict == FAULT;
	printf("%-6s %s: ", labels[verdict], subject);
	va_start(values, format);
	vprintf(format, values);
	va_end(values);
	putchar('\n');
	fflush(stdout);
}

/* The loaders name the file, the line and the fix on standard error. */
static void check_files(struct doctor *doctor, bool settings_are_fine)
{
	struct key *key = doctor->config.key[0] ? keys_load_shared(doctor->config.key) : NULL;
	bool identity_is_fine = keys_identity_is_readable();
	struct peers_file peers;
	bool peers_are_fine = peers_file_open(&peers);

	if (settings_are_fine && peers_are_fine && identity_is_fine &&
	    (key || !doctor->config.key[0]))
		tell(doctor, FINE, "files", "settings, keys and %zu trusted peers",
		     peers.peers.count);
	else
		tell(doctor, FAULT, "files", "the helper will not start until the above is mended");
	peers_file_close(&peers);
	secret_free(key);
}

static void check_ml_kem(struct doctor *doctor)
{
	const bool needed = doctor->config.post_quantum_only && !doctor->config.key[0];

	if (mlkem_get())
		tell(doctor, FINE, "post-quantum", "this dov has ML-KEM-768");
	else
		tell(doctor, needed ? FAULT : NOTE, "post-quantum",
		     "not available without a shared key, since ML-KEM needs libgcrypt 1.11; move to Debian 13, or build dov with 'make post-quantum'");
}

static void check_card(struct doctor *doctor, int card)
{
	char path[64];

	snprintf(path, sizeof(path), CARD_SYSFS_PATH, card);
	if (access(path, F_OK)) {
		tell(doctor, FAULT, "module", "%s", words_card_error(card, -ENOENT).text);
		return;
	}
	tell(doctor, FINE, "module", "snd-dov is loaded, with card %d", card);
	snprintf(path, sizeof(path), CARD_PATH, card);
	if (access(path, R_OK | W_OK))
		tell(doctor, FAULT, "device", "%s", words_card_error(card, -errno).text);
	else
		tell(doctor, FINE, "device", "you can use %s", path);
}

static void check_helper(struct doctor *doctor)
{
	const struct control_report *helper = &doctor->helper;

	if (helper->pid)
		tell(doctor, FINE, "helper", "process %d, on %s", helper->pid,
		     words_line(helper).text);
	else
		tell(doctor, FAULT, "helper", "not running; start it with 'dov setup'");
}

static void check_device(struct doctor *doctor, enum stream_role role)
{
	const struct control_report *helper = &doctor->helper;
	const bool of_helper = helper->pid && !doctor->config.device_by_flag[role];
	const char *name = of_helper ? helper->devices[role] : doctor->config.devices[role];
	struct route_request request = config_route(&doctor->config, role);
	struct route route = { 0 };
	int err;

	if (!*name)
		return;
	request.name = name;
	if (helper->pid && !doctor->config.device_by_flag[STREAM_LINE_IN])
		request.line = helper->devices[STREAM_LINE_IN];
	/* In a call the helper has the device, and knows how it is. */
	if (helper->status.state != CALL_IDLE && !strcmp(name, helper->devices[role]))
		err = helper->errors[role];
	else
		err = pcm_probe(&route, &request);
	if (err)
		tell(doctor, FAULT, words_role(role), "%s",
		     words_device_error(stream_is_line(role) ? "run" : "use", role, name, err)
			     .text);
	else if (route.silent && !stream_is_line(role))
		tell(doctor, FAULT, words_role(role), "%s", words_silent(role).text);
	else
		tell(doctor, FINE, words_role(role), "%s", name);
	if (route.passed_over)
		tell(doctor, NOTE, words_role(role), "%s", words_substitute(role, &route).text);
}

static bool default_is_ours(struct graph *graph, bool input)
{
	struct graph_node *device = graph_default(graph, input ? GRAPH_SOURCE : GRAPH_SINK);
	struct endpoint endpoint;

	endpoint_find(&endpoint, "default", input);
	return endpoint_card_is_ours(endpoint.card) ||
	       (device && graph_leads_to_our_card(graph, device));
}

static void check_card_on_server(struct doctor *doctor, const struct graph *graph, int card)
{
	const struct graph_node *source = graph_card(graph, GRAPH_SOURCE, card);
	const struct graph_node *sink = graph_card(graph, GRAPH_SINK, card);

	if (!source || !sink)
		return;
	if ((graph_is_silent(source) || graph_is_silent(sink)) &&
	    !(doctor->helper.warnings.raised & WARNING_BIT(WARNING_CARD_MUTED)))
		tell(doctor, FAULT, "server", "%s",
		     words_of_warning(WARNING_CARD_MUTED, NULL).text);
	/* The rules that name the card also keep it from becoming the default. */
	if (strcmp(sink->label, "Secure") != 0)
		tell(doctor, NOTE, "server",
		     "it has not read dov's rules, and may make Secure the default; install dov, and run 'dov setup'");
}

static void check_server(struct doctor *doctor, int card)
{
	struct graph graph = { 0 };

	if (!survey_read(&graph, SERVER_PULSEAUDIO))
		tell(doctor, FINE, "server", "dov can watch %s",
		     graph.pipewire ? "PipeWire" : "PulseAudio");
	else if (!survey_finds_a_socket())
		tell(doctor, NOTE, "server",
		     "none runs, so dov cannot watch which programs record the real microphone");
	else if (!(doctor->helper.warnings.raised & WARNING_BIT(WARNING_UNWATCHED)))
		tell(doctor, FAULT, "server", "%s", words_of_warning(WARNING_UNWATCHED, NULL).text);
	if (!graph.count)
		survey_read(&graph, SERVER_PIPEWIRE);
	check_card_on_server(doctor, &graph, card);
	if (default_is_ours(&graph, true) || default_is_ours(&graph, false))
		tell(doctor, NOTE, "defaults",
		     "Secure is the system's default device, so other programs' sound goes astray; choose Secure by name in the calling program, and only then make a real device the default");
	else
		tell(doctor, FINE, "defaults", "Secure is not the system's default device");
	graph_free(&graph);
}

static void check_warnings(struct doctor *doctor)
{
	const struct warnings *warnings = &doctor->helper.warnings;

	for (int warning = 0; warning < WARNINGS; warning++)
		if (warnings->raised & WARNING_BIT(warning))
			tell(doctor, warning_is_notice(warning) ? NOTE : FAULT,
			     warning_is_notice(warning) ? "devices" : "warning", "%s",
			     words_warning(warnings, warning).text);
}

/* Below the best mode that the rate has room for, it is the line that limits the call. */
static void check_rate(struct doctor *doctor, const char *what, int rate, int mode)
{
	const struct mode *best = mode_get(rate < LINE_MID_RATE ? MODE_3200 : MODE_7200);
	const int card = doctor->helper.card;
	const char *fix = card >= 0 ? "set the calling program, or its codec, to 48 kHz" :
			  card == CONTROL_LINE_PCM ? "use a device that takes 48 kHz" :
						     "use --rate 48000";

	if (rate && rate < LINE_MAX_RATE && mode != CALL_NO_MODE &&
	    mode_get(mode)->speech_rate >= best->speech_rate)
		tell(doctor, NOTE, "rate",
		     "the line is %s at a rate below %d kHz, which limits the call to the modes that fit in %d kHz; if the line is wider than that, %s",
		     what, (rate < LINE_MID_RATE ? LINE_MID_RATE : RATE_FOR_ALL_MODES) / 1000,
		     rate / 2000, fix);
}

static void check_signal(struct doctor *doctor)
{
	const struct call_line *line = &doctor->helper.status.line;

	if (line->clipped)
		tell(doctor, FAULT, "signal",
		     "clipped; turn the calling program's volume down to 100 %% or less, at both ends");
	if (line->gated)
		tell(doctor, FAULT, "signal",
		     "gated: it keeps giving way to silence; the far end should turn off noise suppression and voice activation in its calling program");
	if (line->echoed)
		tell(doctor, FAULT, "signal",
		     "echoed: your own signal comes back; both calling programs need Secure as microphone and as speaker, and no monitoring");
	if (line->loss_percent >= BAD_LOSS_PERCENT)
		tell(doctor, FAULT, "signal",
		     "%d %% of frames are lost; turn off the calling program's sound processing at both ends",
		     line->loss_percent);
}

static void check_call(struct doctor *doctor)
{
	const struct control_report *helper = &doctor->helper;
	const struct call_status *status = &helper->status;
	enum verdict verdict = FINE;

	if (status->state != CALL_SECURE || status->mic != CALL_MIC_OPEN)
		verdict = status->fault || (status->state == CALL_LOST && !status->far_muted) ?
				  FAULT :
				  NOTE;
	tell(doctor, verdict, "call", "%s", words_state(helper).text);
	if (status->state != CALL_CLEAR && status->fault != CALL_FAULT_ECHO && !status->far_muted)
		check_signal(doctor);
	check_rate(doctor, "sent", helper->line_out_rate, status->tx_mode);
	check_rate(doctor, "received", helper->line_in_rate, status->rx_mode);
	if (helper->late_steps > TOLERATED_LATE_STEPS)
		tell(doctor, FAULT, "timing",
		     "the helper was late %u times in this call; raise 'dov run --margin'%s",
		     helper->late_steps,
		     helper->realtime ? "" : ", or allow it real-time priority (ulimit -r)");
}

static enum cli_status examine(const struct cli_args *args)
{
	struct doctor doctor = { 0 };
	enum cli_status status = client_look(args, &doctor.helper);
	int card;

	if (status == CLI_WRONG_CALL)
		return status;
	check_files(&doctor, !config_load(&doctor.config, &cli_doctor, args));
	check_ml_kem(&doctor);
	card = doctor.helper.pid && !doctor.config.device_by_flag[STREAM_LINE_IN] ?
		       doctor.helper.card :
		       doctor.config.card;
	if (card >= 0)
		check_card(&doctor, card);
	if (status)
		tell(&doctor, FAULT, "helper", "cannot be reached, as said above");
	else
		check_helper(&doctor);
	if (card != CONTROL_LINE_PIPE) {
		pcm_init();
		for (int role = 0; role < STREAM_ROLES; role++)
			check_device(&doctor, role);
		check_server(&doctor, card);
	}
	check_warnings(&doctor);
	if (doctor.helper.status.state != CALL_IDLE)
		check_call(&doctor);
	return doctor.faults ? CLI_FAILED : CLI_DONE;
}

const struct cli_command cli_doctor = {
	.name = "doctor",
	.summary = "Check the set-up and the call, and say how to mend each fault",
	.details = "The exit status is 1 if there is a fault.",
	.options = {
		CLIENT_OPTIONS,
		{ .name = "mic", .value = "PCM", .help = "check this microphone instead" },
		{ .name = "speaker", .value = "PCM", .help = "check this speaker instead" },
		{ .name = "line", .value = "PCM", .help = "check this sound device in place of the card" },
	},
	.run = examine,
};
