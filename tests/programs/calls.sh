#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Each real program, as it comes, carries a call. How soon and how well is for `bench` to say.
here=$(dirname "$(realpath "$0")")
# shellcheck source=tests/tap.sh
. "$here/../tap.sh"

BUILD=$(realpath "${BUILD:-build}")
export BUILD

# Silence and the other end's speech score below 0.1, and the slowest mode about 0.5.
LEAST_ESTOI=0.3

# The calls are in real time, so on a starved host one may be secure and still carry little speech.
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
		! jq -e ".estoi >= $LEAST_ESTOI" "$try/result.json" || return 0
	done
	fail 'no speech arrived'
}

test_chromium_carries_a_secure_call() {
	expect_call chromium
}

test_firefox_carries_a_secure_call() {
	expect_call firefox
}

test_linphone_carries_a_secure_call() {
	expect_call linphone
}

test_mumble_carries_a_secure_call() {
	expect_call mumble
}

test_mumble_carries_a_secure_call_through_rnnoise() {
	expect_call mumble-rnnoise
}

tap_run "$@"
