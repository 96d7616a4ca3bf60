#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# `dov use` and `dov move`, with a real PulseAudio.
# shellcheck source=tests/cli/common.bash
. "$(dirname "$0")/common.bash"
# shellcheck source=tests/cli/pulse.bash
. "$ROOT/tests/cli/pulse.bash"

SETTINGS=.config/dov/settings

uses() {
	[ "$(dov status --json | jq -r '"\(.state)|\(.microphone)|\(.speaker)"')" = "calling|$1|$2" ]
}

test_a_choice_by_description_applies_in_the_call_and_after_a_restart() {
	start_pulse
	"$DOV_FAST" use --mic pulse:built-in --speaker loudspeaker
	"$DOV_FAST" run --line null --no-notify 2>log &
	eventually uses Built-in Loudspeaker
	dov use --mic "$ODD_LABEL" --speaker Earphones
	eventually uses "$ODD_LABEL" Earphones
	stream_is_on source $! headset
	stream_is_on sink $! phones
	dov status | grep -x 'speaker:  Earphones'
	dov devices --tabs >rows
	grep -xF "mic	chosen	pulse:headset	$ODD_LABEL" rows
	kill $!
	wait $!
	"$DOV_FAST" run --line null --no-notify 2>log &
	eventually uses "$ODD_LABEL" Earphones
}

test_a_device_that_cannot_be_used_changes_nothing() {
	start_pulse
	add_card
	expect 2 'needs --mic or --speaker' dov use
	expect 1 "speaker 'nosuch'" dov use --mic Built-in --speaker nosuch
	if dov devices --tabs | grep snd_dov; then fail 'Secure is offered'; fi
	expect 1 "own card" dov use --mic "pulse:in.$CARD"
	expect 2 "no device's name" dov use --mic $'null\nkey = none'
	pactl load-module module-null-source source_name=twin description=Built-in
	expect 1 'several devices' dov use --mic Built-in
	[ ! -e $SETTINGS ]
}

test_a_choice_changes_one_line_of_the_settings() {
	mkdir -p .config/dov
	echo 'pcm."a #1" { type null }' >.asoundrc
	printf '\xef\xbb\xbf# mine\r\n\r\nMIC = old # gone\r\n#speaker = default\r\nmode = 700 # slow' >$SETTINGS
	dov devices --tabs | grep -xF 'mic	chosen	old	old (missing)'
	dov use --mic none --speaker 'a #1'
	diff - $SETTINGS <<-END
		# mine

		mic = null
		speaker = "a #1"
		mode = 700 # slow
	END
	echo 'mode = 700' >$SETTINGS
	dov use --mic null
	[ "$(cat $SETTINGS)" = $'mode = 700\nmic = null' ]
}

test_move_puts_one_program_on_the_card_in_both_directions() {
	local name='-<i>Ph_one</i>; x' other
	start_pulse
	add_card
	start_program Music
	other=$PLAYER
	start_program "$name"
	[ "$(dov move | sort)" = "$(printf '%s\tnot on Secure\n' "$name" Music | sort)" ]
	expect 1 "no program called 'Phone'" dov move Phone
	expect 0 'is on Secure' dov move -- "$name"
	stream_is_on source "$RECORDER" "in.$CARD"
	stream_is_on sink "$PLAYER" "out.$CARD"
	stream_is_on sink "$other" box
	dov move | grep -xF -- "$name	on Secure"
}

test_move_says_that_it_needs_a_sound_server() {
	expect 1 'cannot ask the sound server' dov move
}

tap_run "$@"
