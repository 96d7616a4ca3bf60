// SPDX-License-Identifier: GPL-2.0-or-later
/* devices and use: which microphones and speakers there are, and choosing among them. */
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/visible.h"
#include "cli/client.h"
#include "cli/config.h"
#include "helper/device_words.h"
#include "sound/pcm_names.h"

#define DEFAULT_LABEL "The system's default"

enum {
	DEVICES_OPTION_TABS = CLIENT_OPTION_COUNT
};

enum {
	USE_OPTION_MIC = CLIENT_OPTION_COUNT,
	USE_OPTION_SPEAKER
};

struct listing {
	const struct config *config;
	enum stream_role role;
	void (*take)(struct listing *listing, const char *name, const char *label, bool busy);
	bool once_each; /* it leaves out other ways to the devices of a sound server */
	bool has_server;
	int count;

	const char *wanted; /* a label or a name */
	char match[CONTROL_NAME_SIZE];
	int matches;
};

/* A device that another program has is still one to choose. */
static int probe(const struct config *config, enum stream_role role, const char *name, bool *busy)
{
	struct route_request request = config_route(config, role);
	struct route route = { 0 };
	int err;

	request.name = name;
	err = pcm_probe(&route, &request);
	*busy = err == -EBUSY;
	return *busy ? 0 : err;
}

static bool starts_with(const char *text, const char *start)
{
	return !strncmp(text, start, strlen(start));
}

static bool offer(void *owner, const char *name, const char *label)
{
	struct listing *listing = owner;
	const bool direct =
		starts_with(name, "plughw:") || !strcmp(name, "pulse") || !strcmp(name, "pipewire");
	char shown[CONTROL_NAME_SIZE];
	bool busy;

	if ((listing->once_each && listing->has_server && direct) ||
	    probe(listing->config, listing->role, name, &busy))
		return false;
	listing->has_server |= starts_with(name, "pulse:") || starts_with(name, "pipewire:");
	visible_copy(shown, sizeof(shown), label);
	listing->take(listing, name, shown, busy);
	listing->count++;
	return true;
}

static void list(struct listing *listing)
{
	offer(listing, "default", DEFAULT_LABEL);
	pcm_list(stream_is_input(listing->role), offer, listing);
}

static void print_device(struct listing *listing, const char *name, const char *label, bool busy)
{
	(void)listing;
	printf("  %-32s  %s%s\n", name, label, busy ? " (in use)" : "");
}

static void print_devices(const char *title, enum stream_role role)
{
	const struct config no_line = { 0 };
	struct listing listing = { .config = &no_line, .role = role, .take = print_device };

	puts(title);
	list(&listing);
	if (!listing.count)
		puts("  (none that you can open)");
}

static void print_row(struct listing *listing, const char *name, const char *label, bool busy)
{
	const bool chosen = !strcmp(name, listing->wanted);

	(void)busy;
	printf("%s\t%s\t%s\t%s\n", listing->role == STREAM_MIC ? "mic" : "speaker",
	       chosen ? "chosen" : "-", name, *label ? label : name);
	listing->matches += chosen;
}

/* The chosen one is there even if it is unplugged. */
static void print_rows(const struct config *config, enum stream_role role)
{
	const char *chosen = config->devices[role];
	struct listing listing = { config, role, print_row, .once_each = true, .wanted = chosen };
	const char *label = strcmp(chosen, "default") ? chosen : DEFAULT_LABEL;
	bool busy;

	list(&listing);
	if (!listing.matches)
		print_row(&listing, chosen,
			  say("%s%s", label, probe(config, role, chosen, &busy) ? " (missing)" : "")
				  .text,
			  false);
}

/* The settings, with the devices of the helper if there is one that has any. Else @pid is 0. */
static enum cli_status load_devices(const struct cli_args *args, struct config *config, int *pid)
{
	struct control_report helper;
	enum cli_status status = config_load(config, &cli_devices, &(struct cli_args){ 0 });

	if (!status && (args->option[CLIENT_OPTION_CARD] || args->option[CLIENT_OPTION_PID]))
		status = client_find(args, &helper);
	else if (!status)
		status = client_look(args, &helper);
	if (status)
		return status;
	*pid = helper.card == CONTROL_LINE_PIPE ? 0 : helper.pid;
	if (*pid)
		memcpy(config->devices, helper.devices, sizeof(config->devices));
	return CLI_DONE;
}

static enum cli_status devices(const struct cli_args *args)
{
	struct config config;
	enum cli_status status;
	int pid;

	pcm_init();
	if (!args->option[DEVICES_OPTION_TABS]) {
		print_devices("Microphones, for --mic:", STREAM_MIC);
		print_devices("\nSpeakers, for --speaker:", STREAM_SPEAKER);
		return CLI_DONE;
	}
	status = load_devices(args, &config, &pid);
	for (enum stream_role role = STREAM_MIC; !status && role <= STREAM_SPEAKER; role++)
		print_rows(&config, role);
	return status;
}

static void match_label(struct listing *listing, const char *name, const char *label, bool busy)
{
	(void)busy;
	if (strcasecmp(label, listing->wanted) != 0)
		return;
	snprintf(listing->match, sizeof(listing->match), "%s", name);
	listing->matches++;
}

/* Puts the device that @wanted stands for into @config, if it can be used. */
static enum cli_status resolve(struct config *config, enum stream_role role, const char *wanted)
{
	struct listing listing = { config, role, match_label, .once_each = true, .wanted = wanted };
	const char *name = strcasecmp(wanted, "none") ? wanted : "null";
	bool busy;
	int err;

	if (strlen(name) >= CONTROL_NAME_SIZE || !text_is_printable(name))
		return cli_wrong_call("that is no device's name; 'dov devices' lists them");
	err = probe(config, role, name, &busy);
	if (err)
		list(&listing);
	if (listing.matches > 1)
		return cli_fail(
			"several devices are called '%s'; give the first column of 'dov devices'",
			wanted);
	if (err && !listing.matches)
		return cli_fail("%s", words_device_error("use", role, name, err).text);
	snprintf(config->devices[role], CONTROL_NAME_SIZE, "%s", err ? listing.match : name);
	return CLI_DONE;
}

static enum cli_status adopt(const struct config *config, enum stream_role role, int pid)
{
	struct control_order order = { .request = role == STREAM_MIC ? CONTROL_USE_MIC :
								       CONTROL_USE_SPEAKER };
	struct control_report report = { 0 };
	enum cli_status status = config_save_device(role, config->devices[role]);

	memcpy(order.device, config->devices[role], sizeof(order.device));
	if (!status && pid)
		status = client_send(pid, &order, &report);
	if (!status && report.refusal)
		return cli_fail("%s", words_refusal(&order, &report).text);
	if (!status)
		log_note("the %s is now %s", words_role(role), order.device);
	return status;
}

static enum cli_status use(const struct cli_args *args)
{
	const char *const wanted[] = { [STREAM_MIC] = args->option[USE_OPTION_MIC],
				       [STREAM_SPEAKER] = args->option[USE_OPTION_SPEAKER] };
	struct config config;
	enum cli_status status;
	int pid;

	if (!wanted[STREAM_MIC] && !wanted[STREAM_SPEAKER])
		return cli_wrong_call("use needs --mic or --speaker; 'dov devices' lists them");
	pcm_init();
	status = load_devices(args, &config, &pid);
	for (enum stream_role role = STREAM_MIC; !status && role <= STREAM_SPEAKER; role++)
		if (wanted[role])
			status = resolve(&config, role, wanted[role]);
	for (enum stream_role role = STREAM_MIC; !status && role <= STREAM_SPEAKER; role++)
		if (wanted[role])
			status = adopt(&config, role, pid);
	return status;
}

const struct cli_command cli_devices = {
	.name = "devices",
	.summary = "List the microphones and speakers",
	.details =
		"The first column is the name for 'dov use' and the settings file. On a desktop,\n"
		"prefer default, pipewire:NODE=... and pulse:..., which other programs can share.",
	.options = {
		CLIENT_OPTIONS,
		[DEVICES_OPTION_TABS] = { .name = "tabs", .help = "for programs: each device once, and which are chosen" },
	},
	.run = devices,
};

const struct cli_command cli_use = {
	.name = "use",
	.summary = "Choose the microphone and the speaker",
	.details = "PCM is a name or a description that 'dov devices' lists. The choice applies at\n"
		   "once, also in a call, and is kept in the settings.",
	.options = {
		CLIENT_OPTIONS,
		[USE_OPTION_MIC] = { .name = "mic", .value = "PCM", .help = "the real microphone" },
		[USE_OPTION_SPEAKER] = { .name = "speaker", .value = "PCM", .help = "the real speaker" },
	},
	.run = use,
};
