#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# How the tray follows real helpers.

# shellcheck source=tests/tray/call.bash
. "$(dirname "$0")/call.bash"

follow() {
	trap stop_all EXIT
	mkdir -p b
	XDG_RUNTIME_DIR=$PWD/b "$BUILD/tests/tray/follow" >shown &
}

# shows ICON [PID]
shows() {
	tail -n 1 shown | grep "^dov-$1 ${2-}"
}

wake_ups() {
	cat "/proc/$1/task/"*/status | awk '/ctxt_switches/ { sum += $2 } END { print sum }'
}

sleeps_for_a_while() {
	local before
	before=$(wake_ups "$1")
	sleep 2
	[ "$(wake_ups "$1")" = "$before" ]
}

test_an_idle_helper_is_found_and_never_woken() {
	follow
	eventually shows no-helper
	start_idle b
	eventually shows idle "${pid[idle]}"
	eventually sleeps_for_a_while "${pid[idle]}"
	shows idle
	kill -KILL "${pid[idle]}"
	eventually shows no-helper
}

test_secure_is_never_stale() {
	connect --mode auto
	as b trust Ann
	follow
	run_on clean
	eventually shows secure

	# Its sound stops, while it still answers commands. Their reports prove nothing.
	hold
	eventually shows warning
	cp shown before
	as b mute
	as b unmute
	sleep 0.5
	if tail -n "+$(wc -l <before)" shown | grep -v ^dov-warning; then fail 'it believed these'; fi

	run_on clean
	eventually shows secure
	hold
	kill -KILL "${pid[b]}"
	eventually shows no-helper
}

test_a_call_is_shown_before_an_idle_helper() {
	start_idle b
	follow
	eventually shows idle
	start a
	start b
	run_on clean
	eventually shows unchecked "${pid[b]}"
	hold
	stop b
	eventually shows idle "${pid[idle]}"
}

tap_run "$@"
