#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# desktop.sh pipewire|pulseaudio KERNEL [CASE...]: the card and a call on a desktop.
# shellcheck source=tests/calls/desktop.bash
. tests/calls/desktop.bash

# secure_call [MODE CODEC]
secure_call() {
	trap end_everything EXIT
	start_helper 0 --mode "${1:-1200}" "${NO_CLEAN_UP[@]}"
	start_helper 1 --mode "${1:-1200}" "${NO_CLEAN_UP[@]}"
	dial "${2:-AMR/8000/1}"
	eventually 30 both_show link_rx_mode "${1:-1200}"
	digits_agree
	sleep 2
}

# converse_with_few_losses: at most 2 % of frames either way.
converse_with_few_losses() {
	local before=("$(statistic 0 link_frames_lost)" "$(statistic 1 link_frames_lost)") lost
	converse $SPEECH_SECONDS
	both_show link_state secure
	for end in 0 1; do
		lost=$(($(statistic $end link_frames_lost) - before[end]))
		echo "end $end lost $lost frames"
		[ $lost -le 3 ]
	done
	both_were_heard
}

test_the_seat_and_the_audio_group_may_open_the_device() {
	udevadm info /dev/dov0 | grep 'TAGS=.*:uaccess:'
	[ "$(stat -c '%a %G' /dev/dov0)" = '660 audio' ]
}

test_the_card_is_one_microphone_and_one_speaker_named_secure() {
	for kind in sources sinks; do
		pactl list $kind | grep -E '^.(Name|Description):' | tee listing
		[ "$(has $kind snd_dov | wc -l)" = 1 ]
		grep -A1 -F "$(has $kind snd_dov)" listing | grep -x '.Description: Secure'
	done
	pactl list cards | sed -n '/Name: .*snd_dov/,/^$/p' | tee listing | grep 'description = "Secure"'
	if grep Built-in listing; then fail 'shown as built-in'; fi
}

test_the_card_does_not_become_the_default() {
	pactl get-default-sink | grep snd_aloop
	pactl get-default-source | grep 'alsa_input.*snd_aloop'
}

test_a_secure_call_runs_through_the_server() {
	secure_call
	pactl list source-outputs | grep 'application.name = .*dov'
	pactl list sink-inputs | grep 'application.name = .*dov'
	converse_with_few_losses
}

test_a_wide_mode_runs_through_the_server() {
	SPEECH_SECONDS=7
	secure_call 9600 opus/48000/1
	converse_with_few_losses
	if grep warning: helper0.log; then fail 'a false warning'; fi
}

test_the_server_finds_no_fault_with_the_card_s_settings() {
	if grep -E '51-dov|dov.*\.rules|[Oo]ld configuration' /run/server.log; then fail 'it does'; fi
}

test_a_program_that_works_the_volume_does_not_break_the_call() {
	secure_call
	while :; do
		for volume in 100 60 5 30 85 12; do
			pactl set-source-volume "$SOURCE" $volume%
			pactl set-sink-volume "$SINK" $volume%
			sleep 0.3
		done
	done &
	converse_with_few_losses
}

test_the_documented_steps_unload_the_module_under_server_and_helper() {
	trap end_everything EXIT
	start_helper 0
	if modprobe -r snd-dov; then fail 'unloaded while in use'; fi
	echo snd_dov.0 >/sys/bus/platform/drivers/snd_dov/unbind
	sleep 2
	modprobe -r snd-dov
	if has sinks snd_dov; then fail 'still listed'; fi
	modprobe snd-dov enable=1,1
	eventually 10 has sinks snd_dov
	eventually 10 grep 'card 0 is back' helper0.log
	test_the_card_does_not_become_the_default
}

test_a_call_outlasts_a_restart_of_the_server() {
	local before
	PHONE_MICS[0]=hw:Secure PHONE_SPEAKERS[0]=hw:Secure
	pactl set-card-profile alsa_card.platform-snd_dov.0 off
	secure_call
	before=$(digits 0)
	xargs kill </run/server.pids
	eventually 10 grep 'cannot use the speaker' helper0.log
	eventually 10 grep 'cannot use the microphone' helper0.log
	start_server
	eventually 10 grep 'speaker works again' helper0.log
	eventually 10 grep 'microphone works again' helper0.log
	sleep 2
	converse_with_few_losses
	[ "$(digits 0)" = "$before" ]
}

tap_run "${@:3}"
