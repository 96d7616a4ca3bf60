#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# bypass.sh pipewire|pulseaudio KERNEL [CASE...]: the calling program stays on Secure, and no other
# program records the call.
# shellcheck source=tests/calls/scenes.bash
. tests/calls/scenes.bash

move_recorder() {
	pactl move-source-output "$(stream source-outputs "$PHONE")" "$DESK_SOURCE"
}

# hears_the_room NAME: a new recording by that program is neither muted nor sent elsewhere.
hears_the_room() {
	pacat --record "${RAW[@]}" --client-name "$1" >again.raw &
	eventually 3 test -s again.raw
	gets again.raw $NEAR
	kill $!
}

hang_up() {
	local job
	for job in $(jobs -p); do
		if grep -q "$PHONE" "/proc/$job/cmdline"; then kill "$job"; fi
	done 2>/dev/null
}

test_secure_as_the_speaker_alone_brings_the_microphone_along() {
	begin
	play "$PHONE" "$SINK"
	sleep 1
	pacat --record "${RAW[@]}" --client-name "$PHONE" >"$PHONE.raw" &
	leaked 'a microphone that starts off Secure' "$PHONE.raw" $NEAR
	is_on "$PHONE" "$SOURCE" "$SINK"
	tells "\"$PHONE\" .*moved"
	dov status --card 0 --json | grep '"notice":".*moved'
	is_calm
	hang_up
	sleep 1
	hears_the_room "$PHONE"
}

test_secure_as_the_microphone_alone_brings_the_speaker_along() {
	begin
	play Music "$DESK_SINK"
	sound "$PHONE" "$DESK_SINK" $FAR
	record "$PHONE" "$SOURCE"
	record Line "$SINK.monitor"
	eventually 3 gets Line.raw $FAR
	is_on "$PHONE" "$SOURCE" "$SINK"
	tells "\"$PHONE\" .*moved"
	play "$PHONE" "$DESK_SINK"
	stays_calm 2
	[ "$(device_of sink "$PHONE" | sort | xargs)" = "$DESK_SINK $SINK" ]
	is_on Music '' "$DESK_SINK"
	hang_up
	sleep 2
	pacat --playback "${RAW[@]}" --client-name "$PHONE" </dev/zero &
	eventually 3 is_on "$PHONE" '' "$DESK_SINK"
}

test_the_program_stays_on_secure_when_the_only_headset_is_unplugged_and_back() {
	begin_call
	echo snd_aloop.1 >$ALOOP/unbind
	eventually 5 grep 'cannot use the microphone' helper0.log
	sleep 2
	echo snd_aloop.1 >$ALOOP/bind
	speak $NEAR hw:Desk,1
	eventually 10 grep 'speaker works again' helper0.log
	leaked 'a headset that comes back' "$PHONE.raw" $NEAR
	is_on "$PHONE" "$SOURCE" "$SINK"
	if grep idle: helper0.log; then fail 'the call was ended'; fi
	dov clear --card 0
	eventually 3 gets "$PHONE.raw" $NEAR
}

test_a_stream_that_is_moved_away_is_put_back_and_the_second_time_silenced() {
	begin_call
	sleep 2
	pactl move-sink-input "$(stream sink-inputs "$PHONE")" "$DESK_SINK"
	move_recorder
	leaked 'a microphone that is moved off Secure' "$PHONE.raw" $NEAR
	is_on "$PHONE" "$SOURCE" "$SINK"
	: >"$PHONE.raw"
	move_recorder
	leaked 'the same a second time' "$PHONE.raw" $NEAR
	is_on "$PHONE" "$DESK_SOURCE" "$SINK"
	warns "\"$PHONE\" is no longer on Secure.*dov clear"
	tells 'no longer on Secure'
	dov clear --card 0
	eventually 2 gets "$PHONE.raw" $NEAR
	dov secure --card 0
	eventually 2 is_on "$PHONE" "$SOURCE" "$SINK"
	lacks "$PHONE.raw" $NEAR
}

test_a_program_that_cannot_be_moved_is_silenced() {
	begin
	play "$PHONE" "$SINK"
	sleep 1
	record "$PHONE" "$DESK_SOURCE" --property node.dont-reconnect=true
	leaked 'a microphone that may refuse to move' "$PHONE.raw" $NEAR
	[ "$server" = pipewire ] || return 0
	warns "\"$PHONE\" is no longer on Secure"
}

test_the_program_is_silenced_while_secure_has_vanished() {
	begin_call
	pactl set-card-profile $CARD off
	leaked 'Secure vanishes' "$PHONE.raw" $NEAR
	warns 'Secure vanished'
	tells 'Secure vanished'
	eventually 10 shows '^state: *idle'
	sleep 8
	lacks "$PHONE.raw" $NEAR
	pactl set-card-profile $CARD "$PROFILE"
	eventually 5 is_on "$PHONE" "$SOURCE" "$SINK"
	eventually 5 is_calm
	pactl set-card-profile $CARD off
	eventually 10 shows '^state: *idle'
	dov clear --card 0
	eventually 2 gets "$PHONE.raw" $NEAR
}

test_other_recorders_get_silence_until_the_call_ends() {
	begin
	record "Early$SPY" "$DESK_SOURCE"
	sleep 1
	gets "Early$SPY.raw" $NEAR
	connect "$SOURCE" "$SINK"
	listen hw:Desk,1 ear.raw
	both_are_heard
	lacks "Early$SPY.raw" $NEAR
	record "$SPY" "$DESK_SOURCE"
	leaked 'a recorder of the microphone' "$SPY.raw" $NEAR
	kill $!
	record "Screen$SPY" "$DESK_SINK.monitor"
	leaked 'a recorder of the monitor' "Screen$SPY.raw" $FAR
	warns "Screen$SPY\" tried to record"
	kill $!
	pacat --record "${RAW[@]}" --client-name "Tap$SPY" \
		--monitor-stream "$(stream sink-inputs dov)" >tap.raw &
	leaked "a recorder of dov's stream" tap.raw $FAR
	for name in "Early$SPY" " $SPY" "Screen$SPY" "Tap$SPY"; do
		tells "$name.*tried to record"
	done
	both_are_heard
	no_alarm
	hang_up
	eventually 3 gets "Early$SPY.raw" $NEAR
	eventually 5 nothing_is_left_muted
	hears_the_room "$SPY"
	hears_the_room "Screen$SPY"
}

test_a_recorder_is_known_by_what_it_receives_and_not_by_its_name_or_library() {
	begin_call
	record Meter "$DESK_SOURCE" --rate 25 --format float32le
	stays_calm 2
	if pactl list source-outputs | grep 'Mute: yes'; then fail 'the meter is muted'; fi
	record 'PulseAudio Volume Control' "$DESK_SOURCE" --stream-name 'Peak detect' \
		--property application.id=org.PulseAudio.pavucontrol
	leaked 'a recorder named like a meter' 'PulseAudio Volume Control.raw' $NEAR
	kill $!
	arecord "${PCM[@]}" >alsa.raw &
	leaked "a recorder with ALSA's plugin" alsa.raw $NEAR
	warns 'arecord.* tried to record'
	kill $!
	[ "$server" = pipewire ] || return 0
	pw-record --rate "$SERVER_RATE" --channels 1 - >native.raw &
	leaked "a recorder with PipeWire's library" native.raw $NEAR
	kill $!
	hang_up
	eventually 5 nothing_is_left_muted
	pw-record --rate "$SERVER_RATE" --channels 1 - >native.raw &
	eventually 3 gets native.raw $NEAR
}

test_filters_go_on_working_and_the_program_behind_them_is_silenced() {
	set_the_scene
	load module-remap-source master="$DESK_SOURCE" source_name=filtered
	load module-null-sink sink_name=mix
	load module-loopback source=filtered sink=mix
	eventually 5 has sources filtered
	speak $NEAR hw:Desk,1
	start_helper 0 --notify --mode $MODE "${NO_CLEAN_UP[@]}" --mic "$(device filtered)" \
		--allow-recorders Witness
	play "$PHONE" "$SINK"
	record "$PHONE" "$SOURCE"
	record Witness mix.monitor
	stays_calm 1
	record "$SPY" mix.monitor
	leaked 'a recorder behind filters' "$SPY.raw" $NEAR
	gets Witness.raw $NEAR
}

test_a_program_can_be_allowed_for_one_call_or_for_good() {
	begin --allow-recorders 'Dictation, studio'
	play "$PHONE" "$SINK"
	record "$PHONE" "$SOURCE"
	record Studio "$DESK_SOURCE"
	stays_calm 1
	gets Studio.raw $NEAR
	record "$SPY" "$DESK_SOURCE"
	warns "\"$SPY\" tried to record"
	dov allow --card 0
	eventually 2 gets "$SPY.raw" $NEAR
	is_calm
	hang_up
	eventually 10 shows '^state: *idle'
	play "$PHONE" "$SINK"
	record "$PHONE" "$SOURCE"
	eventually 3 lacks "$SPY.raw" $NEAR
	dov allow --card 0 "$SPY"
	eventually 2 gets "$SPY.raw" $NEAR
}

test_a_mute_of_the_person_s_own_stays() {
	begin
	record "$SPY" "$DESK_SOURCE"
	eventually 3 is_on "$SPY" "$DESK_SOURCE" ''
	pactl set-source-output-mute "$(stream source-outputs "$SPY")" 1
	play "$PHONE" "$SINK"
	record "$PHONE" "$SOURCE"
	sleep 2
	hang_up
	sleep 2
	lacks "$SPY.raw" $NEAR
}

# Two recorders are silenced, and one of them ends meanwhile.
silence_two() {
	begin_call
	record "$SPY" "$DESK_SOURCE"
	record "Gone$SPY" "$DESK_SOURCE"
	eventually 3 lacks "Gone$SPY.raw" $NEAR
	lacks "$SPY.raw" $NEAR
	kill $!
}

both_record_again() {
	eventually 3 gets "$SPY.raw" $NEAR
	eventually 5 nothing_is_left_muted
	hears_the_room "Gone$SPY"
}

test_a_helper_that_is_killed_leaves_no_dead_microphone() {
	silence_two
	kill -KILL "${helpers[0]}"
	both_record_again
}

test_nor_does_one_that_is_stopped() {
	silence_two
	kill "${helpers[0]}"
	wait "${helpers[0]}"
	nothing_is_left_muted
	both_record_again
}

test_what_a_power_cut_leaves_muted_is_undone_by_the_next_helper() {
	silence_two
	# shellcheck disable=SC2046 # its children
	kill -KILL $(cat "/proc/${helpers[0]}/task/${helpers[0]}/children") "${helpers[0]}"
	hang_up
	sleep 1
	record "Gone$SPY" "$DESK_SOURCE"
	sleep 1
	lacks "Gone$SPY.raw" $NEAR
	kill $!
	start_helper 0
	both_record_again
}

test_a_helper_that_cannot_watch_the_server_says_so() {
	set_the_scene
	PULSE_SERVER=unix:$PWD/nowhere start_helper 0 --mic null --speaker null
	warns 'cannot watch the sound server'
}

test_clear_does_not_carry_into_the_next_call_on_a_card_that_the_server_holds_open() {
	begin_call
	record Meter "$SOURCE" --rate 25 --format float32le
	dov clear --card 0
	eventually 3 gets "$PHONE.raw" $NEAR
	hang_up
	sleep 0.3
	play "$PHONE" "$SINK"
	record "$PHONE" "$SOURCE"
	leaked 'the call after one in the clear' "$PHONE.raw" $NEAR 0
}

test_ringing_on_secure_does_not_silence_another_program() {
	begin
	record "$SPY" "$DESK_SOURCE"
	play "$PHONE" "$SINK"
	warns "\"$PHONE\" plays into Secure but does not record"
	gets "$SPY.raw" $NEAR
	no_alarm
}

test_a_filter_between_the_card_and_the_program_is_no_cause() {
	begin
	load module-remap-source master="$SOURCE" source_name=filtered
	load module-remap-sink master="$SINK" sink_name=filtering
	eventually 5 has sinks filtering
	record "$PHONE" filtered
	play "$PHONE" filtering
	eventually 5 shows '^state: *calling'
	stays_calm 4
	is_on "$PHONE" filtered filtering
	kill $!
	warns "\"$PHONE\" records from Secure but does not play"
	tells 'does not play'
	eventually 15 shows 'No answer can get through'
	if shows 'dov clear'; then fail 'the far end is blamed'; fi
}

test_another_helper_on_the_same_devices_is_no_cause() {
	begin_call
	start_helper 1 --mic default --speaker default "${NO_CLEAN_UP[@]}"
	aplay -q -D hw:Secure_1 -f S16_LE /dev/zero &
	eventually 5 helpers_record 2
	stays_calm 3
}

test_an_ordinary_call_with_ringing_a_meter_and_a_change_of_headset_is_not_disturbed() {
	local before
	begin
	plug_in_spare
	pactl set-card-profile $SPARE off
	speak $FAR hw:Loopback,0,2
	start_helper 1 --mode $MODE "${NO_CLEAN_UP[@]}"
	record Meter "$DESK_SOURCE" --rate 25 --format float32le
	record Meter2 "$SOURCE" --rate 25 --format float32le
	play Music "$DESK_SINK"
	OPUS_BITRATE=128000 ANSWER=manual start_phone 1 opus/48000/1
	OPUS_BITRATE=128000 PHONE_SOUNDS=/usr/share/baresip start_phone 0 opus/48000/1 \
		-e '/dial sip:end1@127.0.0.1:5070'
	sleep 5
	shows '^state: *calling'
	press 1 /accept
	listen hw:Loopback,1,3 far-ear.raw
	listen hw:Desk,1 ear.raw
	eventually 20 both_show link_rx_mode $MODE
	both_are_heard
	: >helper0.log
	before=$(dov status --card 0 | grep ^digits:)

	pactl set-card-profile $SPARE "$DESK_PROFILE"
	eventually 5 has sinks snd_aloop.2
	speak $NEAR hw:Spare,1
	listen hw:Spare,1 new-ear.raw
	pactl set-default-source "$SPARE_SOURCE"
	pactl set-default-sink "$SPARE_SINK"
	eventually 3 is_on dov "$SPARE_SOURCE" "$SPARE_SINK"
	EAR=new-ear.raw both_are_heard
	pactl set-default-source "$DESK_SOURCE"
	pactl set-default-sink "$DESK_SINK"
	pactl set-card-profile $SPARE off
	eventually 3 is_on dov "$DESK_SOURCE" "$DESK_SINK"
	both_are_heard
	shows "$before"
	is_on baresip "$SOURCE" "$SINK"
	is_on Music '' "$DESK_SINK"
	if pactl list source-outputs | grep 'Mute: yes'; then fail 'something is muted'; fi

	press 0 /hangup
	eventually 15 shows '^state: *idle'
	stays_calm 1
	grep 'compare the digits' notifications
	if grep -E 'warning|moved' notifications; then fail 'it was disturbed'; fi
	no_alarm
}

tap_run "${@:3}"
