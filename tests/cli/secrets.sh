#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Keys, the identity and the control socket stay with their owner.
# shellcheck source=tests/cli/ends.bash
. "$(dirname "$0")/ends.bash"

test_genkey_prints_one_new_line_and_makes_its_file_private() {
	umask 022
	dov genkey >one
	dov genkey >two
	[ "$(wc -l <one) $(stat -c %a one)" = '1 600' ]
	if cmp -s one two; then fail 'the same key twice'; fi
	dov pipe --key one </dev/null 2>log
	if grep warning log; then fail 'a warning for a private key'; fi
}

test_a_key_or_identity_that_others_can_read_draws_a_warning() {
	dov genkey >key
	chmod 640 key
	expect 0 'warning: other users can read.*chmod 600 key' dov pipe --key key </dev/null
	chmod 604 .config/dov/identity
	expect 0 'warning: other users can read.*identity' dov pipe </dev/null
}

test_each_bad_key_file_has_its_own_message_which_shows_no_key() {
	dov genkey >key
	: >empty
	head -c 40 key >short
	expect 1 'is empty' dov pipe --key empty </dev/null
	expect 1 'cut short' dov pipe --key short </dev/null
	expect 1 'not a key file' dov pipe --key "$SPEECH" </dev/null
	expect 1 'Is a directory' dov pipe --key . </dev/null
	expect 1 'give --key a file' dov pipe --key "$(cat key)" </dev/null
	if grep -Ff key stderr; then fail 'the key is in the message'; fi
}

test_helpers_that_start_at_once_share_one_private_identity() {
	umask 0
	for n in 1 2 3 4; do
		"$DOV_FAST" pipe </dev/null 2>"$n.log" &
	done
	wait
	[ "$(cat ./?.log | grep -c '^dov: ended')/$(cat ./?.log | wc -l)" = 4/4 ]
	[ "$(stat -c %a .config/dov .config/dov/*)" = $'700\n600' ]
	cp .config/dov/identity first
	dov pipe </dev/null
	cmp first .config/dov/identity
}

test_a_damaged_identity_is_never_replaced() {
	mkdir -p .config/dov
	echo dov-identity-1:0123 | tee before >.config/dov/identity
	expect 1 'identity.*cut short.*restore it' dov pipe </dev/null
	cmp before .config/dov/identity
}

test_a_pipe_works_with_no_usable_home_or_runtime_folder() {
	: >file
	head -c 6400 /dev/zero >in
	HOME=$PWD/file XDG_RUNTIME_DIR=$PWD/file expect 0 'cannot save an identity' dov pipe <in >out
	grep 'control socket' stderr
	[ "$(stat -c %s out)" = 6400 ]
}

test_a_helper_has_locked_memory_and_can_dump_no_core() {
	ulimit -c "$(ulimit -Hc)"
	start a
	eventually as a status
	grep -E '^Max core file size +0 +0' "/proc/${pid[a]}/limits"
	grep -E '^VmLck:\s+[1-9]' "/proc/${pid[a]}/status"
}

# Root may lock any amount, unless it gives that up.
with_locked_kib() {
	local drop=()
	[ "$(id -u)" != 0 ] || drop=(setpriv --bounding-set -ipc_lock --inh-caps -ipc_lock)
	"${drop[@]}" prlimit --memlock=$(($1 * 1024)) "${@:2}"
}

test_memory_that_cannot_be_locked_is_told_once_be_it_for_keys_or_speech() {
	local limit=0
	# The least in which the keys fit.
	while with_locked_kib $limit "$DOV_FAST" --version 2>&1 | grep swap; do
		limit=$((limit + 64))
	done
	for kib in 0 $limit; do
		expect 0 'cannot lock memory' with_locked_kib "$kib" "$DOV_FAST" pipe </dev/null
		[ "$(grep -c swap stderr)" = 1 ]
	done
	with_locked_kib 2048 "$DOV_FAST" pipe </dev/null 2>log
	if grep swap log; then fail 'the advised limit is not enough'; fi
}

test_a_wide_call_locks_under_2_mib_and_takes_under_20_mb() {
	trap stop_all EXIT
	mkfifo in
	"$DOV_FAST" pipe --rate 48000 --mode 16000 <>in >out &
	head -c 960000 /dev/urandom >in
	awk '/^VmLck/ { locked = $2 } /^VmHWM/ { used = $2 }
		END { print locked, used; exit !(locked > 800 && locked <= 2048 && used < 20000) }' "/proc/$!/status"
}

test_the_socket_is_private_and_an_open_or_linked_folder_is_refused() {
	umask 0
	start a
	eventually as a status
	[ "$(stat -c %a a/dov a/dov/*)" = $'700\n600' ]
	mkdir -m 755 dov
	expect 1 'not yours alone' dov run --line null
	expect 1 'not yours alone' dov status
	rmdir dov
	ln -s a/dov dov
	expect 1 'not yours alone' dov status
}

test_a_runtime_folder_with_a_long_name_works() {
	local end
	end=$(printf 'long%.0s' {1..40})
	start "$end"
	eventually as "$end" status
}

tap_run "$@"
