#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# `dov run` where there is no sound card: on ALSA's null device, and on a real D-Bus.
# shellcheck source=tests/cli/common.bash
. "$(dirname "$0")/common.bash"

NULL_DEVICES=(--line null --mic null --speaker null)

state_is() {
	[ "$(dov status --json | jq -r .state)" = "$1" ]
}

test_the_helper_runs_on_a_line_device_and_ends_cleanly_on_a_signal() {
	trap stop_all EXIT
	dov run "${NULL_DEVICES[@]}" --no-notify 2>log &
	eventually state_is calling
	dov doctor >diagnosis || true
	grep '^ok *helper: .*line null' diagnosis
	grep '^ok *microphone: null' diagnosis
	kill $!
	wait $!
	[ -z "$(ls dov)" ]
	tail -n 1 log | grep idle
}

test_a_device_that_a_flag_names_must_exist() {
	expect 1 "microphone 'nosuch'.*--mic.*dov devices" dov run "${NULL_DEVICES[@]}" --mic nosuch
	expect 1 "speaker 'hw:31'" dov run "${NULL_DEVICES[@]}" --speaker hw:31
	expect 1 "line's input 'nosuch'" dov run "${NULL_DEVICES[@]}" --line nosuch
}

test_a_device_from_the_settings_is_waited_for() {
	trap stop_all EXIT
	mkdir -p .config/dov
	echo 'mic = headset' >.config/dov/settings
	dov run --line null --speaker null --no-notify 2>log &
	eventually sh -c "dov status | grep '^problem: .*headset'"
	dov doctor >diagnosis || true
	grep "^FAULT *microphone: .*headset.*plug it in" diagnosis
}

test_the_doctor_names_a_missing_card_helper_and_setting() {
	mkdir -p .config/dov
	echo 'mode = fast' >.config/dov/settings
	expect 1 "settings:1: unknown mode" dov doctor >diagnosis
	grep '^FAULT *files' diagnosis
	echo 'card = 31' >.config/dov/settings
	dov doctor >diagnosis || true
	grep '^FAULT *module: cannot open /dev/dov31' diagnosis
	grep "^FAULT *helper: not running.*dov setup" diagnosis
}

test_the_doctor_checks_the_devices_that_it_is_given_and_creates_no_identity() {
	dov doctor --line null --mic nosuch --speaker null >diagnosis || true
	grep "^FAULT *microphone: .*'nosuch'" diagnosis
	grep '^ok *speaker: null' diagnosis
	grep "^ok *line's input: null" diagnosis
	if grep module diagnosis; then fail 'a line needs no module'; fi
	[ ! -e .config ]
}

test_devices_lists_each_under_its_direction() {
	cat >.asoundrc <<-EOF
		pcm.headset { type asym; playback.pcm null; capture.pcm null; hint.description "A headset" }
		pcm.webcam { type asym; capture.pcm null; hint.description "A webcam" }
	EOF
	dov devices >list
	sed '/^Speakers/,$d' list | grep -E '^ +webcam +A webcam'
	[ "$(grep -c 'A headset' list) $(grep -c 'A webcam' list)" = '2 1' ]
	if grep -w null list; then fail 'null is listed'; fi
}

# A session bus whose desktop takes every notification. They are logged in the file "bus".
start_desktop() {
	export DBUS_SESSION_BUS_ADDRESS=unix:path=$PWD/socket
	dbus-daemon --session --nofork --address "$DBUS_SESSION_BUS_ADDRESS" &
	eventually test -S socket
	/usr/bin/python3 "$ROOT/tests/cli/desktop.py" >bus &
	eventually grep ready bus
}

test_the_desktop_is_told_that_the_far_end_has_no_dov_and_of_the_clear() {
	trap stop_all EXIT
	start_desktop
	dov run "${NULL_DEVICES[@]}" 2>log &
	eventually grep "no dov.*dov clear" bus
	dov clear
	eventually grep '^critical|1|clear: NOT ENCRYPTED' bus
}

# line_device NAME SENT RECEIVED
line_device() {
	echo "pcm.$1 { type asym"
	echo "playback.pcm { type file; slave.pcm null; file $2 }"
	echo "capture.pcm { type file; slave.pcm null; file '/dev/null'; infile $3 } }"
}

# ALSA's file plugin joins two helpers. It holds back half a second, so each FIFO starts with more.
test_the_desktop_shows_the_digits_and_a_name_as_it_is() {
	local near
	trap stop_all EXIT
	start_desktop
	mkfifo there back
	exec 7<>there 8<>back
	head -c 57600 /dev/zero | tee there >back
	{ line_device near there back && line_device far back there; } >.asoundrc
	"$DOV_FAST" run "${NULL_DEVICES[@]}" --line near 2>near.log &
	near=$!
	"$DOV_FAST" run "${NULL_DEVICES[@]}" --line far --no-notify 2>far.log &
	eventually grep digits far.log
	eventually grep "|encrypted, digits not checked: compare the $(grep -om1 'digits [0-9]\+' far.log)|" bus
	dov trust --pid $near -- '-<b> & B'
	eventually grep -F '|secure with -<b> & B, digits' bus

	# With the far end gone, the audio thread hangs in a read. A signal must still end the helper.
	kill -KILL $!
	sleep 1
	kill $near
	wait $near || true
}

tap_run "$@"
