#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# `dov run` between real cards, in the virtual machine. Helpers 0 and 1 serve the module's two cards,
# which `relay` joins. Cables 0 to 3 of snd-aloop are their microphones and speakers.
ROOT=$(realpath "$(dirname "$0")/../..")
SPEECH=$(cd "$ROOT" && realpath "${BUILD:-build}")/speech/man.raw
[ -d /run/vm ] || exec "$ROOT/tests/vm/run" --icount "tests/vm/offline dov \$BUILD/pq/dov \$BUILD/tests/helper \
	amixer aplay arecord jq modprobe setpriv $SPEECH tests/tap.sh tests/helper/card.sh -- tests/helper/card.sh $*"
# shellcheck source=tests/tap.sh
. "$ROOT/tests/tap.sh"

PATH=$BUILD/tests/helper:$PATH
head -c 48000 "$SPEECH" >/run/said.raw

ALOOP=/sys/bus/platform/drivers/snd_aloop
# Most cases need neither the climb through the modes nor the clean-up, which are slow in here.
OPTIONS=(--mode 3200 --no-echo-cancel --no-denoise --no-gain-control)
helper=() relays=()

clean_up() {
	local pids
	mapfile -t pids < <(jobs -p)
	kill "${pids[@]}" 2>/dev/null || true
	kill -CONT "${pids[@]}" 2>/dev/null || true
	wait
	tail -n 12 ./*.log 2>/dev/null || true
	modprobe -r snd-dov snd-aloop
}

# load MODULE...: snd-dov with two cards.
load() {
	export HOME=$PWD
	trap clean_up EXIT
	for module; do
		modprobe "$module" enable=1,"$([ "$module" = snd-dov ] && echo 1 || echo 0)"
	done
}

# status N FILTER: from helper N's report. With jq's -e, false fails.
status() {
	dov status --json --pid "${helper[$1]}" 2>/dev/null | jq -er "$2"
}

is() {
	status "$@" >/dev/null
}

# start_helper N [OPTION...]
start_helper() {
	local n=$1
	shift
	: >"$n.log"
	XDG_CONFIG_HOME=$PWD/$n dov run "${OPTIONS[@]}" --no-notify --card "$n" --mic "hw:Loopback,1,$((2 * n))" \
		--speaker "hw:Loopback,0,$((2 * n + 1))" "$@" 2>>"$n.log" &
	helper[n]=$!
	eventually 5 grep -q ready "$n.log"
}

# join RATE CHANNELS PERIOD_MS DELAY_MS
join() {
	relay hw:Secure hw:Secure_1 "$@" &
	relays=($!)
	relay hw:Secure_1 hw:Secure "$@" &
	relays+=($!)
}

hang_up() {
	kill "${relays[@]}"
	wait "${relays[@]}" || true
}

settle() {
	eventually 20 grep -q "receiving ${OPTIONS[1]}" 0.log
	eventually 20 grep -q "receiving ${OPTIONS[1]}" 1.log
	digits=$(status 0 .sas)
	[ "$(status 1 .sas)" = "$digits" ]
}

# start_call RATE CHANNELS PERIOD_MS DELAY_MS
start_call() {
	load snd-dov snd-aloop
	start_helper 0
	start_helper 1
	join "$@"
	settle
}

# Speaks at helper 0 and listens at helper 1. Sets $lag, in milliseconds.
speak() {
	local likeness lost
	lost=$(status 1 .frames_lost)
	relay plughw:Loopback,1,3 plughw:Loopback,0,0 8000 1 20 200 /run/said.raw heard.raw
	read -r lag likeness < <(lag /run/said.raw heard.raw)
	echo "heard after $lag ms, $likeness % alike"
	[ "$likeness" -ge 80 ]
	is 1 ".state == \"secure\" and .sas == \"$digits\" and .frames_lost == $lost"
}

# figure TEXT: a measurement, shown even if the case passes.
exec 3>&1
figure() {
	echo "# $*" >&3
}

devices_held() {
	cat /proc/asound/Loopback/pcm*/sub*/status | grep -c ^state || true
}

no_device_held() {
	[ "$(devices_held)" = 0 ]
}

wake_ups() {
	cat /proc/"${helper[0]}"/task/*/status | awk '/ctxt_switches/ { n += $2 } END { print n }'
}

test_speech_crosses_48_khz_cards_within_200_ms_and_16_mb() {
	local memory statistics=/sys/class/misc/dov1/statistics
	OPTIONS=(--mode 3200)
	start_call 48000 2 10 40
	speak
	memory=$(awk '/VmHWM/ { print $2 }' "/proc/${helper[0]}/status")
	figure "microphone to speaker in 3200, less the program's own: $((lag - 40)) ms; $memory kB"
	[ $((lag - 40)) -le 200 ]
	[ "$memory" -le 16000 ]
	is 0 '.frames_lost == 0'
	[ "$(cat $statistics/link_state $statistics/link_rx_mode)" = $'secure\n3200' ]
	[ "$(cat $statistics/link_frames_ok)" -gt 100 ]
	dov doctor --card 1
	# Field 41 is the scheduling policy, and 1 is SCHED_FIFO.
	awk '$2 == "(dov-audio)" && $41 == 1' /proc/"${helper[0]}"/task/*/stat | grep -q .
}

test_a_call_between_cards_becomes_post_quantum_and_the_next_is_from_its_start() {
	PATH=$BUILD/pq:$PATH
	OPTIONS+=(--post-quantum-only)
	start_call 48000 2 10 40
	is 0 '.post_quantum_state == "not-yet" and .mic == "not-post-quantum"'
	for n in 0 1; do
		eventually 20 is $n '.post_quantum and .frames_lost == 0'
		XDG_CONFIG_HOME=$PWD/$n dov trust friend --pid "${helper[n]}"
	done
	speak
	hang_up
	for n in 0 1; do eventually 10 is $n '.state == "idle"'; done
	join 48000 2 10 40
	for n in 0 1; do eventually 20 is $n '.post_quantum'; done
	[ "$(cat 0.log 1.log | grep -c 'not yet post-quantum')" = 2 ]
}

# As above, the cards and devices may add 60 ms to the engine's target.
test_a_wide_mode_crosses_them_within_190_ms_and_20_mb() {
	local memory
	OPTIONS=(--mode 9600)
	start_call 48000 2 10 40
	speak
	memory=$(awk '/VmHWM/ { print $2 }' "/proc/${helper[0]}/status")
	figure "microphone to speaker in 9600, less the program's own: $((lag - 40)) ms; $memory kB"
	[ $((lag - 40)) -le 190 ]
	[ "$memory" -le 20000 ]
}

# reopen RATE: the program that carries helper 0's signal takes another rate.
reopen() {
	kill "${relays[0]}"
	wait "${relays[0]}" || true
	relay hw:Secure hw:Secure_1 "$1" 1 20 60 &
	relays[0]=$!
}

test_each_direction_follows_its_stream_s_rate_and_keeps_the_keys() {
	local wide='(.rx_mode | test("^(9600|12000(-steady)?|16000)$"))'
	load snd-dov snd-aloop
	start_helper 0 --mode auto
	start_helper 1 --mode auto
	join 48000 1 20 60
	eventually 10 is 0 "$wide"
	eventually 10 is 1 "$wide"
	digits=$(status 0 .sas)
	dov doctor --card 1 >diagnosis
	if grep rate: diagnosis; then fail 'a rate of 48 kHz is blamed'; fi
	reopen 8000
	eventually 10 is 1 '.state == "secure" and (.rx_mode | test("^(3200|12000-narrow)$"))'
	is 0 "$wide"
	dov doctor --card 1 >diagnosis || true
	grep '^note *rate: .*received at a rate below 16 kHz' diagnosis
	reopen 44100
	eventually 15 is 1 "$wide"
	sleep 2
	speak
}

test_an_idle_helper_holds_no_device_and_never_wakes() {
	local before
	load snd-dov snd-aloop
	start_helper 0
	no_device_held
	relay hw:Secure hw:Secure_1 8000 1 20 100 &
	relays=($!)
	eventually 5 is 0 '.state == "calling"'
	sleep 1
	[ "$(devices_held)" = 2 ]
	hang_up
	eventually 10 no_device_held
	is 0 '.state == "idle"'
	sleep 1
	before=$(wake_ups)
	sleep 60
	[ "$(wake_ups)" = "$before" ]
}

test_either_stream_alone_makes_a_call() {
	load snd-dov snd-aloop
	start_helper 0
	start_helper 1
	arecord -q -D hw:Secure -t raw -f S16_LE -r 22050 -d 1 hello.raw
	is 0 '.state == "calling"'
	[ "$(tr -d '\0' <hello.raw | wc -c)" -gt 30000 ]
	aplay -q -D hw:Secure_1 -t raw -f S16_LE -r 22050 hello.raw
	is 1 '.state == "calling"'
	eventually 5 no_device_held
}

test_playback_without_capture_is_warned_of_until_capture_starts() {
	load snd-dov snd-aloop
	start_helper 0
	aplay -q -D hw:Secure -f S16_LE /dev/zero &
	eventually 5 is 0 '.warning // "" | test("does not record")'
	dov status | grep '^warning: .*NOT ENCRYPTED'
	arecord -q -D hw:Secure -f S16_LE /dev/null &
	eventually 1 is 0 '.warning == null'
}

test_a_call_outlasts_new_formats_and_periods_of_2_to_200_ms() {
	start_call 8000 1 20 60
	for format in '44100 2 200 450' '16000 1 2 30'; do
		hang_up
		sleep 0.5
		# shellcheck disable=SC2086
		join $format
		sleep 3
		speak
	done
}

test_a_call_outlasts_a_helper_that_is_stopped_for_a_while() {
	local before
	start_call 8000 1 20 60
	speak
	before=$lag
	kill -STOP "${helper[0]}" "${helper[1]}"
	sleep 2
	kill -CONT "${helper[0]}" "${helper[1]}"
	sleep 4
	speak
	[ "$lag" -le $((before + 20)) ]
}

# Unfollowed, these clocks would add 4 ms of delay a second.
test_delay_stays_when_microphone_and_speaker_have_other_clocks() {
	local before
	start_call 8000 1 20 60
	speak
	before=$lag
	amixer -q -c Loopback cset 'iface=PCM,name=PCM Rate Shift 100000,device=1,subdevice=0' 99800
	amixer -q -c Loopback cset 'iface=PCM,name=PCM Rate Shift 100000,device=1,subdevice=3' 100200
	sleep 15
	speak
	figure "delay with clocks 2000 ppm off: from $before to $lag ms"
	[ "$lag" -le $((before + 15)) ]
}

test_an_unplugged_headset_is_picked_up_again_with_the_call_intact() {
	start_call 8000 1 20 60
	echo snd_aloop.0 >$ALOOP/unbind
	eventually 5 grep -q 'cannot use the microphone' 0.log
	eventually 5 grep -q 'cannot use the speaker' 1.log
	dov status --card 0 | grep '^problem: .*microphone'
	echo snd_aloop.0 >$ALOOP/bind
	eventually 5 grep -q 'microphone works again' 0.log
	eventually 5 grep -q 'speaker works again' 1.log
	sleep 1
	speak
	is 1 '.frames_lost == 0'
}

test_the_module_can_be_unloaded_and_loaded_again_under_the_helper() {
	start_call 8000 1 20 60
	echo snd_dov.0 >/sys/bus/platform/drivers/snd_dov/unbind
	echo snd_dov.1 >/sys/bus/platform/drivers/snd_dov/unbind
	eventually 5 modprobe -r snd-dov
	eventually 5 grep -q 'card 0 has gone' 0.log
	is 0 '.state == "idle" and .sas == null and (.warning | test("Secure vanished"))'
	no_device_held
	modprobe snd-dov enable=1,1
	eventually 5 grep -q 'card 0 is back' 0.log
	eventually 5 grep -q 'card 1 is back' 1.log
	eventually 1 is 0 '.warning == null'
	: >0.log
	: >1.log
	join 8000 1 20 60
	settle
}

test_the_alarm_sounds_when_the_card_is_taken_from_a_call() {
	start_call 8000 1 20 60
	sleep 2
	arecord -q -D plughw:Loopback,1,1 -t raw -f S16_LE -d 2 heard.raw &
	sleep 0.5
	echo snd_dov.0 >/sys/bus/platform/drivers/snd_dov/unbind
	wait $!
	# 0.6 s of it, far louder than the far end's silence.
	[ "$(od -An -v -td2 -w2 heard.raw | awk '$1 > 3000 { n++ } END { print n + 0 }')" -gt 1000 ]
}

test_a_call_runs_on_a_line_device_with_no_module() {
	load snd-aloop
	cat >"$HOME/.asoundrc" <<-EOF
		pcm.left { type asym playback.pcm "hw:Loopback,0,4" capture.pcm "hw:Loopback,1,5" }
		pcm.right { type asym playback.pcm "hw:Loopback,0,5" capture.pcm "hw:Loopback,1,4" }
	EOF
	start_helper 0 --line left
	start_helper 1 --line right
	settle
	speak
	figure "microphone to speaker in 3200 by --line: $lag ms"
}

test_devices_of_32_bits_and_other_rates_are_converted() {
	local holders
	load snd-dov snd-aloop
	# While one end of a cable is in use, the other has no choice of format.
	aplay -q -D hw:Loopback,0,0 -f S32_LE -r 48000 -c 2 /dev/zero &
	holders=($!)
	arecord -q -D hw:Loopback,1,3 -f S16_LE -r 44100 -c 2 /dev/null &
	holders+=($!)
	start_helper 0
	start_helper 1
	join 8000 1 20 60
	settle
	kill "${holders[@]}"
	wait "${holders[@]}" || true
	grep S32_LE /proc/asound/Loopback/pcm1c/sub0/hw_params
	grep 44100 /proc/asound/Loopback/pcm0p/sub3/hw_params
	speak
}

# refused PATTERN OPTION...
refused() {
	local pattern=$1 status=0
	shift
	timeout 10 dov run "$@" 2>refusal || status=$?
	cat refusal
	[ $status = 1 ] && grep -q "$pattern" refusal
}

test_its_own_card_is_refused_as_microphone_or_speaker_by_any_name() {
	load
	modprobe snd-dov index=0
	echo 'pcm.alias { type plug slave.pcm "hw:0" }' >"$HOME/.asoundrc"
	for name in default alias hw:0 plughw:Secure sysdefault:CARD=Secure; do
		refused "microphone.*own card" --mic "$name" --speaker null
		refused "speaker.*own card" --mic null --speaker "$name"
	done
	refused 'own card'
	relay hw:Secure hw:Secure 8000 1 20 400 &
	sleep 1
	refused 'own card' --mic hw:Secure --speaker null
	refused 'own card'
}

as_nobody() {
	setpriv --reuid 65534 --regid 65534 --clear-groups "$@"
}

test_a_missing_module_a_busy_card_and_no_access_each_get_their_fix() {
	refused 'modprobe snd-dov'
	load snd-dov snd-aloop
	refused 'no such card' --card 2
	start_helper 0
	refused 'another helper has it'
	mkdir -m 777 /run/nobody
	HOME=/run/nobody XDG_RUNTIME_DIR=/run/nobody as_nobody dov doctor >diagnosis || true
	grep 'ok .*module' diagnosis
	grep 'FAULT .*device.*udev' diagnosis
	if as_nobody dov mute; then fail 'another user steers the helper'; fi
	is 0 '.mic == "open"'
}

# heard_by USER: how much sound that user records from the card in a second.
heard_by() {
	setpriv --reuid "$1" --regid "$1" --clear-groups \
		arecord -q -D hw:Secure -t raw -f S16_LE -d 1 | tr -d '\0' | wc -c
}

# serve_as USER [OPTION...]
serve_as() {
	local user=$1
	shift
	: >0.log
	export HOME=/run/home$user XDG_RUNTIME_DIR=/run/home$user
	mkdir -p "$HOME"
	chown "$user" "$HOME"
	chmod 666 /dev/dov0 /dev/snd/*
	setpriv --reuid "$user" --regid "$user" --clear-groups \
		dov run "${OPTIONS[@]}" --no-notify --mic hw:Loopback,1,0 --speaker null "$@" 2>>0.log &
	eventually 5 grep -q ready 0.log
}

test_only_the_helper_s_user_root_and_those_who_are_named_are_served() {
	load snd-dov snd-aloop
	serve_as 1001 --allow-users 1003,nobody
	[ "$(heard_by 1002)" = 0 ]
	grep 'warning: Another user (.*) has opened Secure' 0.log
	no_device_held
	if grep calling: 0.log; then fail "another user's stream began a call"; fi
	for user in 1001 0 1003 65534; do
		[ "$(heard_by $user)" -gt 5000 ]
		[ "$(heard_by 1002)" = 0 ]
		eventually 5 no_device_held
	done
}

test_a_helper_of_root_s_serves_everyone() {
	load snd-dov snd-aloop
	serve_as 0
	[ "$(heard_by 1002)" -gt 5000 ]
}

test_a_user_with_no_home_or_session_gets_a_private_folder_or_none() {
	local bare=(env -u HOME -u XDG_RUNTIME_DIR dov) folder=/tmp/dov-65534
	local run=(run --line null --mic null --speaker null --no-notify)
	mkdir -m 777 $folder
	if as_nobody timeout 10 "${bare[@]}" "${run[@]}" 2>log; then fail "another's folder is used"; fi
	grep 'not yours alone' log
	rmdir $folder
	as_nobody timeout 5 "${bare[@]}" "${run[@]}" 2>log &
	eventually 3 as_nobody "${bare[@]}" status
	[ "$(stat -c '%a %u' $folder)" = '700 65534' ]
	wait
}

test_commands_go_to_the_card_that_is_named_or_in_a_call() {
	load snd-dov snd-aloop
	start_helper 0
	start_helper 1
	dov status | grep 'on card 0'
	dov mute --card 1
	is 0 '.mic == "open"'
	is 1 '.mic == "muted"'
	if dov clear; then fail 'clear with no call'; fi
	relay hw:Secure_1 hw:Secure_1 8000 1 20 400 &
	eventually 5 is 1 '.state == "calling"'
	dov status | grep 'on card 1'
}

tap_run "$@"
