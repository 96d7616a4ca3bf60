// SPDX-License-Identifier: GPL-2.0-or-later
/* trust, peers and forget: the list of peers. Running helpers are told of each change. */
#include <errno.h>
#include <string.h>

#include "base/text.h"
#include "cli/client.h"
#include "control/words.h"
#include "helper/peers_file.h"

enum {
	OPTION_DIGITS = CLIENT_OPTION_COUNT
};

static bool take_name(char to[PEER_NAME_SIZE], const char *name)
{
	if (!peers_name_is_valid(name)) {
		cli_wrong_call("%s", WORDS_NAME_RULE);
		return false;
	}
	snprintf(to, PEER_NAME_SIZE, "%s", name);
	return true;
}

static enum cli_status refuse(const struct control_order *order, struct control_report *report,
			      int refusal)
{
	report->refusal = refusal;
	return cli_fail("%s", words_refusal(order, report).text);
}

/* Leaves in @report a peer whose digits are those that the person means. */
static enum cli_status find_peer(const struct cli_args *args, struct control_order *order,
				 struct control_report *report)
{
	const struct control_order look = { .request = CONTROL_STATUS };
	enum cli_status status = client_find(args, report);
	int err;

	if (!status && !order->digits[0] && report->status.sas[0] &&
	    report->status.trust_needs_digits) {
		status = client_confirm(order, &report->status,
					"another key was secure in this call or just before it",
					"trust NAME");
		if (!status)
			status = client_send(report->pid, &look, report);
	}
	if (status)
		return status;
	err = call_check_digits(&report->status,
				order->digits[0] ? order->digits : report->status.sas);
	return err ? refuse(order, report, err) : CLI_DONE;
}

/* Not by CONTROL_TRUST: what is wrong with the file belongs on this terminal. */
static enum cli_status trust(const struct cli_args *args)
{
	struct control_order order = { .request = CONTROL_TRUST };
	struct control_report report;
	enum cli_status status;
	struct peer peer;
	int err;

	if (!take_name(order.name, args->operand[0]))
		return CLI_WRONG_CALL;
	if (!client_take_digits(&order, args->option[OPTION_DIGITS]))
		return CLI_FAILED;
	status = find_peer(args, &order, &report);
	if (status)
		return status;
	peer.key = report.status.peer_key;
	memcpy(peer.name, order.name, sizeof(peer.name));
	err = peers_file_trust(&peer);
	memcpy(report.status.peer, peer.name, sizeof(peer.name));
	if (err)
		return err == -EIO ? CLI_FAILED : refuse(&order, &report, err);
	client_tell_peers_changed();
	log_note("the peer with the digits %s is trusted as %s", report.status.sas, peer.name);
	return CLI_DONE;
}

static enum cli_status forget(const struct cli_args *args)
{
	struct peer peer = { 0 };
	int err;

	if (!take_name(peer.name, args->operand[0]))
		return CLI_WRONG_CALL;
	err = peers_file_forget(&peer);
	if (err == -ENOENT)
		return cli_fail("no peer is named '%s'; 'dov peers' lists them", peer.name);
	if (err)
		return CLI_FAILED;
	client_tell_peers_changed();
	return CLI_DONE;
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
	.summary = "Remember the peer of this call by a name",
	.details =
		"First read the six digits to each other, and go on only if they match. Later\n"
		"calls with this peer show the name. A name is never overwritten. If another key\n"
		"was secure in this call or in the last two minutes, it asks for the digits.",
	.options = { CLIENT_OPTIONS, [OPTION_DIGITS] = CLIENT_DIGITS_OPTION },
	.operands = "NAME",
	.operand_count = 1,
	.run = trust,
};

const struct cli_command cli_peers = {
	.name = "peers",
	.summary = "List the trusted peers and their public keys",
	.run = list_peers,
};

const struct cli_command cli_forget = {
	.name = "forget",
	.summary = "Stop trusting a peer",
	.operands = "NAME",
	.operand_count = 1,
	.run = forget,
};
