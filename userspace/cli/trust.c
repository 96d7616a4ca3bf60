// SPDX-License-Identifier: GPL-2.0-or-later
/* trust, peers and forget: the list of peers. Running helpers are told of each change. */
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/client.h"
#include "helper/peers_file.h"
#include "store/folders.h"

typedef enum cli_status (*change_fn)(const struct peers_file *file, const struct peer *peer);

static enum cli_status change_list(change_fn change, const struct peer *peer)
{
	enum cli_status status = CLI_FAILED;
	int lock = folder_lock_config();
	struct peers_file file;

	if (store_open_peers(&file))
		status = lock < 0 ? cli_fail("cannot change %s: %s", file.path, strerror(-lock)) :
				    change(&file, peer);
	store_close_peers(&file);
	if (lock >= 0)
		close(lock);
	if (!status)
		client_tell_peers_changed();
	return status;
}

static enum cli_status add_peer(const struct peers_file *file, const struct peer *peer)
{
	const struct peer *same_key = peers_find_key(&file->peers, &peer->key);
	const struct peer *same_name = peers_find_name(&file->peers, peer->name);

	if (same_name && same_name != same_key)
		return cli_fail(
			"'%s' is already the name of another key, so this may be someone else; choose another name, or run 'dov forget' on the old one if you are sure",
			peer->name);
	if (same_key && !same_name)
		return cli_fail(
			"this peer is already trusted as '%s'; to rename it, run 'dov forget' on that name first",
			same_key->name);
	return same_key || store_change_peers(file, NULL, peer) ? CLI_DONE : CLI_FAILED;
}

static enum cli_status remove_peer(const struct peers_file *file, const struct peer *peer)
{
	if (!peers_find_name(&file->peers, peer->name))
		return cli_fail("no peer is named '%s'; 'dov peers' lists them", peer->name);
	return store_change_peers(file, peer, NULL) ? CLI_DONE : CLI_FAILED;
}

static bool take_name(struct peer *peer, const char *name)
{
	if (!peers_name_is_valid(name)) {
		cli_wrong_call(
			"a name is 1 to %d bytes of UTF-8 text on one line, with no space at either end",
			PEER_NAME_SIZE - 1);
		return false;
	}
	snprintf(peer->name, sizeof(peer->name), "%s", name);
	return true;
}

static enum cli_status trust(const struct cli_args *args)
{
	struct control_report report;
	enum cli_status status;
	struct peer peer;

	if (!take_name(&peer, args->operand[0]))
		return CLI_WRONG_CALL;
	status = client_find(args, &report);
	if (status)
		return status;
	if (!report.status.sas[0])
		return cli_fail(
			"there is no secure call, and so no peer to trust; wait until 'dov status' shows digits");
	peer.key = report.status.peer_key;
	status = change_list(add_peer, &peer);
	if (!status)
		log_note("the peer with the digits %s is trusted as %s", report.status.sas,
			 peer.name);
	return status;
}

static enum cli_status forget(const struct cli_args *args)
{
	struct peer peer = { 0 };

	return take_name(&peer, args->operand[0]) ? change_list(remove_peer, &peer) :
						    CLI_WRONG_CALL;
}

static enum cli_status list_peers(const struct cli_args *args)
{
	struct peers_file file;
	bool opened = store_open_peers(&file);

	(void)args;
	for (size_t i = 0; i < file.peers.count; i++) {
		char hex[2 * KEY_BYTES + 1];

		text_to_hex(hex, file.peers.list[i].key.bytes, KEY_BYTES);
		printf("%s\t%s\n", file.peers.list[i].name, hex);
	}
	if (opened && !file.peers.count)
		log_note(
			"no peer is trusted yet; in a call, compare the digits and run 'dov trust NAME'");
	store_close_peers(&file);
	return opened ? CLI_DONE : CLI_FAILED;
}

const struct cli_command cli_trust = {
	.name = "trust",
	.summary = "Remember the peer of this call by a name",
	.details = "First read the six digits to each other, and go on only if they match. Later\n"
		   "calls with this peer show the name. A name is never overwritten.",
	.options = { CLIENT_OPTIONS },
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
