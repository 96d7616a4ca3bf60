#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The control socket under crowds, slow readers and tidying up.
# shellcheck source=tests/cli/ends.bash
. "$(dirname "$0")/ends.bash"

# watch FILE: a's reports go there.
watch() {
	XDG_RUNTIME_DIR=$PWD/a "$DOV_FAST" status --watch --json >"$1" 2>>watchers.log &
}

test_no_watcher_is_put_out_and_one_too_many_is_told_the_limit() {
	start a
	eventually as a status
	for n in {1..24}; do
		watch "watched.$n"
	done
	for n in {1..24}; do
		eventually test -s "watched.$n"
	done
	expect 1 'already has 24 watchers' as a status --watch
	as a clear
	for n in {1..24}; do
		eventually grep '"state":"clear"' "watched.$n"
	done
	[ ! -s watchers.log ]
}

test_200_commands_at_once_all_act() {
	local commands=()
	start a
	eventually as a status
	# Each waits at this gate, so that they really come at once.
	exec 7>gate
	flock 7
	for _ in {1..200}; do
		XDG_RUNTIME_DIR=$PWD/a flock -s gate "$DOV_FAST" mute 2>>said 7>&- &
		commands+=($!)
	done
	flock -u 7
	for command in "${commands[@]}"; do
		wait "$command" || fail "$(grep -v 'You are muted' said)"
	done
	[ "$(grep -o 'You are muted' said | wc -l)" = 200 ]
}

test_a_removed_socket_or_folder_comes_back_with_the_mute_and_the_peer() {
	connect --mode auto
	rm a/dov/helper-*
	eventually as a mute
	mv a/dov a/moved
	eventually as a status
	rm -r a/dov
	eventually as a status
	speech_is_not_heard
	kill -KILL "${pid[a]}"
	wait "${pid[a]}" || true
	stop b
	rm -r b
	connect --mode auto
	holds a '.mic == "peer-changed"'
	as a secure
	holds a '.mic == "muted"'
}

tap_run "$@"
