# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# For tests of a call between two `dov pipe`s, a and b, each with a home of its own. The call
# stands still except in `talk`, so what a test sees does not depend on the host's speed.

# shellcheck source=tests/cli/common.bash
. "$(dirname "${BASH_SOURCE[0]}")/common.bash"

SPEECH=$BUILD/speech/short.raw
# Of the pipes. heard.raw has 8 kHz whatever this is.
RATE=8000
declare -A pid
# An end runs another dov than today's if this names one, or else $DOV_UNDER_TEST does.
declare -A program

# as END ARGUMENT...: run dov as that end's user.
as() {
	HOME=$PWD/$1 XDG_RUNTIME_DIR=$PWD/$1 "${program[$1]:-${DOV_UNDER_TEST:-dov}}" "${@:2}"
}

# start END [OPTION...]: its standard error goes to END.log.
start() {
	local end=$1 dov=${program[$1]:-${DOV_UNDER_TEST:-$DOV_FAST}}
	shift
	trap stop_all EXIT
	mkdir -p "$end"
	rm -f "$end.in" "$end.out"
	mkfifo "$end.in" "$end.out"
	# It holds both ends of each FIFO, so they keep their content between talks.
	HOME=$PWD/$end XDG_RUNTIME_DIR=$PWD/$end "$dov" pipe --rate "$RATE" "$@" <>"$end.in" \
		1<>"$end.out" 2>"$end.log" &
	pid[$end]=$!
	head -c $((4 * RATE / 50)) /dev/zero >"$end.in"
}

stop() {
	kill "${pid[$1]}"
	wait "${pid[$1]}" || true
}

# talk SECONDS [LINE]: a speaks, and what b hears is saved as heard.raw. See wire.c for LINE.
talk() {
	local raw=(-V1 -D -t s16 -c 1)
	sox "${raw[@]}" -r 8000 "$SPEECH" -t s16 -r "$RATE" wire-said.raw
	# An end that has exited leaves the wire waiting.
	timeout 60 "$BUILD/tests/helper/wire" "$1" "${2:-clean}" a b wire-{said,heard}.raw "$RATE" ||
		fail "the call hangs: $(tail -n 3 a.log b.log)"
	sox "${raw[@]}" -r "$RATE" wire-heard.raw -t s16 -r 8000 heard.raw
}

# connect [OPTION...]
connect() {
	start a "$@"
	start b "$@"
	talk 9
}

# holds END FILTER: jq's FILTER is true of that end's status.
holds() {
	as "$1" status --json >status.json
	jq -e "$2" status.json >/dev/null || fail "$1: not $2: $(cat status.json)"
}

# As b sees them.
digits() {
	as b status --json | jq -r .sas
}

likeness() {
	"$BUILD/tests/helper/lag" "$SPEECH" heard.raw | cut -d' ' -f2
}

speech_is_heard() {
	talk 3
	[ "$(likeness)" -ge 80 ] || fail "b hears no speech: $(likeness) % alike"
}

speech_is_not_heard() {
	talk 3
	[ "$(likeness)" -lt 50 ] || fail "b hears speech: $(likeness) % alike"
}
