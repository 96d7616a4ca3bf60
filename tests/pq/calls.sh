#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Post-quantum calls as a user sees them, between builds with ML-KEM and without.
# shellcheck source=tests/cli/ends.bash
. "$(dirname "$0")/../cli/ends.bash"

program=([a]=$BUILD/pq/dov [b]=$BUILD/pq/dov)
SECRETS=.config/dov/secrets

both() {
	holds a "$1"
	holds b "$1"
}

# call SECONDS: a new call, after both helpers have crashed.
call() {
	kill -KILL "${pid[a]}" "${pid[b]}"
	wait "${pid[a]}" "${pid[b]}" || true
	start a
	start b
	talk "$1"
}

acquaint() {
	start a
	start b
	talk 12
	both '.post_quantum'
	as a trust bob
	as b trust alice
}

test_a_first_call_becomes_post_quantum_and_the_microphone_can_wait_for_that() {
	start a --post-quantum-only --mode 3200
	start b --json --mode 3200
	talk 4
	both '.state == "secure" and (.post_quantum | not) and .post_quantum_state == "not-yet"'
	holds a '.mic == "not-post-quantum"'
	as a status | grep '^keys: *not yet post-quantum$'
	talk 3
	# Codec2 makes a faint hum of silence, and speech peaks above 0.2.
	sox -t s16 -r 8000 -c 1 heard.raw -n stat 2>&1 | awk '/^Maximum amp/ { print; exit $3 > 0.01 }'
	talk 7
	both '.post_quantum and .post_quantum_state == "yes" and .frames_lost == 0'
	speech_is_heard
	grep -x 'dov: post-quantum' a.log
	jq -es 'any(.state == "secure" and (.post_quantum | not)) and any(.post_quantum)' b.log
	[ ! -e a/$SECRETS ] || fail "a stranger's secret was stored"
	as a clear
	holds a '(.post_quantum | not) and .post_quantum_state == null'
}

test_a_named_peer_is_post_quantum_from_the_first_frame_until_it_is_forgotten() {
	acquaint
	[ "$(stat -c '%a %s' a/$SECRETS)" = '600 110' ]
	[ "$(head -n 1 a/$SECRETS)" = dov-secrets-1 ]
	call 4
	both '.post_quantum and .notice == null'
	if grep 'not yet post' a.log b.log; then fail "it had to wait"; fi
	as a forget bob
	[ "$(cat a/$SECRETS)" = dov-secrets-1 ]
	talk 25
	[ "$(cat a/$SECRETS)" = dov-secrets-1 ]
	call 4
	holds a '(.post_quantum | not) and .notice == null'
	holds b '.notice | test("does not have the secret")'
}

test_a_damaged_or_exposed_file_is_mended_and_a_newer_one_left_alone() {
	acquaint
	truncate -s 50 a/$SECRETS
	chmod 644 b/$SECRETS
	call 12
	both '.post_quantum'
	grep 'file is damaged' a.log
	grep 'other users could read' b.log
	[ "$(stat -c '%a %s' a/$SECRETS b/$SECRETS | uniq)" = '600 110' ]
	call 4
	both '.post_quantum'
	echo dov-secrets-2 >a/$SECRETS
	call 12
	both '.post_quantum'
	grep 'newer version' a.log
	[ "$(cat a/$SECRETS)" = dov-secrets-2 ]
}

test_an_end_without_ml_kem_is_named_and_one_that_had_it_raises_a_warning() {
	acquaint
	program[b]=$BUILD/pq/dov-without
	call 6
	both '.state == "secure" and (.post_quantum | not)'
	holds a '.post_quantum_state == "unavailable-there" and (.warning | test("offers none now"))'
	holds b '.post_quantum_state == "unavailable-here" and .warning == null'
	speech_is_heard
	grep '^ok *post-quantum' <(as a doctor)
	grep '^note *post-quantum.*libgcrypt 1.11' <(as b doctor)
}

test_a_shared_key_is_post_quantum_at_once_and_without_ml_kem() {
	program[b]=$BUILD/pq/dov-without
	"${program[b]}" genkey >key
	chmod 600 key
	echo 'post-quantum-only = on' | install -D /dev/stdin a/.config/dov/settings
	start a --key key
	start b --key key
	talk 4
	both '.post_quantum and .mic == "open"'
	call 4
	holds a '.mic == "not-post-quantum" and (.message | test("cannot become"))'
}

tap_run "$@"
