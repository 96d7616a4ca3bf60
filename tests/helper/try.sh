#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# `dov try` on devices that have a clock: cables of snd-aloop, in the virtual machine.
ROOT=$(realpath "$(dirname "$0")/../..")
SPEECH=$(cd "$ROOT" && realpath "${BUILD:-build}")/speech/short.raw
[ -d /run/vm ] || exec "$ROOT/tests/vm/run" --icount "tests/vm/offline dov \$BUILD/tests/helper \
	aplay arecord modprobe $SPEECH tests/tap.sh tests/helper/try.sh -- tests/helper/try.sh $*"
# shellcheck source=tests/tap.sh
. "$ROOT/tests/tap.sh"

PATH=$BUILD/tests/helper:$PATH
FORMAT=(-q -t raw -f S16_LE -r 8000 -c 1)

wait_for() {
	until grep -qs "$1" log; do
		kill -0 "$2"
		sleep 0.05
	done
}

test_speech_goes_from_a_real_microphone_to_a_real_speaker() {
	local dov likeness
	modprobe snd-aloop
	HOME=$PWD dov try --seconds 4 --mic hw:Loopback,1,0 --speaker hw:Loopback,0,1 2>log &
	dov=$!
	wait_for 'speak now' "$dov"
	aplay "${FORMAT[@]}" -D plughw:Loopback,0,0 "$SPEECH"
	wait_for playing "$dov"
	arecord "${FORMAT[@]}" -D plughw:Loopback,1,1 -d 4 heard.raw
	wait "$dov"
	grep 'level is good' log
	read -r _ likeness < <(lag "$SPEECH" heard.raw)
	((likeness >= 80)) || fail "$likeness % alike"
}

tap_run "$@"
