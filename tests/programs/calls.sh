#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Each real program, as it comes, carries a call about as well as the manual says. How soon it is
# secure is for `make bench-programs` to say.
here=$(dirname "$(realpath "$0")")
# shellcheck source=tests/tap.sh
. "$here/../tap.sh"

BUILD=$(realpath "${BUILD:-build}")
export BUILD

# expect_call ROW LEAST-ESTOI [MAY-BE-LOST]: in the worse direction. Each limit is at most 0.1 below
# the row's figure in Documentation/calling.md. The calls are in real time and a busy host costs
# them frames, so the best of three counts for the speech. Every one must become secure.
expect_call() {
	local try
	for try in 1 2 3; do
		"$here/call" "$1" "$try" 16 || {
			tail -n 5 "$try"/*.log
			fail 'the programs made no call'
		}
		jq -c . "$try/result.json"
		jq -e '.secure' "$try/result.json" || fail 'not secure'
		jq -e '.digits | .[0] == .[1] and (.[0] | test("^[0-9]{6}$"))' "$try/result.json" ||
			fail 'the digits differ'
		! jq -e "(.stayed or ${3:-false}) and .estoi >= $2" "$try/result.json" || return 0
	done
	fail "no call stayed secure with an ESTOI of $2"
}

test_chromium_carries_intelligible_speech() {
	expect_call chromium 0.63
}

test_firefox_carries_intelligible_speech() {
	expect_call firefox 0.71
}

test_linphone_carries_intelligible_speech() {
	expect_call linphone 0.60
}

test_mumble_carries_intelligible_speech() {
	expect_call mumble 0.82
}

test_mumble_carries_intelligible_speech_through_rnnoise() {
	expect_call mumble-rnnoise 0.49 true
}

tap_run "$@"
