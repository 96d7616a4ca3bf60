// SPDX-License-Identifier: GPL-2.0-or-later
/* What either end of the control socket may be sent. */
#include <string.h>

#include "base/text.h"
#include "control/control.h"
#include "fuzz/fuzz.h"

static void check_mode(int mode)
{
	assert(mode == CALL_NO_MODE || mode_find(mode_get(mode)->name) == mode);
}

/* Uses the report as a command would. UBSan checks each bool that is read. */
static void check_report(const struct control_report *report)
{
	const struct call_status *status = &report->status;
	const struct call_line *line = &status->line;

	assert(report->refusal <= 0);
	assert(*call_state_name(status->state));
	assert(strlen(status->sas) <= CALL_DIGITS && text_is_printable(status->sas));
	assert(strlen(status->peer) < PEER_NAME_SIZE && text_is_printable(status->peer));
	assert(status->muted + line->carrier + line->clipped + line->gated + line->echoed <= 5);
	check_mode(status->tx_mode);
	check_mode(status->rx_mode);
	for (int role = 0; role < STREAM_ROLES; role++)
		assert(strlen(report->devices[role]) < CONTROL_NAME_SIZE);
}

bool fuzz_one(struct input *input)
{
	int request = control_parse_request(input->bytes, input->size);
	struct control_report report;

	assert(request < CONTROL_REQUESTS);
	if (control_parse_report(&report, input->bytes, input->size))
		return request >= 0;
	assert(request < 0);
	check_report(&report);
	return true;
}

void fuzz_make_seeds(void)
{
	static const uint8_t request[] = { CONTROL_VERSION, CONTROL_MUTE };
	static const struct control_report report = {
		.version = CONTROL_VERSION,
		.devices = { "default" },
		.status = { .state = CALL_SECURE, .sas = "123456", .peer = "büro" },
	};

	fuzz_seed(request, sizeof(request));
	fuzz_seed(&report, sizeof(report));
}
