#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Today's dov opens what each release stored. stored/0.1 was written by commit b7e22f7, and
# stored/0.2 by 6ead415. Never write them again: add a folder for a new release.
#
#   key               from `dov genkey`
#   a/, b/            the files of two people after a call in which each ran `dov trust`
#   data-MODE.flac    `dov send --data` of the line "Written by dov VERSION."
#   speech-MODE.flac  `dov send` of a sawtooth: 0.6 s at 120 Hz, 0.4 s of silence, 0.6 s at 220 Hz
#
# FLAC holds the very samples of the WAV files that dov wrote. The modes of 0.1 make messages of
# version 1, and the others of version 2.
# shellcheck source=tests/cli/ends.bash
. "$(dirname "$0")/../cli/ends.bash"

NAME='Zoë "Z" #1'

# each_release FUNCTION: in a copy of each folder, with the people's files in their homes.
each_release() {
	local version
	for version in 0.1 0.2; do
		echo "stored by $version"
		cp -r "$ROOT/tests/released/stored/$version" .
		(
			cd $version
			for end in a b; do
				mv $end dov
				mkdir -p $end/.config
				mv dov $end/.config
			done
			chmod -R go= .
			"$1"
		)
	done
}

# receive FILE OUT [OPTION...]: it is whole, in the mode that its name says.
receive() {
	local mode=${1#*-}
	"$DOV_FAST" receive --key key --json "${@:3}" "$1" "$2" |
		jq -e ".result == \"complete\" and .mode == \"${mode%.flac}\" and .frames_lost == 0"
}

opens_data() {
	for message in data-*.flac; do
		receive "$message" "$message.txt" --data
		echo "Written by dov $version." | cmp - "$message.txt"
	done
}

test_stored_data_messages_open_with_the_stored_key() {
	each_release opens_data
}

# level FILE START BAND: the RMS of 0.2 s in that band, in thousandths of full scale.
level() {
	sox "$1" -n rate 8000 sinc -t 30 "$3" trim "$2" 0.2 stat 2>&1 |
		awk '/^RMS +amplitude/ { print int(1000 * $3) }'
}

opens_speech() {
	for message in speech-*.flac; do
		receive "$message" heard.wav
		# The third harmonic of 120 Hz is none of 220 Hz.
		[ "$(level heard.wav 0.2 330-390)" -ge 15 ]
		[ "$(level heard.wav 0.75 90-3000)" -le 3 ]
		[ "$(level heard.wav 1.2 190-250)" -ge 30 ]
		[ "$(level heard.wav 1.2 330-390)" -le 5 ]
		rm heard.wav
	done
}

test_stored_speech_messages_play_what_was_said() {
	each_release opens_speech
}

knows_peers() {
	cat {a,b}/.config/dov/{identity,peers} >before
	as a peers | grep -F "$NAME"
	connect --trusted-only
	[ "$(as a status --json | jq -r .peer)" = "$NAME" ]
	holds b '.peer == "Ann" and .mic == "open"'
	speech_is_heard
	cat {a,b}/.config/dov/{identity,peers} | cmp - before
}

test_stored_identities_and_peers_still_know_each_other() {
	each_release knows_peers
}

# Every line of the file is put to use.
applies_settings() {
	sed -i -E 's/^#([a-z])/\1/; s/^mode = .*/mode = 1200/; s/^key = .*/key = ours.key/
		s/^trusted-only = .*/trusted-only = on/' a/.config/dov/settings
	cp key a/.config/dov/ours.key
	as a forget "$NAME"
	start a
	start b --key key
	talk 7
	holds a '.state == "secure" and .tx_mode == "1200" and .mic == "untrusted"'
}

test_stored_settings_apply() {
	each_release applies_settings
}

tap_run "$@"
