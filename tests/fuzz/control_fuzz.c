// SPDX-License-Identifier: GPL-2.0-or-later
/* What either end of the control socket may be sent. */
#include <string.h>

#include "base/text.h"
#include "control/words.h"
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
	assert(text_is_printable(words_state(report).text));
	for (int warning = 0; warning < WARNINGS; warning++)
		assert(text_is_printable(words_warning(&report->warnings, warning).text));
	check_mode(status->tx_mode);
	check_mode(status->rx_mode);
	for (int role = 0; role < STREAM_ROLES; role++)
		assert(strlen(report->devices[role]) < CONTROL_NAME_SIZE);
}

bool fuzz_one(struct input *input)
{
	struct control_report report;
	struct control_order order;

	if (!control_parse_order(&order, input->bytes, input->size)) {
		assert(order.request < CONTROL_REQUESTS && strlen(order.digits) <= CALL_DIGITS);
		assert(strlen(order.name) < PEER_NAME_SIZE && text_is_printable(order.name));
		return true;
	}
	if (control_parse_report(&report, input->bytes, input->size))
		return false;
	check_report(&report);
	return true;
}

void fuzz_make_seeds(void)
{
	static const struct control_order order = { CONTROL_VERSION, CONTROL_TRUST, "123456", "bo",
						    "default" };
	static const struct control_report report = {
		.version = CONTROL_VERSION,
		.devices = { "default" },
		.warnings = { .raised = WARNING_BIT(WARNING_CARD_GONE), .subjects = { "a\\b" } },
		.status = { .state = CALL_SECURE, .sas = "123456", .peer = "büro" },
	};

	fuzz_seed(&order, sizeof(order));
	fuzz_seed(&report, sizeof(report));
}
