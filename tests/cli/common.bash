# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# For the tests of the program. `dov` is its build under ASan and UBSan, $DOV_FAST is the one that
# ships, and each case's own folder stands in for the user's home and runtime folders.

ROOT=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
BUILD=$(cd "$ROOT" && realpath "${BUILD:-build}")
export DOV_FAST=$BUILD/dov
export PATH=$BUILD/san:$PATH
export HOME=/proc/self/cwd XDG_RUNTIME_DIR=/proc/self/cwd
# A sanitizer's report must not pass for dov's own status 1.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99
# No test may reach the desktop of the person who runs it.
export PULSE_SERVER=unix:/proc/self/cwd/pulse-socket
unset XDG_CONFIG_HOME DBUS_SESSION_BUS_ADDRESS DISPLAY PIPEWIRE_RUNTIME_DIR PULSE_SINK PULSE_SOURCE

# shellcheck source=tests/tap.sh
. "$ROOT/tests/tap.sh"

# expect STATUS PATTERN COMMAND...: it exits with STATUS, and its standard error, which stays in
# the file "stderr", matches the extended regular expression.
expect() {
	local want=$1 pattern=$2 got=0
	shift 2
	"$@" 2>stderr || got=$?
	[ "$got" = "$want" ] || fail "$*: exit status $got, not $want: $(cat stderr)"
	grep -qE -- "$pattern" stderr || fail "$*: no '$pattern' in: $(cat stderr)"
}

# For `trap stop_all EXIT`: ends what the case has started in the background.
stop_all() {
	local pids
	mapfile -t pids < <(jobs -p)
	kill "${pids[@]}" 2>/dev/null || true
	wait
}
