// SPDX-License-Identifier: GPL-2.0-or-later
/* allow: lets a program that the helper would silence record until the call ends. */
#include <string.h>

#include "base/text.h"
#include "cli/client.h"
#include "control/words.h"

static enum cli_status allow(const struct cli_args *args)
{
	const char *program = args->operand[0] ? args->operand[0] : "";
	struct control_order order = { .request = CONTROL_ALLOW };
	struct control_report report;
	enum cli_status status;

	if (strlen(program) >= sizeof(order.name) || !text_is_printable(program))
		return cli_wrong_call(
			"that is no program's name; give it as 'dov status' shows it, or give none");
	status = client_find(args, &report);
	if (status)
		return status;
	if (!*program && !(report.warnings.raised & WARNING_BIT(WARNING_RECORDER_SILENCED)))
		return cli_fail(
			"no other program is being silenced; to allow one ahead, give its name");
	snprintf(order.name, sizeof(order.name), "%s",
		 *program ? program : report.warnings.subjects[WARNING_RECORDER_SILENCED]);
	status = client_send(report.pid, &order, &report);
	if (status)
		return status;
	if (report.refusal)
		return cli_fail("%s", words_refusal(&order, &report).text);
	log_note("\"%s\" may record until this call ends", order.name);
	return CLI_DONE;
}

const struct cli_command cli_allow = {
	.name = "allow",
	.operands = "[PROGRAM]",
	.operand_count = 1,
	.optional_operands = 1,
	.summary = "Let another program record this call",
	.details =
		"In a call, other programs that record your microphone or speaker get silence.\n"
		"PROGRAM is a name that 'dov status' shows; with none, those that it shows now.\n"
		"To allow one for good, use the setting allow-recorders.",
	.options = { CLIENT_OPTIONS },
	.run = allow,
};
