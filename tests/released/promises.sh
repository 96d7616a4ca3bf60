#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What worked with the released dov works with today's, and between the two, each way round.
# shellcheck source=tests/cli/ends.bash
. "$(dirname "$0")/../cli/ends.bash"

OLD=$BUILD/released/build/dov
NEW=$DOV_FAST
RECORDING=$BUILD/speech/short.wav
MODES=(700 1200 2400 3200 paper-low paper-high 700-voiced 1200-voiced 6000 7200 7200-full 9600 12000
	16000 12000-narrow 12000-steady)

# each_way FUNCTION [ARGUMENT...]: in two empty folders, with $one and $other as the two programs.
each_way() {
	local way one other
	for way in old-first new-first; do
		one=$OLD other=$NEW
		[ $way = old-first ] || one=$NEW other=$OLD
		echo "$way: $*"
		(
			cd "$(mktemp -dp .)"
			"$@"
		)
	done
}

# calls MODE SETTLES_ON [OPTION...]
calls() {
	local digits
	program=([a]=$one [b]=$other)
	connect --mode "$1" "${@:3}"
	speech_is_heard
	digits=$(as a status --json | jq .sas)
	for end in a b; do
		holds $end ".state == \"secure\" and .sas == $digits and .frames_lost == 0 and
			.tx_mode == \"$2\" and .rx_mode == \"$2\""
	done
}

test_a_call_in_auto_reaches_the_line_s_best_mode_with_or_without_a_key() {
	"$OLD" genkey >key
	each_way calls auto 12000-narrow
	RATE=48000 each_way calls auto 16000 --key ../key
}

test_a_call_in_a_wide_mode_carries_speech() {
	RATE=16000 each_way calls 6000 6000
	RATE=48000 each_way calls 9600 9600
	RATE=48000 each_way calls 12000-steady 12000-steady
}

test_a_call_in_a_voiced_mode_carries_speech() {
	each_way calls 700-voiced 700-voiced
	RATE=16000 each_way calls 1200-voiced 1200-voiced
}

test_a_call_in_a_paper_mode_carries_speech_with_or_without_a_key() {
	"$NEW" genkey >key
	each_way calls paper-low paper-low
	each_way calls paper-high paper-high --key ../key
}

refuses_a_wrong_key() {
	"$one" genkey >ours
	"$other" genkey >theirs
	program=([a]=$one [b]=$other)
	start a --key ours
	start b --key theirs
	talk 7
	holds a '.state == "calling" and .fault == "key-differs"'
	holds b '.state == "calling" and .fault == "key-differs"'
}

test_a_wrong_key_is_known_for_one() {
	each_way refuses_a_wrong_key
}

carries_messages() {
	"$one" genkey >key
	head -c 300 "$RECORDING" >data
	for mode in "${MODES[@]}"; do
		"$one" send --key key --mode "$mode" --data data "data-$mode.wav"
		"$other" receive --key key --data "data-$mode.wav" "data-$mode"
		cmp data "data-$mode"
		"$one" send --key key --mode "$mode" "$RECORDING" "speech-$mode.wav"
		"$other" receive --key key --json "speech-$mode.wav" "heard-$mode.wav" |
			jq -e ".result == \"complete\" and .mode == \"$mode\" and .frames_lost == 0"
		sox "heard-$mode.wav" -r 8000 -t raw heard.raw
		[ "$(likeness)" -ge 80 ] || fail "$mode: $(likeness) % alike"
	done
}

test_speech_and_data_arrive_as_messages_in_every_mode() {
	each_way carries_messages
}

keeps_names() {
	local name='Zoë "Z" #1'
	program=([a]=$one [b]=$one)
	connect
	as a trust "$name" --digits "$(digits)"
	as b trust Ann --digits "$(digits)"
	as a peers >listed
	stop a
	stop b
	cp -r a/.config before

	program[a]=$other
	as a peers | cmp - listed
	connect --trusted-only
	[ "$(as a status --json | jq -r .peer)" = "$name" ]
	holds b '.peer == "Ann" and .mic == "open"'
	speech_is_heard
	diff -r before a/.config
	as a forget "$name"
	program[a]=$one
	[ -z "$(as a peers)" ]
}

test_a_stored_identity_and_its_peers_serve_the_other_version_unchanged() {
	each_way keeps_names
}

reads_settings() {
	local settings=a/.config/dov/settings
	trap stop_all EXIT
	mkdir a
	HOME=$PWD/a XDG_RUNTIME_DIR=$PWD/a "$one" run --line null --mic null --speaker null \
		--no-notify 2>log &
	eventually grep ready log
	stop_all
	"$one" genkey >a/.config/dov/ours.key
	# Every line that the released version wrote is put to use; of today's, those that we change.
	[ "$one" = "$NEW" ] || sed -i 's/^#\([a-z]\)/\1/' $settings
	sed -i -E 's/^#?mode = .*/mode = 1200/; s/^#?key = .*/key = ours.key/
		s/^#?trusted-only = .*/trusted-only = on/' $settings

	program=([a]=$other [b]=$one)
	start a
	start b --key a/.config/dov/ours.key
	talk 7
	holds a '.state == "secure" and .tx_mode == "1200" and .mic == "untrusted"'
}

test_stored_settings_apply_in_the_other_version() {
	each_way reads_settings
}

# flags PROGRAM: each command, with each of its options and the kind of value that it takes.
flags() {
	for command in $("$1" --help | sed -n 's/^  \([a-z]*\) .*/\1/p'); do
		echo "$command"
		"$1" "$command" --help | sed -nE "s/^  (--[][a-z-]+( [A-Z]+ )?).*/$command \1/p"
	done | sort
}

test_every_command_and_flag_is_still_there() {
	flags "$OLD" >old
	flags "$NEW" >new
	grep -x 'run --margin MS ' old
	[ -z "$(comm -23 old new)" ] || fail "gone: $(comm -23 old new)"
	"$NEW" --version | grep -E '^dov [0-9]+\.[0-9]+'
}

# reports NAME PROGRAM: its JSON in each state that commands lead to, in the file NAME.
reports() (
	mkdir "$1.d"
	cd "$1.d"
	program=([a]=$2 [b]=$2)
	look() { as b status --json >>"../$1"; }
	"$2" pipe --json </dev/null 2>&1 | tail -n 1 >"../$1"
	connect --mode 3200
	look "$1"
	as b trust Ann
	as b mute
	look "$1"
	talk 2 cut
	look "$1"
	as b clear
	look "$1"

	"$2" genkey >key
	"$2" send --key key --mode 3200 --data key data.wav
	"$2" receive --key key --data --json data.wav out >>"../$1"
	"$2" send --key key "$RECORDING" speech.wav
	"$2" receive --key key --json speech.wav out.wav >>"../$1"
)

test_every_json_field_keeps_its_type_and_every_word_its_meaning() {
	reports old "$OLD"
	reports new "$NEW"
	jq -n --slurpfile old old --slurpfile new new '
		[$old, $new] | transpose[] | .[1] as $new | .[0] | to_entries[] |
		select(.key as $key | $new | has($key) | not) //
		select(.key != "message" and (.value | type) != ($new[.key] | type)) //
		select((.value | type | IN("string", "boolean")) and
			(.key | IN("sas", "message") | not) and .value != $new[.key])' >changed
	[ "$(jq -r '.state // .result' old | xargs)" = 'idle secure secure lost clear complete complete' ]
	[ ! -s changed ] || fail "no longer so: $(cat changed)"
}

# After an upgrade, or the way back, the helper that was started before is still running.
asks_for_a_restart() {
	program=([a]=$one)
	connect
	program[a]=$other
	expect 1 'another version of dov; restart it' as a mute
	program[a]=$one
	holds a '.state == "secure" and .mic == "open"'
}

test_a_command_says_to_restart_a_helper_of_the_other_version() {
	each_way asks_for_a_restart
}

tap_run "$@"
