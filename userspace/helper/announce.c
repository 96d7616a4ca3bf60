// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/call.h"
#include "helper/announce.h"
#include "helper/device_words.h"
#include "helper/log.h"

static void announce_state(struct announcer *announcer, const struct control_report *report)
{
	const struct call_status *status = &report->status;
	bool changed = report->events & CALL_EVENT_PEER_CHANGED;
	struct notification note = {
		.title = words_headline(status),
		.body = words_advice(status),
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
	log_note("%s", words_state(status).text);
	notifier_show(announcer->notifier, &note);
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
	} else if (report->status.state != CALL_IDLE) {
		snprintf(note.title.text, sizeof(note.title.text), "the %s works again",
			 words_role(role));
		log_note("%s", note.title.text);
	} else {
		return;
	}
	notifier_show(announcer->notifier, &note);
}

void announce(struct announcer *announcer, const struct control_report *report)
{
	const struct call_status *status = &report->status;
	const struct control_report *last = &announcer->last;
	bool news = report->events & ~CALL_EVENT_MODE || status->muted != last->status.muted ||
		    strcmp(status->peer, last->status.peer) != 0;

	if (announcer->json) {
		if (news || report->events)
			words_print_json(stderr, report);
	} else {
		if (news)
			announce_state(announcer, report);
		announce_modes(announcer, report);
		for (int role = 0; role < STREAM_ROLES; role++)
			if (report->errors[role] != last->errors[role])
				announce_device(announcer, report, role);
	}
	announcer->last = *report;
}
