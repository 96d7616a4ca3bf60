// SPDX-License-Identifier: GPL-2.0-or-later
/* trust, rename, forget and peers: the list of peers. Running helpers are told of each change. */
#include <ctype.h>
#include <errno.h>

#include "base/text.h"
#include "cli/client.h"
#include "control/words.h"
#include "helper/peers_file.h"
#include "store/keyfile.h"

enum {
	OPTION_DIGITS = CLIENT_OPTION_COUNT,
	OPTION_ID,
	OPTION_ADD,
	OPTION_REPLACE,
	OPTION_COMPUTER
};

enum {
	FORGET_OPTION_COMPUTER
};

static enum cli_status apply(struct contact_change *change)
{
	const int err = peers_file_change(change);
	const bool of_new_name = change->action == CONTACT_RENAME && err != -ENOENT;
	struct words why;

	if (!err) {
		client_tell_peers_changed();
		return CLI_DONE;
	}
	if (err == -EIO)
		return CLI_FAILED;
	words_contact_refusal(why.text, sizeof(why.text), err,
			      of_new_name ? change->new_name : change->name, change->other);
	return err == -EINVAL ? cli_wrong_call("%s", why.text) : cli_fail("%s", why.text);
}

/* To give a key a name that is already trusted always takes the digits. */
static enum cli_status confirm(enum contact_action action, struct control_order *order,
			       const struct call_status *status)
{
	if (action == CONTACT_CREATE)
		return client_confirm(order, status,
				      "another key was secure in this call or just before it",
				      "trust NAME");
	return client_confirm(order, status, "this gives the peer a name that you already trust",
			      action == CONTACT_ADD ? "trust NAME --add" : "trust NAME --replace");
}

/* Leaves in @report a peer whose digits are those that the person means. */
static enum cli_status find_peer(const struct cli_args *args, enum contact_action action,
				 struct control_report *report)
{
	const struct control_order look = { .request = CONTROL_STATUS };
	struct control_order order = { .request = CONTROL_TRUST };
	enum cli_status status;

	if (!client_take_digits(&order, args->option[OPTION_DIGITS]))
		return CLI_FAILED;
	status = client_find(args, report);
	if (!status && !order.digits[0] && report->status.sas[0] &&
	    (report->status.trust_needs_digits || action != CONTACT_CREATE)) {
		status = confirm(action, &order, &report->status);
		if (!status)
			status = client_send(report->pid, &look, report);
	}
	if (status)
		return status;
	report->refusal = call_check_digits(&report->status,
					    order.digits[0] ? order.digits : report->status.sas);
	return report->refusal ? cli_fail("%s", words_refusal(&order, report).text) : CLI_DONE;
}

/* The text is never repeated, since it may be a secret key that was given by mistake. */
static enum cli_status parse_id(const char *text, struct key *key)
{
	char line[2 * KEYFILE_LINE_SIZE];
	size_t length = 0;

	/* Mail and chat programs break long lines. */
	for (; *text && length < sizeof(line); text++)
		if (!isspace((unsigned char)*text))
			line[length++] = *text;
	switch (keyfile_parse(KEYFILE_PUBLIC, line, length, key->bytes)) {
	case 0:
		return CLI_DONE;
	case -EBADMSG:
		return cli_fail(
			"--id: it is cut short or mistyped, so nothing was changed; copy the whole line again");
	case -EPROTOTYPE:
		return cli_fail(
			"--id: that is a SECRET key, which must not be handed out; give the line that 'dov id' prints");
	case -EPROTONOSUPPORT:
		return cli_fail("--id: it was made by a newer version of dov, or is mistyped");
	default:
		return cli_fail(
			"--id: that is no identity; give the line that 'dov id' prints, which starts with dov-id-1:");
	}
}

static enum cli_status check_call(const struct cli_args *args, enum contact_action action)
{
	const char *const *option = args->option;

	if (option[OPTION_ADD] && option[OPTION_REPLACE])
		return cli_wrong_call("give --add or --replace, not both");
	if (option[OPTION_COMPUTER] && !option[OPTION_REPLACE])
		return cli_wrong_call("--computer says which key to replace; give --replace too");
	if (option[OPTION_ID] && option[OPTION_DIGITS])
		return cli_wrong_call(
			"--digits is for the peer of a call; give it or --id, not both");
	if (action == CONTACT_CREATE && !contacts_name_is_valid(args->operand[0]))
		return cli_wrong_call("%s", WORDS_NAME_RULE);
	return CLI_DONE;
}

/* Not by CONTROL_TRUST: what is wrong with the file belongs on this terminal. */
static enum cli_status trust(const struct cli_args *args)
{
	struct contact_change change = { .name = args->operand[0],
					 .computer = args->option[OPTION_COMPUTER] };
	const char *id = args->option[OPTION_ID];
	struct control_report report = { 0 };
	enum cli_status status;

	if (args->option[OPTION_ADD] || args->option[OPTION_REPLACE])
		change.action = args->option[OPTION_ADD] ? CONTACT_ADD : CONTACT_REPLACE;
	status = check_call(args, change.action);
	if (!status)
		status = id ? parse_id(id, &change.key) : find_peer(args, change.action, &report);
	if (status)
		return status;
	if (!id)
		change.key = report.status.peer_key;
	status = apply(&change);
	if (!status && id)
		log_note("that identity is trusted as %s", change.name);
	else if (!status)
		log_note("the peer with the digits %s is trusted as %s", report.status.sas,
			 change.name);
	if (!status && report.status.peer_changed)
		log_note("your microphone stays shut until 'dov secure' accepts the change");
	return status;
}

static enum cli_status rename_peer(const struct cli_args *args)
{
	return apply(&(struct contact_change){
		.action = CONTACT_RENAME, .name = args->operand[0], .new_name = args->operand[1] });
}

static enum cli_status forget(const struct cli_args *args)
{
	return apply(&(struct contact_change){ .action = CONTACT_FORGET,
					       .name = args->operand[0],
					       .computer = args->option[FORGET_OPTION_COMPUTER] });
}

static enum cli_status list_peers(const struct cli_args *args)
{
	struct peers_file file;
	bool opened = peers_file_open(&file);

	(void)args;
	for (size_t i = 0; i < file.peers.count; i++) {
		char hex[2 * KEY_BYTES + 1];

		text_to_hex(hex, file.peers.list[i].key.bytes, KEY_BYTES);
		printf("%s\t%s\n", file.peers.list[i].name, hex);
	}
	if (opened && !file.peers.count)
		log_note(
			"no peer is trusted yet; in a call, compare the digits and run 'dov trust NAME'");
	peers_file_close(&file);
	return opened ? CLI_DONE : CLI_FAILED;
}

const struct cli_command cli_trust = {
	.name = "trust",
	.summary = "Remember the peer of this call, or an identity, by a name",
	.details =
		"In a call, first read the six digits to each other, and go on only if they\n"
		"match. Later calls with this peer show the name. It asks for the digits with\n"
		"--add or --replace, and if another key was secure in this call or in the last\n"
		"two minutes. With --id it needs no call.",
	.options = {
		CLIENT_OPTIONS,
		[OPTION_DIGITS] = CLIENT_DIGITS_OPTION,
		[OPTION_ID] = { .name = "id", .value = "TEXT", .help = "trust the line that their 'dov id' printed" },
		[OPTION_ADD] = { .name = "add", .help = "this is a further computer of NAME" },
		[OPTION_REPLACE] = { .name = "replace", .help = "this takes the place of NAME's computer" },
		[OPTION_COMPUTER] = { .name = "computer", .value = "KEY", .help = "of several, replace the one whose key starts so" },
	},
	.operands = "NAME",
	.operand_count = 1,
	.run = trust,
};

const struct cli_command cli_peers = {
	.name = "peers",
	.summary = "List the trusted peers and their public keys",
	.run = list_peers,
};

const struct cli_command cli_rename = {
	.name = "rename",
	.summary = "Give a trusted peer another name",
	.operands = "NAME NEW",
	.operand_count = 2,
	.run = rename_peer,
};

const struct cli_command cli_forget = {
	.name = "forget",
	.summary = "Stop trusting a peer",
	.options = {
[FORGET_OPTION_COMPUTER] = { .name = "computer", .value = "KEY", .help = "only the computer whose key starts so" },
},
	.operands = "NAME",
	.operand_count = 1,
	.run = forget,
};
