#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Ways in which speech could reach someone else while dov reassures. b is the person at risk.
# shellcheck source=tests/cli/ends.bash
. "$(dirname "$0")/ends.bash"

PEERS=b/.config/dov/peers

# Someone with another key takes a's place.
swap() {
	stop a
	rm a/.config/dov/identity
	restart
}

restart() {
	start a
	talk 7
	holds b '.state == "secure"'
}

# on_terminal ANSWER ARGUMENT...: b's command, with a person to answer it.
on_terminal() {
	HOME=$PWD/b XDG_RUNTIME_DIR=$PWD/b script -qec "${DOV_UNDER_TEST:-dov} ${*:2}" /dev/null <<<"$1"
}

# The line brings b an ordinary voice, and nothing of a's dov.
bare_voice_is_heard() {
	talk 3 spoken
	[ "$(likeness)" -ge 50 ]
}

advises_clear() {
	{ as b status && as b status --json && as b doctor; } >said || true
	grep 'dov clear' said b.log
}

test_trust_does_not_name_a_peer_that_came_after_the_digits_were_read() {
	local read
	connect
	read=$(digits)
	swap
	expect 1 'dov trust NAME --digits' as b trust Ann
	expect 1 'not the digits of the present peer' as b trust Ann --digits "$read"
	expect 1 'not six digits' as b trust Ann --digits 12345
	if on_terminal n trust Ann; then fail 'no was taken for yes'; fi
	[ ! -e $PEERS ]
	expect 0 "digits $(digits) is trusted as Ann" as b trust Ann --digits "$(digits)"
	as b forget Ann
	on_terminal y trust Ann | grep "now $(digits)"
	holds b '.peer == "Ann" and .peer_changed'
}

test_secure_does_not_accept_a_peer_that_came_after_the_digits_were_read() {
	local read
	connect
	swap
	read=$(digits)
	swap
	expect 1 'dov secure --digits' as b secure
	expect 1 'not the digits of the present peer' as b secure --digits "$read"
	holds b '.mic == "peer-changed" and .peer_changed'
	as b secure --digits "$(digits)"
	holds b '.mic == "open" and .peer_changed == false'
	swap
	on_terminal "$(digits)" secure
	holds b '.mic == "open" and .peer_changed == false'
}

# From here to the next remark a is at risk, since it is a who speaks.
stranger_takes_over() {
	stop b
	rm -rf b
	start b
	talk 7
}

a_is_shut() {
	speech_is_not_heard
	holds a '.state == "secure" and .mic == "peer-changed" and .peer_changed'
}

crash_a() {
	kill -KILL "${pid[a]}"
	wait "${pid[a]}" || true
	start a
}

test_a_stranger_gets_no_speech_however_long_the_jam() {
	connect
	stop b
	start b --mode paper-low
	talk 125
	stranger_takes_over
	a_is_shut
	as a status | grep CHANGED
	as a secure
	speech_is_heard
}

test_a_stranger_gets_no_speech_and_no_name_after_a_restart_of_the_helper() {
	connect
	as a trust Ann
	crash_a
	stranger_takes_over
	a_is_shut
	expect 1 'dov trust NAME --digits' as a trust Bob
	# Nor does a second restart make an old peer of him.
	crash_a
	talk 9
	a_is_shut
	as a secure
	speech_is_heard
}

test_the_same_peer_or_a_named_one_is_heard_at_once_after_a_restart() {
	connect
	as a trust Ann
	cp -r b/.config ann
	stranger_takes_over
	as a secure
	crash_a
	talk 9
	speech_is_heard
	crash_a
	stop b
	cp -r ann/. b/.config
	start b
	talk 7
	speech_is_heard
	holds a '.peer == "Ann" and (.peer_changed | not)'
}

test_with_trusted_only_at_both_ends_a_first_call_can_compare_its_digits() {
	connect --trusted-only
	as a secure
	speech_is_not_heard
	as a status | grep "dov secure --digits $(digits)"
	as a secure --digits "$(digits)"
	speech_is_heard
	holds a '.checked == false'
	# That was for this peer alone.
	stranger_takes_over
	as a secure --digits "$(digits)"
	speech_is_not_heard
	holds a '.mic == "untrusted"'
}

test_only_a_name_or_a_shared_key_makes_a_call_checked() {
	connect
	holds a '.state == "secure" and .checked == false'
	as a trust Ann
	holds a .checked
	as a status | grep -x 'state: *secure'
	as a clear
	holds a '.checked == false'
	stop a
	stop b
	dov genkey >key
	connect --key key
	holds b '.checked and .peer == null'
}

# From here on b is at risk again.

# A hello takes the keys from b, as silence does not.
cut_off() {
	stop a
	start a "$@"
	talk 1
	holds b '.state == "calling"'
}

test_for_two_minutes_after_a_jam_the_bare_line_is_not_played_nor_clear_advised() {
	connect
	talk 125 cut
	if bare_voice_is_heard || advises_clear; then fail 'talked down on hold'; fi
	cut_off
	talk 25 cut
	if bare_voice_is_heard; then fail 'the bare line is played'; fi
	talk 87 cut
	if bare_voice_is_heard || advises_clear; then fail 'too soon'; fi
	talk 6 cut
	bare_voice_is_heard
}

test_with_a_key_or_trusted_only_that_holds_for_the_whole_call() {
	dov genkey >key
	for options in '--key key' '--trusted-only --mode paper-low'; do
		# shellcheck disable=SC2086 # a list of words
		connect $options
		talk 2 cut
		# shellcheck disable=SC2086
		cut_off $options
		talk 135 cut
		if bare_voice_is_heard || advises_clear; then fail "$options: talked down"; fi
		stop a
		stop b
	done
}

test_clear_is_not_advised_while_a_dov_is_heard() {
	start a
	start b
	talk 1
	talk 100 cut
	holds b '.state == "calling" and .fault == "no-answer"'
	if advises_clear; then fail 'clear is advised'; fi
}

test_in_the_clear_a_hello_warns_that_the_far_end_can_encrypt() {
	start a
	start b
	eventually as b clear
	talk 2
	holds b '.state == "clear" and (.warning | test("can encrypt"))'
	as b status | grep '^warning:.*can encrypt'
	grep 'warning:.*can encrypt' b.log
	as b secure
	holds b '.warning == null'
}

test_thirty_seconds_of_a_silent_line_end_the_clear_audibly() {
	start a
	start b
	eventually as b clear
	talk 20 cut
	bare_voice_is_heard
	talk 18 cut
	holds b '.message | test("ends within") | not'
	talk 3 cut
	as b status | grep 'ends within 10 s'
	talk 8 cut
	holds b '.state == "clear"'
	talk 2 cut
	holds b '.state == "calling"'
	sox -r 8000 -e signed -b 16 -c 1 heard.raw -n trim 1 stat 2>&1 |
		awk '/^Maximum amplitude/ { exit $3 < 0.05 }'
}

test_a_peer_that_keeps_restarting_for_new_digits_draws_a_warning_that_stays() {
	connect
	for _ in 1 2 3; do
		holds b '.warning == null'
		stop a
		restart
	done
	talk 30
	holds b '.state == "secure" and (.warning | test("digits"))'
	as b secure
	holds b '.warning == null'
}

test_neither_a_long_call_nor_the_clear_wipes_out_wasted_handshakes() {
	start b
	for round in 1 2 3; do
		# Long enough for both keys to be revealed, and too short for the digits.
		start a
		talk 2
		stop a
		start a
		talk 26
		holds b ".state == \"secure\" and (.warning != null) == ($round == 3)"
		stop a
		as b clear
		as b secure
	done
}

test_a_mute_outlives_a_helper_that_is_killed_or_crashes() {
	connect
	as a mute
	for signal in KILL SEGV TERM; do
		kill -$signal "${pid[a]}"
		wait "${pid[a]}" || true
		start a
		eventually as a status
		holds a '.mic == "muted"'
	done
	talk 7
	speech_is_not_heard
	as a unmute
	speech_is_heard
	stop a
	start a
	eventually as a status
	holds a '.mic == "open"'
}

test_speech_cannot_be_held_back_more_than_four_seconds_in_any_mode() {
	for mode in auto 700 paper-low; do
		connect --mode $mode
		talk 3 stalled
		talk 2
		holds b '.state == "secure"'
		talk 3 stalled
		talk 2
		holds b '.state == "lost"'
		stop a
		stop b
	done
}

tap_run "$@"
