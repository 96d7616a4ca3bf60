# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A call that runs on by itself, since the tray takes one that stands still for a hung one.

# shellcheck source=tests/cli/ends.bash
. "$(dirname "${BASH_SOURCE[0]}")/../cli/ends.bash"

# run_on LINE: until `hold`.
run_on() {
	touch running
	while [ -e running ]; do
		talk 1 "$1"
		sleep 0.2
	done &
	pid[wire]=$!
}

hold() {
	rm running
	wait "${pid[wire]}"
}

# Like `start`, but the helper gets no sound, and so stays idle.
start_idle() {
	trap stop_all EXIT
	mkdir -p "$1"
	mkfifo "$1.idle"
	HOME=$PWD/$1 XDG_RUNTIME_DIR=$PWD/$1 "$DOV_FAST" pipe <>"$1.idle" >/dev/null 2>>"$1.log" &
	pid[idle]=$!
}

# Puts someone with another key in a's place.
change_peer() {
	hold
	stop a
	rm -r a
	start a
	run_on clean
}

comes_to() {
	as b status --json | jq -e "$1"
}
