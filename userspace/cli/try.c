// SPDX-License-Identifier: GPL-2.0-or-later
/* Records the microphone, carries that through a call between two engines, and plays the result. */
#include <errno.h>

#include "base/clock.h"
#include "call/call.h"
#include "cli/config.h"
#include "helper/device_words.h"
#include "sound/pcm.h"
#include "sound/pcm_names.h"
#include "voice/level.h"
#include "voice/locked.h"

#define BLOCK CALL_BLOCK(CALL_VOICE_RATE)
#define BLOCKS_PER_SECOND (1000 / CALL_BLOCK_MS)
#define DEFAULT_SECONDS 5
#define MAX_SECONDS 60
/* For the delay of the slowest mode, and then for that of the speaker. */
#define TAIL_SECONDS 1
#define MAX_SECONDS_TO_CONNECT 30
/* Delay does no harm here. */
#define MARGIN (150 * NS_PER_MS)
/* There is no line by which to choose, so auto stands for what an Internet call gets. */
#define USUAL_MODE MODE_9600

enum {
	OPTION_SECONDS
};

enum {
	NEAR,
	FAR,
	ENDS
};

struct rehearsal {
	struct call *calls[ENDS];
	int16_t sent[ENDS][CALL_BLOCK(LINE_MAX_RATE)];
};

/* Replaces a block of the near end's microphone with one of the far end's speaker. */
static void step(struct rehearsal *rehearsal, int16_t *block)
{
	static const int16_t silence[BLOCK];
	int16_t near_speaker[BLOCK];

	call_process(rehearsal->calls[NEAR], block, rehearsal->sent[FAR], near_speaker,
		     rehearsal->sent[NEAR]);
	call_process(rehearsal->calls[FAR], silence, rehearsal->sent[NEAR], block,
		     rehearsal->sent[FAR]);
}

/* Runs until the far end has had the mode for two seconds, by which time its tone has ended. */
static bool connect_ends(struct rehearsal *rehearsal, int mode)
{
	int settled = 0;

	for (int i = 0; i < MAX_SECONDS_TO_CONNECT * BLOCKS_PER_SECOND; i++) {
		int16_t block[BLOCK] = { 0 };
		struct call_status far;

		step(rehearsal, block);
		call_get_status(rehearsal->calls[FAR], &far);
		settled = far.state == CALL_SECURE && far.rx_mode == mode ? settled + 1 : 0;
		if (settled == 2 * BLOCKS_PER_SECOND)
			return true;
	}
	return false;
}

/* Its key is made for the occasion, so the person's identity is neither read nor created. */
static struct call *start_end(const struct config *config)
{
	struct key identity;
	struct call *call;

	random_system(NULL, &identity, sizeof(identity));
	call = call_create(&(struct call_config){
		.mode = config->mode,
		.voice_rate = CALL_VOICE_RATE,
		.identity = &identity,
		.echo_cancel = config->echo_cancel,
		.denoise = config->denoise,
		.gain_control = config->gain_control,
		.silence_every = config->silence_every,
	});
	secret_wipe(&identity, sizeof(identity));
	if (!call)
		return NULL;
	call_set_line_rates(call, LINE_MAX_RATE, LINE_MAX_RATE);
	call_set_running(call, true);
	/* Or the clean-up would take the silence before the recording for the room's noise. */
	call_mute(call, true);
	return call;
}

static enum cli_status carry(const struct config *config, int16_t *sound, size_t count)
{
	struct rehearsal rehearsal = { .calls = { start_end(config), start_end(config) } };
	enum cli_status status = CLI_DONE;

	if (!rehearsal.calls[NEAR] || !rehearsal.calls[FAR]) {
		status = cli_fail("out of memory");
	} else if (!connect_ends(&rehearsal, config->mode)) {
		status = cli_fail("the call in mode %s did not connect, which is a fault in dov",
				  mode_get(config->mode)->name);
	} else {
		call_mute(rehearsal.calls[NEAR], false);
		for (size_t at = 0; at < count; at += BLOCK)
			step(&rehearsal, sound + at);
	}
	call_destroy(rehearsal.calls[NEAR]);
	call_destroy(rehearsal.calls[FAR]);
	return status;
}

static enum cli_status fail_device(const struct config *config, enum stream_role role, int err)
{
	return cli_fail("%s", words_device_error("try", role, config->devices[role], err).text);
}

/* Records or plays. @prompt is said once the device runs. */
static enum cli_status stream(const struct config *config, enum stream_role role, int16_t *sound,
			      size_t count, struct words prompt)
{
	const struct pcm_config wanted = { .device = config_route(config, role), .margin = MARGIN };
	struct route route = { 0 };
	struct pcm *pcm;
	int err = route_find(&route, &wanted.device);
	int64_t due;

	if (!err)
		err = pcm_open(&pcm, &wanted, &route);
	if (err)
		return fail_device(config, role, err);
	due = clock_now();
	log_note("%s", prompt.text);
	for (size_t at = 0; at < count && !err; at += BLOCK) {
		due += CALL_BLOCK_MS * NS_PER_MS;
		if (pcm_has_clock(pcm))
			clock_sleep_until(due);
		err = role == STREAM_MIC ? pcm_read(pcm, sound + at, due) :
					   pcm_write(pcm, sound + at, due);
		if (err == -EPIPE) {
			err = pcm_restart(pcm);
			due = clock_now();
		}
	}
	pcm_close(pcm);
	return err ? fail_device(config, role, err) : CLI_DONE;
}

static enum cli_status judge(const struct config *config, const int16_t *sound, size_t count)
{
	const struct level level = level_judge(sound, count, CALL_VOICE_RATE);

	switch (level.verdict) {
	case LEVEL_SILENT:
		return cli_fail("the microphone '%s' is silent; unmute it, or choose another",
				config->devices[STREAM_MIC]);
	case LEVEL_QUIET:
		log_warn("the microphone is too quiet (%d dBFS); turn it up, or speak closer to it",
			 level.dbfs);
		break;
	case LEVEL_CLIPPED:
		log_warn("the microphone is clipped; turn it down, or speak further from it");
		break;
	default:
		log_note("the microphone's level is good (%d dBFS)", level.dbfs);
	}
	return CLI_DONE;
}

static enum cli_status rehearse(const struct config *config, int seconds)
{
	const size_t said = (size_t)seconds * CALL_VOICE_RATE;
	const size_t heard = said + (size_t)TAIL_SECONDS * CALL_VOICE_RATE;
	int16_t *sound = locked_alloc(heard * sizeof(*sound));
	enum cli_status status;

	if (!sound)
		return cli_fail("out of memory");
	status = stream(config, STREAM_MIC, sound, said, say("speak now, for %d s", seconds));
	if (!status)
		status = judge(config, sound, said);
	if (!status)
		status = carry(config, sound, heard);
	if (!status)
		status = stream(config, STREAM_SPEAKER, sound, heard,
				say("playing what the far end would hear in mode %s",
				    words_mode(config->mode).text));
	locked_free(sound, heard * sizeof(*sound));
	return status;
}

static enum cli_status run_try(const struct cli_args *args)
{
	const char *length = args->option[OPTION_SECONDS];
	int seconds = DEFAULT_SECONDS;
	struct config config;
	enum cli_status status = config_load(&config, &cli_try, args);

	if (status)
		return status;
	if (length && !cli_parse_number("--seconds", length, 1, MAX_SECONDS, &seconds))
		return CLI_WRONG_CALL;
	if (config.mode == CALL_MODE_AUTO)
		config.mode = USUAL_MODE;
	pcm_init();
	/* Both, before the person has spoken in vain. */
	for (enum stream_role role = STREAM_MIC; role <= STREAM_SPEAKER; role++) {
		const struct route_request request = config_route(&config, role);
		struct route route = { 0 };
		int err = pcm_probe(&route, &request);

		if (err)
			return fail_device(&config, role, err);
		if (route.passed_over)
			log_note("%s", words_substitute(role, &route).text);
		if (route.silent)
			log_warn("%s", words_silent(role).text);
	}
	return rehearse(&config, seconds);
}

const struct cli_command cli_try = {
	.name = "try",
	.summary = "Speak, and hear what the far end would hear",
	.details = "It uses your settings, and needs no module, helper or second person. It says\n"
		   "if the microphone is silent, clipped or too quiet.",
	.options = {
		[OPTION_SECONDS] = { .name = "seconds", .value = "N", .help = "how long to record: 1 to 60, and 5 by default" },
		{ .name = "mode", .value = "MODE", .help = "such as 16000, 3200 or 700; auto stands for 9600" },
		{ .name = "mic", .value = "PCM", .help = "the real microphone" },
		{ .name = "speaker", .value = "PCM", .help = "the real speaker" },
		{ .name = "denoise", .help = "suppress steady noise", .negatable = true },
		{ .name = "gain-control", .help = "bring speech to a steady level", .negatable = true },
	},
	.run = run_try,
};
