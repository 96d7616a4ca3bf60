// SPDX-License-Identifier: GPL-2.0-or-later
#include <unistd.h>

#include "helper/peers_file.h"
#include "helper/secrets_cache.h"
#include "helper/state.h"

/* Ringing looks much like a call that goes round the card, so the alarm waits for a dov. */
static void update_warnings(struct helper *helper)
{
	const struct call_status *status = &helper->report.status;
	struct warnings *warnings = &helper->report.warnings;

	helper->news |= warnings_set(warnings, WARNING_GRINDING, status->grinding, NULL);
	helper->news |=
		warnings_set(warnings, WARNING_NEEDLESSLY_CLEAR, status->needlessly_clear, NULL);
	helper->news |= warnings_set(warnings, WARNING_ML_KEM_GONE,
				     status->secret == CALL_SECRET_UNOFFERED, NULL);
	helper->news |= warnings_set(warnings, NOTICE_OTHER_SECRET,
				     status->secret == CALL_SECRET_MISMATCHED, NULL);
	if (status->dov_heard && warnings->urgent != (warnings->raised & WARNINGS_GRAVE)) {
		warnings->urgent = warnings->raised & WARNINGS_GRAVE;
		helper->news = true;
		call_sound_alarm(helper->call);
	}
}

void state_update_report(struct helper *helper, enum occasion occasion)
{
	struct control_report *report = &helper->report;
	struct queued_report queued;

	report->events |= call_take_events(helper->call);
	call_get_status(helper->call, &report->status);
	update_warnings(helper);
	if (report->status.state == CALL_IDLE)
		report->late_steps = 0;
	if (report->events || helper->news)
		occasion = ANYWAY;
	if (occasion == IF_NEWS)
		return;
	queued = (struct queued_report){ .pulse = occasion == PULSE, .report = *report };
	helper->news = write(helper->queue[1], &queued, sizeof(queued)) < 0;
	if (!helper->news)
		report->events = 0;
}

bool state_load_peers(struct helper *helper)
{
	struct peers_file file;
	bool loaded = peers_file_open(&file);
	struct peers old;

	secrets_cache_load(helper->secrets, &file.peers);
	pthread_mutex_lock(&helper->lock);
	old = helper->peers;
	helper->peers = file.peers;
	call_peers_changed(helper->call);
	pthread_mutex_unlock(&helper->lock);
	file.peers = old;
	peers_file_close(&file);
	secrets_cache_save(helper->secrets);
	return loaded;
}
