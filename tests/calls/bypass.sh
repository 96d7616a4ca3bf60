#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# bypass.sh pipewire|pulseaudio KERNEL [CASE...]: the warnings of speech that goes round the card.
SERVER_RATE=16000
# shellcheck source=tests/calls/desktop.bash
. tests/calls/desktop.bash

RAW=(--raw --format s16le --channels 1 --rate "$SERVER_RATE" --latency-msec 100)
CARD=alsa_card.platform-snd_dov.0
PROFILE=$(pactl list cards | sed -n "/Name: $CARD/,/^\$/s/.*Active Profile: //p")

# Stands in for the desktop.
mkdir /run/bin
printf '#!/bin/sh\necho "$*" >>notifications\n' >/run/bin/notify-send
chmod +x /run/bin/notify-send
PATH=/run/bin:$PATH

tidy_up() {
	dov status --card 0 || true
	end_everything
	cat notifications
	for module in "${modules[@]}"; do
		pactl unload-module "$module"
	done
	pactl set-card-profile $CARD "$PROFILE"
}

begin() {
	modules=()
	trap tidy_up EXIT
	: >notifications
	start_helper 0 --notify --mode 3200 "${NO_CLEAN_UP[@]}"
}

load() {
	modules+=("$(pactl load-module "$@")")
}

# record NAME SOURCE [OPTION...], play NAME SINK: a program of that name, in the background.
record() {
	pacat --record "${RAW[@]}" --client-name "$1" -d "$2" "${@:3}" >/dev/null &
}

play() {
	pacat --playback "${RAW[@]}" --client-name "$1" -d "$2" </dev/zero &
}

# A call that nobody answers is enough for a warning.
begin_call() {
	begin
	play Phone "$SINK"
	record Phone "$SOURCE"
	sleep 1
	eventually 5 shows '^state: *calling'
}

# The program Phone carries a call to the far end's card.
begin_secure_call() {
	local raw=(-q -D hw:Secure_1 -t raw -f S16_LE -r "$SERVER_RATE" -B 400000)
	begin
	start_helper 1 --mode 3200 --mic null --speaker null "${NO_CLEAN_UP[@]}"
	mkfifo there back
	aplay "${raw[@]}" <there &
	pacat --record "${RAW[@]}" --client-name Phone -d "$SOURCE" >there &
	arecord "${raw[@]}" >back &
	pacat --playback "${RAW[@]}" --client-name Phone -d "$SINK" <back &
	eventually 20 both_show link_state secure
	is_calm
}

# stream source-outputs|sink-inputs PATTERN: the number of the stream of that program.
stream() {
	pactl list "$1" | awk -v name="application.name = .*$2" '/^S/ { n = substr($3, 2) } $0 ~ name { print n }'
}

# helpers_record COUNT: the sound server has at least so many of their streams.
helpers_record() {
	[ "$(stream source-outputs dov | wc -l)" -ge "$1" ]
}

shows() {
	dov status --card 0 >shown
	grep "$1" shown
}

# warns PATTERN: within 5 s, in each place.
warns() {
	eventually 5 grep "warning: .*$1" helper0.log
	shows "^warning: .*$1"
	dov status --card 0 --json | grep "\"warning\": *\".*${1//\"/\\\\\"}"
	dov doctor --card 0 >diagnosis || true
	grep "^FAULT .*$1" diagnosis
	: >helper0.log
}

is_calm() {
	dov status --card 0 --json | grep -q '"warning": *null'
}

# stays_calm SECONDS
stays_calm() {
	sleep "$1"
	is_calm
	if grep 'warning:' helper0.log; then fail 'a false warning'; fi
}

no_alarm() {
	if grep critical notifications; then fail 'a false alarm'; fi
}

test_a_program_with_secure_as_its_speaker_alone_is_named_until_it_records() {
	begin
	play Phone "$SINK"
	warns '"Phone" plays into Secure but does not record'
	no_alarm
	record Phone "$SOURCE"
	eventually 1 is_calm
}

test_a_level_meter_on_the_card_does_not_pass_for_the_program_s_microphone() {
	begin
	record Meter "$SOURCE" --rate 25 --format float32le
	stays_calm 5
	play Phone "$SINK"
	warns '"Phone" plays into Secure but does not record'
}

test_a_speaker_that_is_moved_off_secure_is_noticed() {
	begin_call
	pactl move-sink-input "$(stream sink-inputs Phone)" "$DESK_SINK"
	warns '"Phone" records from Secure but does not play'
}

test_a_microphone_that_is_moved_off_secure_raises_the_alarm() {
	begin_secure_call
	no_alarm
	pactl move-source-output "$(stream source-outputs Phone)" "$DESK_SOURCE"
	warns '"Phone" is recording a real microphone'
	eventually 1 grep 'critical.*Phone' notifications
}

test_the_warning_outlasts_a_call_whose_program_has_left_the_card() {
	begin_call
	pactl move-source-output "$(stream source-outputs Phone)" "$DESK_SOURCE"
	pactl move-sink-input "$(stream sink-inputs Phone)" "$DESK_SINK"
	warns '"Phone" is recording a real microphone'
	eventually 15 shows '^state: *idle'
	sleep 10
	shows '^warning: .*"Phone" is recording a real microphone'
	kill $!
	eventually 2 is_calm
}

test_secure_vanishing_raises_the_alarm_and_the_warning_outlasts_the_call() {
	begin_secure_call
	pactl set-card-profile $CARD off
	warns 'Secure vanished'
	eventually 1 grep 'critical.*Secure vanished' notifications
	eventually 10 shows '^state: *idle'
	sleep 10
	shows '^warning: .*Secure vanished'
	pactl set-card-profile $CARD "$PROFILE"
	eventually 5 eval '! shows "Secure vanished"'
}

test_a_recorder_is_known_by_what_it_receives_and_not_by_its_name() {
	begin_call
	record Spy "$DESK_SOURCE" --rate 25 --format float32le
	stays_calm 3
	for name in dov 'PulseAudio Volume Control'; do
		record "$name" "$DESK_SOURCE" --property application.id=org.PulseAudio.pavucontrol \
			--stream-name 'Peak detect'
		warns "\"$name\" is recording a real microphone"
		kill $!
		eventually 2 is_calm
	done
	record Screen "$DESK_SINK.monitor"
	warns '"Screen" is recording what your real speaker plays'
}

test_a_recorder_that_uses_alsa_or_the_server_s_own_library_is_named() {
	begin_call
	arecord -q -f S16_LE -r "$SERVER_RATE" /dev/null &
	warns 'arecord.* is recording a real microphone'
	kill $!
	eventually 2 is_calm
	[ "$server" = pipewire ] || return 0
	pw-record --rate "$SERVER_RATE" --channels 1 - >/dev/null &
	warns 'pw-record.* is recording a real microphone'
}

test_filters_and_loopbacks_are_followed_to_the_program_that_records() {
	begin_call
	load module-remap-source master="$DESK_SOURCE" source_name=filtered
	load module-null-sink sink_name=mix
	load module-loopback source=filtered sink=mix
	stays_calm 3
	record Studio mix.monitor
	warns '"Studio" is recording a real microphone'
}

test_a_filter_between_the_card_and_the_program_is_no_cause() {
	begin
	load module-remap-source master="$SOURCE" source_name=filtered
	load module-remap-sink master="$SINK" sink_name=filtering
	eventually 5 has sinks filtering
	record Phone filtered
	play Phone filtering
	eventually 5 shows '^state: *calling'
	stays_calm 5
	kill $!
	warns '"Phone" records from Secure but does not play'
}

test_another_helper_on_the_same_devices_is_no_cause() {
	begin_call
	start_helper 1 --mic default --speaker default "${NO_CLEAN_UP[@]}"
	aplay -q -D hw:Secure_1 -f S16_LE /dev/zero &
	eventually 5 helpers_record 2
	stays_calm 3
}

test_an_ordinary_call_that_rings_for_15_s_and_is_hung_up_raises_no_alarm() {
	begin
	start_helper 1 --mode 3200 --mic null --speaker null "${NO_CLEAN_UP[@]}"
	ANSWER=manual start_phone 1 opus/48000/1
	PHONE_SOUNDS=/usr/share/baresip start_phone 0 opus/48000/1 -e '/dial sip:end1@127.0.0.1:5070'
	sleep 15
	shows '^state: *calling'
	press 1 /accept
	eventually 20 both_show link_state secure
	is_calm
	sleep 2
	press 0 /hangup
	: >helper0.log
	eventually 15 shows '^state: *idle'
	stays_calm 1
	grep 'secure with' notifications
	no_alarm
}

test_the_helper_s_own_streams_are_taken_back_off_secure() {
	local own
	MICS[0]=$(device "$DESK_SOURCE") SPEAKERS[0]=$(device "$DESK_SINK")
	begin_call
	eventually 5 helpers_record 1
	own=$(stream source-outputs dov)
	pactl move-source-output "$own" "$SOURCE"
	sleep 0.5
	eventually 4 eval "[ \"\$(source_of $own)\" = $DESK_SOURCE ]"
}

source_of() {
	local source
	source=$(pactl list short source-outputs | awk -v n="$1" '$1 == n { print $2 }')
	pactl list short sources | awk -v n="$source" '$1 == n { print $2 }'
}

test_devices_lists_names_that_work_and_doctor_refuses_others() {
	dov devices | tee listing
	grep -F " $(device "$DESK_SOURCE") " listing
	grep -F " $(device "$DESK_SINK") " listing
	if grep snd_dov listing; then fail 'Secure is offered'; fi
	dov doctor --mic "$(device "$DESK_SOURCE")" --speaker "$(device mistyped)" | tee diagnosis || true
	grep '^ok *microphone' diagnosis
	grep '^FAULT *speaker: .*mistyped.*no such device' diagnosis
	modules=()
	trap 'pactl unload-module "${modules[0]}"' EXIT
	load module-remap-source master="$SOURCE" source_name=disguised
	eventually 5 has sources disguised
	sleep 1
	dov doctor --mic "$(device disguised)" | tee diagnosis || true
	grep '^FAULT *microphone: .*own card' diagnosis
}

tap_run "${@:3}"
