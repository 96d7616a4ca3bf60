// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/clock.h"
#include "base/util.h"
#include "helper/bypass.h"

/* A program opens and closes its two streams one after the other, and may play a last tone. */
#define ONE_STREAM_FOR (3500 * NS_PER_MS)
/* It may also try the default microphone before it takes the one that was chosen. */
#define RECORDED_FOR NS_PER_S
#define SERVER_AGREES_WITHIN (200 * NS_PER_MS)
/* A server takes the streams off a device before it removes the device. */
#define VANISHES_WITHIN (2 * NS_PER_S)
/*
 * A program that has left the card and turns to a real microphone within this may be in its call.
 */
#define CALLERS_KEPT_FOR (8 * NS_PER_S)

static const int64_t patience[BYPASS_WARNINGS] = {
	[WARNING_MIC_OFF_CARD] = ONE_STREAM_FOR,
	[WARNING_SPEAKER_OFF_CARD] = ONE_STREAM_FOR,
	[WARNING_MIC_RECORDED] = RECORDED_FOR,
	[WARNING_SPEAKER_RECORDED] = RECORDED_FOR,
};

/*
 * A server keeps a stream of the card running for a level meter, and for seconds after its clients.
 * Its word that it has taken or left the stream comes a moment before or after the card's.
 */
static bool is_used(const struct usage_stream *stream, bool running, int64_t *direct_from,
		    int64_t now)
{
	if (!running || stream->held)
		*direct_from = 0;
	else if (!*direct_from)
		*direct_from = now + (stream->listed ? SERVER_AGREES_WITHIN : 0);
	return stream->used || (*direct_from && now >= *direct_from);
}

static const struct usage_program *first_of(const struct usage_programs *set)
{
	return set->count ? set->programs : NULL;
}

static const struct usage_program *caller_among(const struct bypass *bypass,
						const struct usage_programs *set)
{
	for (size_t i = 0; i < set->count; i++)
		if (usage_has_program(&bypass->callers, &set->programs[i]))
			return &set->programs[i];
	return NULL;
}

/* A stream that is being moved is on no device for a moment, so a caller is not dropped at once. */
static void follow_callers(struct bypass *bypass, const struct usage *usage, bool forget)
{
	struct usage_programs callers = usage->callers;

	for (size_t i = 0; i < usage->mic_recorders.count; i++)
		if (usage_has_program(&bypass->callers, &usage->mic_recorders.programs[i]))
			usage_add_program(&callers, &usage->mic_recorders.programs[i]);
	for (size_t i = 0; !forget && i < bypass->callers.count; i++)
		usage_add_program(&callers, &bypass->callers.programs[i]);
	bypass->callers = callers;
}

static void follow_card(struct bypass *bypass, const struct bypass_streams *streams,
			const struct usage *usage, bool used_lately)
{
	bool missing;

	if (usage->callers.count) {
		bypass->had_playback |= usage->playback.listed;
		bypass->had_capture |= usage->capture.listed;
	}
	missing = streams->card_gone || (bypass->had_playback && !usage->playback.listed) ||
		  (bypass->had_capture && !usage->capture.listed);
	bypass->vanished = missing && (bypass->vanished || used_lately);
	if (!bypass->vanished && !used_lately)
		bypass->had_playback = bypass->had_capture = false;
}

static void look_again(struct bypass *bypass, int64_t when, int64_t now)
{
	if (when > now)
		bypass->next = MIN(bypass->next, when);
}

static void suspect(struct bypass *bypass, enum warning warning, bool suspected,
		    const struct usage_program *program, int64_t now)
{
	const uint32_t bit = WARNING_BIT(warning);
	int64_t due;

	if (!(bypass->suspected & bit))
		bypass->since[warning] = now;
	bypass->suspected = suspected ? bypass->suspected | bit : bypass->suspected & ~bit;
	due = bypass->since[warning] + patience[warning];
	warnings_set(&bypass->warnings, warning, suspected && now >= due,
		     program ? program->name : NULL);
	if (suspected)
		look_again(bypass, due, now);
}

/* Once the card is out of use, only those who used it can still be in the call. */
static void suspect_recorders(struct bypass *bypass, enum warning warning,
			      const struct usage_programs *recorders, int64_t now)
{
	const struct usage_program *recorder = caller_among(bypass, recorders);

	if (!recorder && bypass->in_use)
		recorder = first_of(recorders);
	suspect(bypass, warning, recorder, recorder, now);
}

int64_t bypass_update(struct bypass *bypass, const struct bypass_streams *streams,
		      const struct usage *usage, int64_t now)
{
	static const struct usage no_server;
	const struct usage *known = usage ? usage : &no_server;
	const bool playing = is_used(&known->playback, streams->playing, &bypass->plays_from, now);
	const bool recording =
		is_used(&known->capture, streams->recording, &bypass->records_from, now);
	const bool was_in_use = bypass->in_use;
	const struct usage_program *caller = first_of(&known->callers);
	int64_t unused_for;

	bypass->in_use = playing || recording || streams->talking;
	if (bypass->in_use || was_in_use)
		bypass->used_until = now;
	unused_for = bypass->used_until ? now - bypass->used_until : BYPASS_NEVER;
	/* A call that begins on the card itself has no need of the server's devices. */
	if (!was_in_use && (playing || recording) && !caller && !bypass->callers.count)
		bypass->had_playback = bypass->had_capture = false;
	follow_card(bypass, streams, known, unused_for < VANISHES_WITHIN);
	follow_callers(bypass, known, unused_for >= CALLERS_KEPT_FOR);

	bypass->next = BYPASS_NEVER;
	look_again(bypass, bypass->plays_from, now);
	look_again(bypass, bypass->records_from, now);
	suspect(bypass, WARNING_CARD_GONE, bypass->vanished, NULL, now);
	suspect(bypass, WARNING_MIC_OFF_CARD, playing && !recording, caller, now);
	suspect(bypass, WARNING_SPEAKER_OFF_CARD, recording && !playing, caller, now);
	suspect_recorders(bypass, WARNING_MIC_RECORDED, &known->mic_recorders, now);
	suspect_recorders(bypass, WARNING_SPEAKER_RECORDED, &known->speaker_recorders, now);
	return bypass->next;
}

bool bypass_needs_server(const struct bypass *bypass, const struct bypass_streams *streams)
{
	return streams->in_call || bypass->callers.count || bypass->had_playback ||
	       bypass->had_capture;
}
