// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>
#include <sys/utsname.h>

#include "helper/device_words.h"
#include "sound/card.h"
#include "sound/module.h"

const char *words_role(enum stream_role role)
{
	static const char *const names[] = { "microphone", "speaker", "line's input",
					     "line's output" };

	return names[role];
}

static bool lacks_node_key(const char *name)
{
	return !strncmp(name, "pipewire:", strlen("pipewire:")) && !strpbrk(name, "=,");
}

struct words words_device_error(const char *command, enum stream_role role, const char *name,
				int err)
{
	static const char *const flags[] = { "--mic", "--speaker", "--line", "--line" };
	const char *cause = strerror(-err), *step = "plug it in";

	if (err == SOUND_OWN_CARD) {
		cause = "it is dov's own card, Secure";
		step = "plug in a real one";
	} else if (err == SOUND_THE_LINE) {
		cause = "it is the line, on which speech would not be encrypted";
		step = "plug in another";
	} else if (err == SOUND_MONITOR) {
		cause = "it is a speaker's monitor, so all that the computer plays would be sent";
		step = "plug in a real one";
	} else if (err == SOUND_MOVED) {
		cause = "the sound server puts its stream on another device";
		step = "move that stream back";
	} else if (lacks_node_key(name)) {
		cause = "PipeWire's plugin takes that for the name of a server";
		step = "write pipewire:NODE=name";
	} else if (err == -EBUSY) {
		cause = "another program has it";
		step = "close that program";
	} else if (err == -EACCES) {
		step = "join the group 'audio'";
	} else if (err == -ECONNREFUSED || err == -EHOSTDOWN) {
		cause = "the sound server is not running";
		step = "start it";
	} else if (err == -ETIMEDOUT || err == -EPIPE) {
		cause = "it has stopped moving sound";
	} else if (err == -ENOENT || err == -ENODEV) {
		cause = "there is no such device";
	}
	return say("cannot use the %s '%s': %s; %s, or give 'dov %s %s' another from 'dov devices'",
		   words_role(role), name, cause, step, command, flags[role]);
}

static struct words why_the_card_is_missing(void)
{
	struct utsname system;

	switch (module_state()) {
	case MODULE_LOADED:
		return say(
			"the module has no such card; choose another with --card, or load it again with enable=1,1");
	case MODULE_NOT_BUILT:
		uname(&system);
		return say(
			"the module is not loaded, and not built for the running kernel; reboot if a newer one is installed, or else run 'sudo apt install linux-headers-%s' and 'sudo modprobe snd-dov'",
			system.release);
	case MODULE_NEEDS_KEY:
		return say(
			"the module is not loaded, and Secure Boot is on; if 'sudo modprobe snd-dov' says that a key was rejected, run 'sudo mokutil --import /var/lib/dkms/mok.pub', reboot, and choose 'Enroll MOK'");
	default:
		return say(
			"the module is not loaded; run 'sudo modprobe snd-dov', or do without by 'dov run --line'");
	}
}

struct words words_stream_error(const struct control_report *report, enum stream_role role)
{
	if (report->card >= 0 && stream_is_line(role))
		return report->errors[role] == -ENODEV ?
			       say("card %d has gone, or has not come yet: %s", report->card,
				   why_the_card_is_missing().text) :
			       words_card_error(report->card, report->errors[role]);
	return words_device_error(stream_is_line(role) ? "run" : "use", role, report->devices[role],
				  report->errors[role]);
}

struct words words_card_error(int card, int err)
{
	struct words path = say(CARD_PATH, card);
	const char *why = strerror(-err);

	if (err == -ENOENT || err == -ENODEV)
		return say("cannot open %s: %s", path.text, why_the_card_is_missing().text);
	if (err == -EBUSY)
		why = "it is busy, since another helper has it; if that is another user's, wait for their call to end, and else see 'dov status'";
	else if (err == -EACCES)
		why = "permission denied; install dov's udev rules, and log in at this computer's own screen";
	else if (err == -EPROTO)
		why = "the loaded module is of another version of dov; reboot, or unload it and load it again";
	return say("cannot open %s: %s", path.text, why);
}

struct words words_of_warning(enum warning warning, const char *subject)
{
	struct warnings warnings = { 0 };

	warnings_set(&warnings, warning, true, subject);
	return words_warning(&warnings, warning);
}

struct words words_substitute(enum stream_role role, const struct route *route)
{
	return words_of_warning(role == STREAM_MIC ? NOTICE_OTHER_MIC : NOTICE_OTHER_SPEAKER,
				route->label);
}

struct words words_silent(enum stream_role role)
{
	return words_of_warning(role == STREAM_MIC ? WARNING_MIC_MUTED : WARNING_SPEAKER_MUTED,
				NULL);
}
