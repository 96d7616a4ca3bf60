// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "control/caller_words.h"
#include "control/json.h"
#include "helper/announce.h"
#include "helper/device_words.h"
#include "helper/log.h"

/* Ringing raises these too, so they go on the desktop only with the alarm. */
#define LIKE_RINGING                                                             \
	(WARNING_BIT(WARNING_MIC_OFF_CARD) | WARNING_BIT(WARNING_MIC_RECORDED) | \
	 WARNING_BIT(WARNING_SPEAKER_RECORDED))

static void announce_state(struct announcer *announcer, const struct control_report *report)
{
	const struct call_status *status = &report->status;
	const bool has_button = (status->state == CALL_SECURE && !status->checked) ||
				caller_is_offered_clear(report);
	bool changed = report->events & CALL_EVENT_PEER_CHANGED;
	struct notification note = {
		.title = announcer->has_display ? caller_headline(status) : words_headline(status),
		.body = announcer->has_display ? caller_brief(report) : words_advice(report),
		.urgent = changed || status->state == CALL_CLEAR ||
			  status->mic == CALL_MIC_PEER_CHANGED,
		.of_state = true,
	};

	if (changed) {
		static const struct notification warning = {
			.title = { "the peer has changed" },
			.body = { "This is not the key that you last talked to. Compare the digits again." },
			.urgent = true,
		};

		log_warn("%s. %s", warning.title.text, warning.body.text);
		notifier_show(announcer->notifier, &warning);
	}
	log_note("%s", words_state(report).text);
	if (announcer->has_display && has_button && !note.urgent && !announcer->state_stays)
		return;
	announcer->state_stays = note.urgent;
	notifier_show(announcer->notifier, &note);
}

static void announce_warning(struct announcer *announcer, const struct warnings *warnings,
			     enum warning warning)
{
	const struct warnings *last = &announcer->last.warnings;
	const uint32_t bit = WARNING_BIT(warning);
	const char *subject = warnings->subjects[warning], *before = last->subjects[warning];
	/* A list of programs that has only lost one is no news. */
	const bool same = bit & WARNINGS_OF_SILENCING && strchr(before, ',') ?
				  strstr(before, subject) != NULL :
				  !strcmp(before, subject);
	const bool fresh = !(last->raised & bit) || !same;
	const struct words words = words_warning(warnings, warning);
	const struct notification note = {
		.title = say(warning_is_notice(warning) ? "note" : "warning"),
		.body = announcer->has_display ? caller_warning(warnings, warning) : words,
		.urgent = warnings->urgent & bit,
	};

	if (fresh && warning_is_notice(warning))
		log_note("%s", words.text);
	else if (fresh)
		log_warn("%s", words.text);
	if (note.urgent ? !(last->urgent & bit) : fresh && !(bit & LIKE_RINGING))
		notifier_show(announcer->notifier, &note);
}

static void announce_warnings(struct announcer *announcer, const struct warnings *warnings)
{
	for (int warning = 0; warning < WARNINGS; warning++)
		if (warnings->raised & WARNING_BIT(warning))
			announce_warning(announcer, warnings, warning);
	if (!(warnings->raised & WARNINGS_PROPER) &&
	    announcer->last.warnings.raised & WARNINGS_PROPER)
		log_note("no warning holds any more");
}

/* Only once they have held for a while, since auto takes several steps in a row. */
static void announce_modes(struct announcer *announcer, const struct control_report *report)
{
	const struct call_status *status = &report->status;

	announcer->modes_changed |= (report->events & CALL_EVENT_MODE) != 0;
	if (!announcer->modes_changed || report->events || announcer->last.events)
		return;
	announcer->modes_changed = false;
	if (status->rx_mode != CALL_NO_MODE)
		log_note("sending %s, receiving %s", words_mode(status->tx_mode).text,
			 words_mode(status->rx_mode).text);
}

static void announce_device(struct announcer *announcer, const struct control_report *report,
			    enum stream_role role)
{
	struct notification note = { .title = { "" } };

	if (report->errors[role]) {
		snprintf(note.title.text, sizeof(note.title.text), "no %s", words_role(role));
		note.body = words_stream_error(report, role);
		log_warn("%s", note.body.text);
		if (announcer->has_display)
			note.body = caller_missing(report, role);
	} else if (report->status.state != CALL_IDLE) {
		snprintf(note.title.text, sizeof(note.title.text), "the %s works again",
			 words_role(role));
		log_note("%s", note.title.text);
	} else {
		return;
	}
	notifier_show(announcer->notifier, &note);
}

/* A trouble may come and go, so each is put on the desktop once in a call. */
static void announce_trouble(struct announcer *announcer, const struct control_report *report)
{
	const struct call_line *line = &report->status.line;
	const unsigned int troubles =
		(line->rx_trouble ? 1U << line->rx_trouble : 0) |
		(line->tx_trouble ? 1U << LINE_TROUBLES << line->tx_trouble : 0);

	if (troubles & ~announcer->troubles_told)
		announce_state(announcer, report);
	else
		log_note("%s", words_state(report).text);
	announcer->troubles_told |= troubles;
}

static struct words advice_but_trouble(const struct control_report *report)
{
	struct control_report untroubled = *report;

	untroubled.status.line.rx_trouble = untroubled.status.line.tx_trouble = TROUBLE_NONE;
	untroubled.status.line.near_muted = false;
	return words_advice(&untroubled);
}

void announce(struct announcer *announcer, const struct control_report *report)
{
	const struct call_status *status = &report->status;
	const struct control_report *last = &announcer->last;
	bool news = report->events &
			    ~(CALL_EVENT_MODE | CALL_EVENT_TROUBLE | CALL_EVENT_POST_QUANTUM) ||
		    status->muted != last->status.muted ||
		    strcmp(status->peer, last->status.peer) != 0 ||
		    strcmp(advice_but_trouble(report).text, advice_but_trouble(last).text) != 0;

	if (announcer->json) {
		if (news || report->events ||
		    memcmp(&report->warnings, &last->warnings, sizeof(last->warnings)) != 0)
			json_print_report(stderr, report);
	} else {
		if (news)
			announce_state(announcer, report);
		else if (report->events & CALL_EVENT_TROUBLE)
			announce_trouble(announcer, report);
		if (report->events & CALL_EVENT_POST_QUANTUM && status->post_quantum)
			log_note("%s", words_post_quantum(status->post_quantum));
		if (status->state == CALL_IDLE)
			announcer->troubles_told = 0;
		announce_warnings(announcer, &report->warnings);
		announce_modes(announcer, report);
		for (int role = 0; role < STREAM_ROLES; role++)
			if (report->errors[role] != last->errors[role])
				announce_device(announcer, report, role);
	}
	announcer->last = *report;
}
