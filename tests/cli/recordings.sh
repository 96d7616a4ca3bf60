#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What lines and recorders do to a message: a wrong clock, hum, a second sending, a poor codec.
# shellcheck source=tests/cli/messages.bash
. "$(dirname "$0")/messages.bash"

LAB=$BUILD/dov-lab

# hum RATE SYNTH...: mixes that into signal.wav at half its level, as in.wav.
hum() {
	sox -r "$1" -n hum.wav synth "$(soxi -D signal.wav)" "${@:2}"
	sox -m -v 0.5 "|sox signal.wav -r $1 -p" -v 1 hum.wav -b 16 in.wav
}

test_the_clock_may_be_off_by_one_percent() {
	for mode in 3200 1200-voiced 16000 12000-narrow; do
		make_message 400 --mode $mode --parity 0
		for speed in 0.99 0.9951 1.0009 1.00225 1.01; do
			sox signal.wav in.wav speed $speed
			DOV=$DOV_FAST arrives in.wav
		done
	done
	dov send --key key "$SPEECH" signal.wav
	sox signal.wav in.wav speed 1.007 pad 1.3
	expect 0 'plays 0\.(69|70) % too fast' dov receive --key key in.wav out.wav
	grep -q ' 0 of .* frames lost' stderr
	assert_like_speech out.wav
}

test_a_wrong_clock_is_found_on_the_poorest_line() {
	make_message 100 --mode 700 --parity 50
	for speed in 0.991 1.005; do
		sox signal.wav in.wav speed $speed
		"$LAB" line amrdtx:4.75 in.wav line.wav
		DOV=$DOV_FAST arrives line.wav
	done
}

test_mains_hum_and_its_overtones_cost_nothing() {
	for mode in 3200 700-voiced 9600; do
		make_message 200 --mode $mode --parity 0
		for synth in 'sine 60 vol 0.33' 'sine 49.9 vol 0.33' 'sine 180 vol 0.1' \
			'sawtooth 50 vol 0.15'; do
			# shellcheck disable=SC2086 # arguments
			hum 48000 $synth
			DOV=$DOV_FAST arrives in.wav
		done
	done
	make_message 200 --mode 6000 --parity 0
	hum 16000 sine 60 vol 0.33
	sox in.wav both.wav speed 0.994
	arrives both.wav
}

test_the_whole_one_of_two_sendings_is_taken() {
	make_message 600 --mode 1200
	sox signal.wav cut.wav trim 0 6
	dov send --key key --mode 9600 --data data wide.wav
	dov send --key key --mode 1200-voiced --data data voiced.wav
	# The first is the same signal again.
	for whole in signal.wav wide.wav voiced.wav; do
		sox "|sox cut.wav -p rate 48000" "|sox $whole -p rate 48000" -b 16 in.wav
		expect 0 'two messages; this is the second, from 0:06' \
			dov receive --key key --data --json in.wav out >json
		cmp data out
		jq -e '.messages == 2' json
	done
	sox signal.wav cut.wav in.wav
	expect 0 'two messages; this is the first' dov receive --key key --data in.wav out
	cmp data out
}

test_speech_holds_nothing_of_a_sending_that_was_broken_off() {
	dov genkey >key
	dov send --key key "$RECORDINGS/woman.wav" - | sox - cut.wav trim 0 7 || [ -s cut.wav ]
	dov send --key key --mode 2400 "$SPEECH" signal.wav
	sox cut.wav cut.wav signal.wav in.wav
	expect 0 '3 messages; this is number 3' dov receive --key key in.wav out.wav
	assert_like_speech out.wav
	dov receive --key key in.wav - | sox -t wav - piped.wav
	assert_like_speech piped.wav
}

test_the_longer_of_two_broken_sendings_is_kept() {
	make_message 2000 --parity 0
	sox "|sox signal.wav -p trim 0 6.52" "|sox signal.wav -p trim 0 4.52" -b 16 in.wav
	expect 1 '800 of 2000 bytes are missing.*cut short' dov receive --key key --data in.wav out
	cmp -n 1200 data out.partial
}

# advised MODE LINE BETTER: the line is named as too poor, and the mode that is advised passes it.
advised() {
	local status=0
	dov send --key key --mode "$1" "$SPEECH" signal.wav
	"$LAB" line "$2" signal.wav in.wav --rate "$(soxi -r signal.wav)"
	"$DOV_FAST" receive --key key in.wav out.wav 2>stderr || status=$?
	grep -qE "too poor for mode $1,.* --mode $3\$" stderr || fail "$*: $status: $(cat stderr)"
	"$DOV_FAST" send --key key --mode "$3" "$SPEECH" signal.wav
	"$LAB" line "$2" signal.wav in.wav
	expect 0 ' [012] of .* frames lost' "$DOV_FAST" receive --key key in.wav out.wav
}

test_a_line_that_is_too_poor_is_named_with_a_mode_that_passes() {
	dov genkey >key
	advised 1200 amrdtx:4.75 700
	advised 1200 amrdtx:5.9 700
	advised 3200 gsm 1200
	advised 16000 g711 3200
	dov send --key key --mode 16000 "$SPEECH" signal.wav
	sox signal.wav -r 8000 in.wav
	expect 1 '8000 Hz is too poor for mode 16000' dov receive --key key in.wav out.wav
}

test_a_recording_that_goes_on_after_a_cut_is_not_blamed_on_the_line() {
	dov genkey >key
	dov send --key key "$SPEECH" signal.wav
	for seconds in 1.5 5; do
		sox "|sox signal.wav -p trim 0 $seconds" "$SPEECH" -b 16 in.wav
		expect 1 'cut short' dov receive --key key in.wav out.wav
	done
}

test_a_message_of_which_no_frame_came_leaves_no_file() {
	make_message 600 --mode 9600
	mv signal.wav data.wav
	"$DOV_FAST" send --key key --mode 9600 "$SPEECH" signal.wav
	"$LAB" line opus:16 signal.wav in.wav --rate 48000
	expect 1 'none of its speech came.*too poor for mode 9600' "$DOV_FAST" receive --key key in.wav out
	if grep '0 of 0' stderr; then fail 'no frames were counted'; fi
	sox data.wav in.wav trim 0 3
	expect 1 'cut short' dov receive --key key --data in.wav out
	[ ! -e out ]
	[ ! -e out.partial ]
}

test_a_changed_tempo_is_named_and_no_mode_is_advised() {
	dov genkey >key
	for case in '1200 0.75' '1200 1.25' '700 1.15' '9600 1.15' '1200 2'; do
		"$DOV_FAST" send --key key --mode "${case% *}" "$SPEECH" signal.wav
		convert -i signal.wav -af "atempo=${case#* }" in.wav
		# With luck, a small change spares nearly every frame.
		"$DOV_FAST" receive --key key in.wav out.wav 2>stderr ||
			grep -q 'speed' stderr || fail "$case: $(cat stderr)"
		cat stderr >>all
		if grep 'too poor' stderr; then fail "$case: the line is blamed"; fi
	done
	grep -q 'speed may have been changed' all
}

test_a_voiced_message_passes_a_neural_suppressor() {
	make_message 100 --mode 700-voiced
	"$LAB" line rnnoise2,opus:32 signal.wav in.wav
	arrives in.wav
	dov send --key key --mode 700-voiced "$SPEECH" signal.wav
	# 3 s of speech, and at most 6 s of opening and tail.
	[ "$(soxi -s signal.wav)" -le 72000 ]
	"$LAB" line rnnoise,opus:32 signal.wav in.wav
	expect 0 ' [01] of .* frames lost' dov receive --key key in.wav out.wav
}

test_wide_speech_passes_opus_and_keeps_its_time_through_a_gap() {
	dov genkey >key
	dov send --key key --mode 9600 "$SPEECH" signal.wav
	"$LAB" line opus:48,gap:4.5:0.1 signal.wav in.wav --rate 48000
	expect 0 ' [2-9] of .* frames lost' dov receive --key key in.wav out.wav
	[ "$(soxi -r out.wav) $(soxi -s out.wav)" = '16000 48640' ]
}

tap_run "$@"
