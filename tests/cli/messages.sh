#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# `dov send` and `dov receive`: what they deliver, and how they fail.
# shellcheck source=tests/cli/messages.bash
. "$(dirname "$0")/messages.bash"

test_data_arrives_in_every_mode() {
	make_message
	for mode in 700 1200 2400 3200 {700,1200}-voiced 6000 7200 7200-full 9600 12000 16000 \
		12000-{narrow,steady} paper-low paper-high; do
		dov send --key key --mode "$mode" --data data signal.wav
		expect 0 "mode $mode" dov receive --key key --data --json signal.wav out >json
		cmp data out
		jq -e --arg mode "$mode" '.result == "complete" and .mode == $mode and
			.frames_lost == 0 and .missing == [] and
			.authenticated == ($mode | test("paper") | not)' json
	done
	grep -q unauthenticated stderr
	[ "$(stat -c %a out)" = 600 ]
	[ "$(soxi -r signal.wav) $(soxi -c signal.wav) $(soxi -b signal.wav)" = '8000 1 16' ]
}

test_no_two_messages_are_alike() {
	make_message
	dov send --key key --mode 3200 --data data again.wav
	if cmp -s signal.wav again.wav; then fail 'the salt is the same'; fi
}

test_speech_arrives_in_the_default_mode() {
	dov genkey >key
	dov send --key key "$SPEECH" signal.wav
	expect 0 'mode 1200, 0 of' dov receive --key key signal.wav out.wav
	assert_like_speech out.wav
}

test_speech_arrives_in_the_new_modes_in_a_wav_that_holds_them() {
	dov genkey >key
	for case in '1200-voiced 8000 8000' '6000 16000 16000' '16000 48000 16000'; do
		dov send --key key --mode "${case%% *}" "$SPEECH" signal.wav
		dov receive --key key signal.wav out.wav
		[ "$(soxi -r signal.wav) $(soxi -r out.wav)" = "${case#* }" ]
		sox out.wav -r 8000 narrow.wav
		assert_like_speech narrow.wav
	done
}

test_the_key_may_come_from_the_settings() {
	make_message
	expect 2 'needs .*--key FILE' dov send --data data again.wav
	if grep settings stderr; then fail 'a key in the settings would stop calls without it'; fi
	mkdir -p .config/dov
	cp key .config/dov/shared
	printf 'key = shared\nmode = 700\n' >.config/dov/settings
	expect 0 'in mode 1200' dov send --data data again.wav
	arrives again.wav
	dov receive --data signal.wav out
	dov genkey >other
	expect 1 'wrong key' dov receive --key other --data signal.wav out
}

test_data_is_never_written_to_a_terminal() {
	dov genkey >key
	printf '\033]0;private\a' | dov send --key key --data - signal.wav
	for out in - /dev/tty; do
		if script -qec "dov receive --key key --data signal.wav $out" /dev/null >shown; then
			fail 'it was not refused'
		fi
		grep -q 'is a terminal' shown
		if grep -q private shown; then fail 'the bytes were shown'; fi
	done
}

test_no_bytes_are_a_message_too() {
	dov genkey >key
	dov send --key key --data /dev/null signal.wav
	dov receive --key key --data signal.wav out
	[ -f out ] && [ ! -s out ]
}

test_dashes_make_a_pipeline() {
	make_message
	dov send --key key --data - - <data | dov receive --key key --data --json - - 2>stderr |
		cat >out
	cmp data out
	tail -n 1 stderr | jq -e '.bytes == 600'
	sox "$SPEECH" -t flac - | dov send --key key - - | dov receive --key key - - |
		sox -t wav - out.wav
	assert_like_speech out.wav
	expect 2 'both the key and the input' dov send --key - --data - out <key
}

test_ten_kilobytes_survive_a_gap_of_two_seconds() {
	make_message 10000
	sox signal.wav gap.wav trim 0 =10 =12 pad 2@10
	dov receive --key key --data gap.wav out
	cmp data out
}

test_an_incomplete_file_goes_to_partial_at_its_offsets() {
	make_message 2000 --parity 0
	echo precious >out
	# A frame is 40 ms and 16 bytes, and the first is at 3.52 s.
	sox signal.wav cut.wav trim 0 =4.52 =5.52
	expect 1 'missing bytes: 400-799$' dov receive --key key --data --json cut.wav out >json
	grep -q '400 of 2000 bytes are missing' stderr
	jq -e '.missing == [{offset: 400, length: 400}] and .frames_lost == 25' json
	dd if=/dev/zero of=data bs=400 seek=1 count=1 conv=notrunc
	cmp data out.partial
	[ "$(cat out)" = precious ]
	expect 1 'nothing was written' dov receive --key key --data cut.wav - >piped
	[ ! -s piped ]
}

test_speech_without_its_end_goes_to_partial() {
	dov genkey >key
	dov send --key key "$SPEECH" signal.wav
	sox signal.wav cut.wav trim 0 4.96
	expect 1 'cut short' dov receive --key key cut.wav out.wav
	[ ! -e out.wav ]
	[ "$(soxi -s out.wav.partial)" = 11520 ]
}

test_speech_that_lacks_a_tenth_of_its_frames_replaces_nothing() {
	dov genkey >key
	sox "$RECORDINGS/woman.wav" speech.wav trim 0 30
	"$DOV_FAST" send --key key speech.wav signal.wav
	echo precious >out.wav
	# The speech lasts from 3.52 s to 33.6 s.
	sox signal.wav cut.wav trim 0 =3.5 =33.7
	expect 1 'none of its speech came.*cut out' dov receive --key key --json cut.wav out.wav >json
	jq -e '.result == "incomplete" and .frames_ok == 0' json
	[ ! -e out.wav.partial ]
	sox signal.wav gap.wav trim 0 =10 =13.3 pad 3.3@10
	expect 1 'more than a tenth' "$DOV_FAST" receive --key key gap.wav out.wav
	[ "$(cat out.wav)" = precious ]
	[ "$(soxi -s out.wav.partial)" = 240640 ]
	sox signal.wav gap.wav trim 0 =10 =12.6 pad 2.6@10
	"$DOV_FAST" receive --key key gap.wav out.wav
	[ "$(soxi -s out.wav)" = 240640 ]
}

test_frames_that_the_sender_left_silent_are_not_missing() {
	dov genkey >key
	dov send --key key --mode paper-low --silence 4 "$SPEECH" signal.wav
	dov receive --key key signal.wav out.wav
	sox signal.wav gap.wav trim 0 =4.5 =5.5 pad 1@4.5
	expect 1 'more than a tenth' dov receive --key key gap.wav out.wav
}

test_no_output_replaces_the_input_or_the_key() {
	make_message 2000 --parity 0
	sox signal.wav -t wav cut.partial trim 0 5
	cp cut.partial before
	ln -s cut.partial link
	cp key key.partial
	expect 1 'cut.partial is the input' dov receive --key key --data cut.partial cut
	expect 1 'is the input' dov receive --key key --data link ./cut
	expect 1 'is the input' dov receive --key key --data - cut <cut.partial
	expect 1 'is the key' dov receive --key key.partial --data cut.partial key
	# shellcheck disable=SC2094 # the mistake under test
	expect 2 'is the input' dov send --key key --data cut.partial - >>cut.partial
	cmp before cut.partial
	cmp key key.partial
}

test_silence_is_named_as_such() {
	dov genkey >key
	for coding in signed a-law; do
		sox -n -r 8000 -e $coding in.wav trim 0 1
		expect 0 'in.wav is silent' dov send --key key in.wav out
	done
	sox "$SPEECH" in.wav vol -30dB
	expect 0 lasts dov send --key key in.wav out
	if grep silent stderr; then fail 'faint speech is not silence'; fi
}

test_each_fault_has_its_own_message_and_destroys_nothing() {
	make_message
	dov genkey >other
	: >empty
	sox -n -r 8000 no-samples.wav trim 0 0
	sox -n -r 4000 slow.wav trim 0 1
	head -c 30 signal.wav >header.wav
	head -c 3000 signal.wav >short.wav
	head -c 70000 signal.wav >half.wav
	echo precious >out
	local receive=(dov receive --key key --data)

	expect 1 'empty is empty' "${receive[@]}" empty out
	expect 1 'is empty' "${receive[@]}" no-samples.wav out
	expect 1 'is truncated' "${receive[@]}" header.wav out
	expect 1 'is truncated' "${receive[@]}" short.wav out
	expect 1 'not a sound file' "${receive[@]}" key out
	expect 1 'not a sound file' "${receive[@]}" - out </dev/zero
	expect 1 'sample rate' "${receive[@]}" slow.wav out
	expect 1 'No such file' "${receive[@]}" absent out
	expect 1 'Is a directory' "${receive[@]}" . out
	expect 1 'no message found' "${receive[@]}" "$SPEECH" out
	expect 1 'wrong key' dov receive --key other --data signal.wav out
	expect 1 'add --data' dov receive --key key signal.wav out
	expect 1 'is empty' dov send --key key empty out
	expect 1 'is truncated' dov send --key key half.wav out
	expect 1 'not a sound file.*--data' dov send --key key key out
	expect 1 'limit of 2 MiB' dov send --key key --data /dev/zero out
	[ ! -e out.partial ]
	expect 1 'incomplete.*truncated' "${receive[@]}" half.wav out
	[ "$(cat out)" = precious ]
}

test_a_full_disk_destroys_nothing() {
	make_message 3000
	expect 1 'disk is full' dov send --key key --data data /dev/full
	expect 1 'disk is full' dov receive --key key --data signal.wav - >/dev/full
	mkdir folder
	echo precious >folder/out
	(
		ulimit -f 1
		expect 1 'cannot write' dov send --key key --data data folder/out
		expect 1 'cannot write' dov receive --key key --data signal.wav folder/out
	)
	[ "$(ls -A folder)" = out ] && [ "$(cat folder/out)" = precious ]
}

test_a_replaced_file_keeps_its_links_and_a_decrypted_one_is_private() {
	make_message
	install -m 640 /dev/null real
	ln -s real link
	dov receive --key key --data signal.wav link
	cmp data real
	[ -L link ]
	[ "$(stat -c %a real)" = 600 ]
	chmod 640 real
	dov send --key key --data data link
	[ "$(stat -c %a real)" = 640 ]
}

test_wrong_calls_are_named() {
	make_message
	expect 2 'is the input as well' dov send --key key --data data ./data
	expect 2 'is the key as well' dov receive --key key --data signal.wav key
	expect 2 'parity needs --data' dov send --key key --parity 5 data out
	expect 2 'from 0 to 100' dov send --key key --data --parity 101 data out
	expect 2 'choices are: 700' dov send --key key --mode auto data out
	expect 2 'paper-low' dov send --key key --silence 16 data out
	[ ! -e out ]
}

# The output stalls, so that the job is long on any machine.
test_progress_shows_on_a_terminal_only() {
	make_message 5000
	local job='dov send --key key --data data - | { head -c 1; sleep 0.3; cat; } >out.wav'
	script -qec "$job" /dev/null | grep -a 'sending, .* %' >shown
	bash -c "$job" 2>stderr
	[ "$(cat stderr)" = 'dov: the message lasts 0:44 (43.8 s) in mode 1200' ]
}

test_memory_does_not_grow_with_the_recording() {
	make_message
	for seconds in 30 300; do
		sox signal.wav long.wav pad $seconds
		command time -f %M -o $seconds "$DOV_FAST" receive --key key --data long.wav out
	done
	# The longer one is 4200 kB more.
	[ $(($(cat 300) - $(cat 30))) -lt 1000 ]
}

tap_run "$@"
