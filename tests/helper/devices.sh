#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The choice of devices where there is no sound server, in the virtual machine.
ROOT=$(realpath "$(dirname "$0")/../..")
[ -d /run/vm ] || exec "$ROOT/tests/vm/run" --icount "tests/vm/offline dov \$BUILD/tests/helper/marker \
	amixer aplay arecord modprobe tests/tap.sh tests/helper/devices.sh -- tests/helper/devices.sh $*"
# shellcheck source=tests/tap.sh
. "$ROOT/tests/tap.sh"

PATH=$BUILD/tests/helper:$PATH
PCM=(-q -t raw -f S16_LE -r 16000 -B 400000)
TONE=5200

clean_up() {
	local pids
	mapfile -t pids < <(jobs -p)
	kill "${pids[@]}" 2>/dev/null || true
	wait
	cat log
	modprobe -r snd-dov snd-aloop snd-dummy
}

# begin_call OPTION...: the program's recording goes to line.raw.
begin_call() {
	HOME=$PWD dov run --no-notify --mode 700 --no-echo-cancel --no-denoise --no-gain-control "$@" 2>log &
	eventually 5 grep ready log
	aplay "${PCM[@]}" -D hw:Secure /dev/zero &
	arecord "${PCM[@]}" -D hw:Secure >line.raw &
	eventually 5 grep calling: log
}

test_with_secure_as_the_default_a_real_card_is_taken_even_with_a_channel_inverted() {
	trap clean_up EXIT
	modprobe snd-dov index=0
	modprobe snd-aloop pcm_substreams=1
	mkfifo speech
	marker play $TONE -1 >speech &
	aplay "${PCM[@]}" -c 2 -D hw:Loopback,1 <speech &
	sleep 0.5
	begin_call
	eventually 3 grep 'default microphone.*uses "Loopback"' log
	dov clear
	sleep 2
	[ "$(marker find $TONE <line.raw)" -ge 1000 ]
}

test_the_line_is_refused_as_the_speaker() {
	trap clean_up EXIT
	modprobe snd-dummy
	if HOME=$PWD timeout 5 dov run --line hw:Dummy --mic null --speaker plughw:Dummy 2>log; then
		fail 'it runs'
	fi
	grep "speaker.*it is the line" log
}

test_a_card_that_is_muted_in_its_mixer_is_named() {
	trap clean_up EXIT
	modprobe snd-dov
	modprobe snd-dummy
	amixer -q -c Dummy set Mic 100% cap
	begin_call --mic hw:Dummy --speaker null
	sleep 1
	if grep muted log; then fail 'a false warning'; fi
	amixer -q -c Dummy set Mic nocap
	eventually 5 grep 'warning: Your microphone is muted' log
}

tap_run "$@"
