#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# baresip calls baresip through two of the module's cards.
[ -d /run/vm ] || exec "$(dirname "$0")/../vm/run" --icount "tests/calls/softphones.sh $*"
. tests/calls/phones.bash
DOV=$BUILD/tests/calls/dov-observed
[ -d /busybox ] ||
	exec tests/vm/offline "${PHONE_FILES[@]}" "$DOV" tests/calls -- "$0" "$@"

load_cards
exec 3>&1

# secure_call MODE CODEC
secure_call() {
	trap end_everything EXIT
	start_helper 0 --mode "$1" "${NO_CLEAN_UP[@]}"
	start_helper 1 --mode "$1" "${NO_CLEAN_UP[@]}"
	dial "$2"
	eventually 20 both_show link_rx_mode "$1"
	digits_agree
}

# frames_arrive FROM TO: all but the last 16, which may still have been under way.
frames_arrive() {
	awk -v from="$1" '
		NR == FNR { if ($1 == "sent") { sent[$2] = $3 $4; order[++total] = $2 }; next }
		$1 == "received" { received[$2]++; wrong += sent[$2] != $3 $4 || received[$2] > 1 }
		END {
			for (total -= 16; i < total; i++)
				lost += !received[order[i + 1]]
			printf "# %s from end %d: %d frames, %d lost, %d wrong\n", $3, from, total, lost, wrong
			exit total < 140 || lost > 0.02 * total || wrong
		}' "frames$1" "frames$2" >&3
}

speech_arrives_both_ways() {
	converse $SPEECH_SECONDS
	both_show link_state secure
	kill -STOP "${helpers[@]}"
	frames_arrive 0 1
	frames_arrive 1 0
	both_were_heard
}

test_paper_low_carries_speech_over_amr_and_the_line_does_not_follow_it() {
	local mark
	secure_call paper-low AMR/8000/1
	mark=$(line_mark 0 enc)
	speech_arrives_both_ways
	tail -c "$mark" "$(line 0 enc)" >line.raw
	[ "$(stat -c %s line.raw)" -gt 200000 ]
	[ "$(likeness said0.raw line.raw)" -le $UNLIKE ]
}

test_paper_high_carries_speech_over_opus() {
	secure_call paper-high opus/48000/1
	speech_arrives_both_ways
}

# At 32 kb/s this mode loses a few frames in a burst now and then, which is 2 % of so short a call.
test_9600_carries_speech_over_opus() {
	SPEECH_SECONDS=7 OPUS_BITRATE=48000
	secure_call 9600 opus/48000/1
	speech_arrives_both_ways
}

test_a_wrong_key_gives_no_speech_and_says_so() {
	trap end_everything EXIT
	for end in 0 1; do
		(umask 77 && "$DOV" genkey >key$end)
		start_helper $end --mode paper-low --key key$end "${NO_CLEAN_UP[@]}"
	done
	dial AMR/8000/1
	converse 8
	eventually 10 grep -q 'Wrong key' helper0.log
	eventually 10 grep -q 'Wrong key' helper1.log
	both_show link_state calling
	[ -z "$(cat frames0 frames1)" ]
	[ "$(likeness said0.raw heard1.raw)" -le $UNLIKE ]
	[ "$(likeness said1.raw heard0.raw)" -le $UNLIKE ]
}

# sound_since MARK: how many of the bytes that end 0 has sent since then are not zero.
sound_since() {
	tail -c "$1" "$(line 0 enc)" | tr -d '\0' | wc -c
}

test_killing_the_helper_leaves_silence_and_a_new_one_secures_the_call_again() {
	local mark
	secure_call 2400 AMR/8000/1
	person 0 4 &
	mark=$(line_mark 0 enc)
	sleep 1
	[ "$(sound_since "$mark")" -gt 10000 ]
	kill -KILL "${helpers[0]}"
	sleep 0.2
	mark=$(line_mark 0 enc)
	sleep 2
	[ $(($(line_mark 0 enc) - mark)) -gt 30000 ]
	[ "$(sound_since "$mark")" = 0 ]
	[ "$(statistic 1 link_state)" = lost ]
	start_helper 0 --mode 2400 "${NO_CLEAN_UP[@]}"
	eventually 20 both_show link_state secure
	digits_agree
	sleep 1
	converse 4
	both_were_heard
}

# outlasts COMMAND UNDO: end 0's softphone does that for longer than a lost call would wait.
outlasts() {
	local before
	before=$(digits 1)
	press 0 "$1"
	sleep 14
	[ "$(statistic 1 link_state)" = lost ] || [ "$(statistic 0 link_state)" = lost ]
	press 0 "$2"
	sleep 1.5
	both_show link_state secure
	digits_agree
	[ "$(digits 1)" = "$before" ]
}

test_the_softphones_own_mute_and_hold_keep_the_digits() {
	secure_call 2400 AMR/8000/1
	outlasts /mute /mute
	grep -q 'seems muted or on hold' helper1.log
	grep -q 'Your calling program seems muted' helper0.log
	outlasts /hold /resume
	converse 4
	both_were_heard
}

tap_run "$@"
