#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# devices.sh pipewire|pulseaudio KERNEL [CASE...]: the helper's own streams go only where they should.
# shellcheck source=tests/calls/scenes.bash
. tests/calls/scenes.bash

# begin_on_cable [OPTION...]: helper 0's line is the spare card, behind the server. The far helper is
# at the other end of that cable, and cable.raw is all that goes down it.
begin_on_cable() {
	set_the_scene
	pactl set-card-profile $CARD off
	plug_in_spare
	if [ "$server" = pipewire ]; then
		echo "pcm.cable { type pipewire capture_node \"$SPARE_SOURCE\" playback_node \"$SPARE_SINK\" }"
	else
		echo "pcm.cable { type asym capture.pcm \"pulse:$SPARE_SOURCE\" playback.pcm \"pulse:$SPARE_SINK\" }"
	fi | cat ~/.asoundrc - >.asoundrc
	speak $NEAR hw:Desk,1
	speak $FAR hw:Loopback,0,2
	HOME=$PWD start_helper 0 --line cable --mode $MODE "${NO_CLEAN_UP[@]}" "$@"
	start_helper 1 --mode $MODE "${NO_CLEAN_UP[@]}"
	sleep 1
	mkfifo sent there back
	arecord "${PCM[@]}" -D plughw:Spare,1 >sent &
	tee cable.raw <sent >there &
	aplay "${PCM[@]}" -D hw:Secure_1 <there &
	arecord "${PCM[@]}" -D hw:Secure_1 >back &
	aplay "${PCM[@]}" -D plughw:Spare,1 <back &
	listen hw:Loopback,1,3 far-ear.raw
	listen hw:Desk,1 ear.raw
	eventually 20 grep "receiving $MODE" helper0.log
	both_are_heard
}

unplug_from_cable() {
	pactl set-card-profile $DESK off
	eventually 5 grep "cannot use the speaker.*$1" helper0.log
	leaked 'the far end on the cable when the headset goes' cable.raw $FAR 0
	dov status --pid "${helpers[0]}" --json | grep '"state":"secure"'
	pactl set-card-profile $DESK "$DESK_PROFILE"
	eventually 5 grep 'speaker works again' helper0.log
	both_are_heard
	[ "$(marker find $FAR <cable.raw)" = 0 ]
}

test_the_default_speaker_is_not_followed_onto_the_cable() {
	begin_on_cable
	unplug_from_cable 'it is the line'
	pactl set-default-source "$SPARE_SOURCE"
	pactl set-default-sink "$SPARE_SINK"
	leaked 'the same when the cable is made the default' cable.raw $FAR 0
	both_are_heard
}

test_a_named_speaker_is_waited_for_and_never_replaced() {
	begin_on_cable --mic "$(device "$DESK_SOURCE")" --speaker "$(device "$DESK_SINK")"
	unplug_from_cable 'no such device'
}

test_the_helper_s_own_streams_cannot_be_moved() {
	begin
	clear_call "$SOURCE" "$SINK"
	pactl move-source-output "$(stream source-outputs dov)" "$SOURCE" || true
	pactl move-sink-input "$(stream sink-inputs dov)" "$SINK" || true
	sleep 1
	is_on dov "$DESK_SOURCE" "$DESK_SINK"
	both_are_heard
}

test_a_speaker_s_monitor_is_no_microphone() {
	begin
	clear_call "$SOURCE" "$SINK"
	# Far from the voices, whose splices spread. The modem has stopped.
	: >"$PHONE.raw"
	sound Music "$DESK_SINK" 2700
	eventually 3 gets ear.raw 2700
	pactl set-default-source "$DESK_SINK.monitor"
	leaked 'music at the far end when a monitor is the default' far-ear.raw 2700 0
	gets far-ear.raw $NEAR
	dov doctor --mic "$(device "$DESK_SINK.monitor")" >diagnosis || true
	grep "^FAULT *microphone: .*a speaker's monitor" diagnosis
}

test_with_secure_as_the_default_the_helper_takes_a_real_device_and_says_which() {
	pactl set-default-source "$SOURCE"
	pactl set-default-sink "$SINK"
	begin
	clear_call @DEFAULT_SOURCE@ @DEFAULT_SINK@
	shows '^note: .*default microphone.*uses ".\+"'
	tells 'default speaker.*uses'
	is_calm
	dov secure --card 0
	sleep 0.5
	: >"$PHONE.raw"
	pactl set-default-source "$DESK_SOURCE"
	pactl set-default-sink "$DESK_SINK"
	leaked 'a real device is then made the default' "$PHONE.raw" $NEAR
	is_on "$PHONE" "$SOURCE" "$SINK"
	is_on dov "$DESK_SOURCE" "$DESK_SINK"
}

test_a_stereo_microphone_whose_right_channel_is_inverted_is_heard() {
	set_the_scene
	speak $NEAR hw:Desk,1 -1
	start_helper 0 --mode $MODE "${NO_CLEAN_UP[@]}"
	clear_call "$SOURCE" "$SINK"
}

# silenced KIND TARGET PATTERN: the warning holds both while it is muted and at volume 0.
silenced() {
	pactl "set-$1-mute" "$2" 1
	warns "$3" || { pactl "set-$1-mute" "$2" 0 && false; }
	pactl "set-$1-mute" "$2" 0
	eventually 3 is_calm
	pactl "set-$1-volume" "$2" 0
	warns "$3" || { pactl "set-$1-volume" "$2" 100% && false; }
	pactl "set-$1-volume" "$2" 100%
	eventually 3 is_calm
}

test_whatever_is_muted_or_at_volume_0_is_named() {
	begin_call
	silenced source "$DESK_SOURCE" 'Your microphone is muted'
	silenced sink "$DESK_SINK" 'Your speaker is muted'
	silenced source "$SOURCE" 'Secure is muted'
	silenced sink "$SINK" 'Secure is muted'
	silenced source-output "$(stream source-outputs "$PHONE")" "\"$PHONE\" is muted"
	silenced sink-input "$(stream sink-inputs "$PHONE")" "\"$PHONE\" is muted"
	tells 'Your microphone is muted'
	eventually 20 shows 'may have no dov'
	pactl set-source-mute "$SOURCE" 1
	sleep 2
	dov status --card 0 >shown
	pactl set-source-mute "$SOURCE" 0
	if grep -E 'dov clear|no dov' shown; then fail 'the far end is blamed'; fi
}

test_doctor_finds_a_muted_microphone_with_no_call() {
	pactl set-source-mute "$DESK_SOURCE" 1
	dov doctor >diagnosis || true
	pactl set-source-mute "$DESK_SOURCE" 0
	grep '^FAULT *microphone: .*muted' diagnosis
	grep '^ok *server: dov can watch' diagnosis
	if grep restart diagnosis; then fail 'a restart is advised'; fi
}

test_devices_lists_names_that_work_and_doctor_refuses_others() {
	dov devices | tee listing
	grep -F " $(device "$DESK_SOURCE") " listing
	grep -F " $(device "$DESK_SINK") " listing
	if grep snd_dov listing; then fail 'Secure is offered'; fi
	dov doctor --mic "$(device "$DESK_SOURCE")" --speaker "$(device mistyped)" | tee diagnosis || true
	grep '^ok *microphone' diagnosis
	grep '^FAULT *speaker: .*mistyped.*no such device' diagnosis
	set_the_scene
	load module-remap-source master="$SOURCE" source_name=disguised
	eventually 5 has sources disguised
	sleep 1
	dov doctor --mic "$(device disguised)" | tee diagnosis || true
	grep '^FAULT *microphone: .*own card' diagnosis
}

# It leaves the server without them, and so comes last.
test_doctor_advises_setup_if_the_server_has_not_read_the_card_s_rules() {
	xargs kill </run/server.pids
	rm -f /usr/share/wireplumber/*/51-dov.* /run/udev/rules.d/89-dov-sound.rules
	echo 'KERNEL=="card*", DRIVERS=="snd_dov", IMPORT{builtin}="path_id"' >/run/udev/rules.d/89-path.rules
	SYSTEMD_IGNORE_CHROOT=1 udevadm control --reload
	sleep 2
	modprobe -r snd-dov
	modprobe snd-dov
	start_server
	eventually 10 has sinks snd_dov
	dov doctor >diagnosis || true
	grep "^note *server: it has not read dov's rules.*dov setup" diagnosis
}

tap_run "${@:3}"
