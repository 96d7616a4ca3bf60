#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A call through `dov pipe`, and the commands that look at it and steer it.
# shellcheck source=tests/cli/ends.bash
. "$(dirname "$0")/ends.bash"

test_a_pipe_answers_each_sample_and_reports_in_json_to_the_end() {
	head -c $((640 * 50 + 12)) /dev/zero >in
	dov pipe --json <in >out 2>reports
	[ "$(stat -c %s out)" = "$(stat -c %s in)" ]
	jq -se 'all(has("time", "state", "sas", "peer", "tx_mode", "rx_mode", "frames_ok", "frames_lost"))
		and .[0].state == "calling" and .[0].time == 0 and .[-1].time >= 1' reports
	expect 1 'cannot write to standard output' dov pipe <in >/dev/full
}

test_a_pipe_at_any_rate_answers_each_20_ms_before_it_gets_more() {
	trap stop_all EXIT
	for rate in 8000 16000 48000; do
		mkfifo $rate.in $rate.out
		dov pipe --rate $rate <>$rate.in 1<>$rate.out &
		for _ in 1 2 3; do
			head -c $((4 * rate / 50)) /dev/zero >$rate.in
			[ "$(timeout 60 dd if=$rate.out bs=64k count=1 | wc -c)" = $((4 * rate / 50)) ]
		done
	done
	expect 2 "unknown rate '44100'.*8000, 16000, 48000" dov pipe --rate 44100
	expect 2 'mode 9600 does not fit.*--rate 48000' dov pipe --mode 9600
}

test_two_pipes_secure_a_call_with_no_set_up_and_show_the_same_digits() {
	local digits
	connect
	speech_is_heard
	digits=$(as a status --json | jq -r .sas)
	[[ $digits =~ ^[0-9]{6}$ ]]
	holds b ".state == \"secure\" and .sas == \"$digits\" and .peer == null and .authenticated"
	grep "encrypted, digits not checked: compare the digits $digits" a.log
	as b status >shown
	for line in 'state: *encrypted, digits not checked' "digits: *$digits" 'peer: *(unknown)' 'modes: .*receiving [0-9]' \
		'quality: *good' 'frames: .* 0 lost'; do
		grep "^$line" shown
	done
}

test_a_paper_mode_is_labelled_unauthenticated() {
	connect --mode paper-low
	holds a '.tx_mode == "paper-low" and (.authenticated | not)'
	as a status | grep 'paper-low (unauthenticated)'
	grep 'not checked (unauthenticated' a.log
}

test_a_wrong_or_missing_key_gives_no_speech_and_its_own_message() {
	dov genkey >one
	dov genkey >two
	start a --key one
	start b --key two
	talk 9
	speech_is_not_heard
	grep 'different shared key' a.log
	grep 'different shared key' b.log
	stop a
	stop b
	start a --key one
	start b
	talk 3
	holds a '.state == "calling" and .fault == "key-only-here"'
	grep 'far end uses a shared key and you have none' b.log
}

test_a_trusted_name_stays_text_and_shows_in_the_next_call_until_forgotten() {
	local name='Zoë "Z" \n #1'
	connect
	as a trust "$name"
	[ "$(as a status --json | jq -r .peer)" = "$name" ]
	[ "$(as a peers | cut -f1)" = "$name" ]
	stop a
	stop b
	connect
	grep -F "secure with $name, digits" a.log
	as a forget "$name"
	holds a '.peer == null'
	[ -z "$(as a peers)" ]
	expect 1 'no peer is named' as a forget "$name"
}

test_trust_needs_a_secure_call_and_never_overwrites_a_name() {
	local peers=a/.config/dov/peers
	start a
	eventually as a status
	expect 1 'no secure call' as a trust Bob
	start b
	talk 9
	printf '\xef\xbb\xbfdov-peers-1\r\n\r\n# old\r\n%064d Bob\r\n' 7 | tee before >$peers
	expect 1 'already the name of another key' as a trust Bob
	expect 2 'a name is' as a trust $'Bob\nEve'
	cmp before $peers
	as a trust Robert
	expect 1 "already trusted as 'Robert'" as a trust Rob
	[ "$(as a peers | cut -f1)" = $'Bob\nRobert' ]
	grep -x '# old' $peers
}

test_a_damaged_list_of_peers_is_named_and_left_alone() {
	mkdir -p .config/dov
	printf 'dov-peers-1\n%064d Ann\nnonsense\n' 1 | tee before >.config/dov/peers
	expect 1 'peers:3: expected 64' dov peers
	expect 1 'peers:3: expected 64' dov forget Ann
	expect 1 'peers:3: expected 64' dov pipe </dev/null
	cmp before .config/dov/peers
}

test_trusted_only_opens_the_microphone_once_the_peer_is_trusted() {
	connect --trusted-only
	speech_is_not_heard
	grep 'shut to unknown peers' a.log
	as a trust Bob
	speech_is_heard
}

test_mute_sends_frames_of_silence_until_unmute() {
	connect
	as a mute
	speech_is_not_heard
	holds a '.mic == "muted"'
	holds b '.state == "secure" and .frames_lost == 0'
	as a unmute
	speech_is_heard
}

test_clear_talks_unencrypted_until_secure() {
	connect
	expect 0 'NOT ENCRYPTED' as a clear
	as b clear
	holds a '.state == "clear" and .sas == null'
	talk 3
	[ "$(likeness)" -ge 70 ]
	as a secure
	as b secure
	talk 9
	holds a '.state == "secure"'
	speech_is_heard
}

test_another_peer_is_announced_and_gets_no_speech_until_secure() {
	connect
	stop b
	rm b/.config/dov/identity
	start b
	talk 12
	grep 'warning: the peer has changed' a.log
	holds a '.state == "secure" and .mic == "peer-changed"'
	speech_is_not_heard
	as a secure
	speech_is_heard
}

test_watch_follows_each_change_and_ends_with_the_helper() {
	local watcher status=0
	start a
	start b
	eventually as b status
	as b status --watch --json >watched 2>log &
	watcher=$!
	eventually test -s watched
	talk 9
	talk 2 cut
	eventually grep '"lost"' watched
	stop b
	wait $watcher || status=$?
	[ "$status $(jq -r .state watched | uniq | xargs)" = '1 calling secure lost' ]
	grep 'helper has stopped' log
}

test_of_several_helpers_one_must_be_named_and_a_killed_one_is_not_counted() {
	expect 1 'no helper is running' dov status
	start a
	eventually as a status
	mkfifo in
	XDG_RUNTIME_DIR=$PWD/a "$DOV_FAST" pipe <>in >out &
	pid[second]=$!
	head -c 640 /dev/zero >in
	eventually test -s out
	expect 2 "several helpers.*--pid ${pid[second]}" as a clear
	as a mute --pid "${pid[second]}"
	kill -KILL "${pid[second]}"
	wait "${pid[second]}" || true
	holds a '.state == "calling" and .mic == "open"'
	[ "$(echo a/dov/helper-*)" = "a/dov/helper-${pid[a]}" ]
}

# diagnosed PATTERN: by b's doctor, as a fault.
diagnosed() {
	local status=0
	as b doctor >diagnosis || status=$?
	if [ $status != 1 ] || ! grep "^FAULT.*$1" diagnosis; then
		fail "no '$1' in: $(cat diagnosis)"
	fi
}

test_the_doctor_names_a_clipped_or_gated_signal() {
	connect
	as b doctor | grep '^ok *call: encrypted'
	talk 3 clipped
	diagnosed clipped
	talk 12
	as b doctor
	talk 4 gated
	diagnosed gated
}

test_the_doctor_does_not_advise_auto_to_a_call_that_is_in_it() {
	connect --mode auto
	talk 4 gated
	diagnosed 'frames are lost'
	if grep -w auto diagnosis; then fail 'auto is advised'; fi
}

test_the_doctor_names_an_echo_and_a_far_end_with_no_dov() {
	start a
	start b
	talk 6 echoed
	diagnosed 'line is an echo'
	talk 6 cut
	diagnosed "no dov.*dov clear"
}

test_an_echo_service_is_named_once_and_the_clear_is_not_advised() {
	start a
	start b
	talk 30 echoed
	holds b '.state == "calling" and .fault == "echo"'
	diagnosed 'line is an echo'
	[ "$(grep -c '^FAULT' diagnosis) $(grep -c echo b.log)" = '1 1' ]
	if grep 'dov clear' diagnosis b.log; then fail 'the clear is advised'; fi
}

test_a_programs_mute_and_hold_keep_the_digits_and_are_no_fault() {
	local before
	connect
	before=$(digits)
	talk 30 cut
	holds a '.state == "secure" and .program_muted and .tx_trouble == null'
	talk 15 spoken
	holds b '.state == "lost" and .far_end_muted and .rx_trouble == null and .frames_lost == 0'
	as b status | grep '^state:.*seems muted or on hold'
	as a doctor
	as b doctor
	speech_is_heard
	holds b ".sas == \"$before\" and (.far_end_muted | not)"
	holds a '.program_muted | not'
}

tap_run "$@"
