#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Some cases of tests/cli/safety.sh hold the fix of a fault that the released dov has. Each must
# fail there, and because of that fault: this shows that the case can see it.
# shellcheck source=tests/cli/common.bash
. "$(dirname "$0")/../cli/common.bash"

# fails_with REASON CASE: the last thing that the case says is REASON.
fails_with() {
	local status=0
	DOV_UNDER_TEST=$BUILD/released/build/dov "$ROOT/tests/cli/safety.sh" "$2" \
		>said || status=$?
	cat said
	[ $status = 1 ]
	tail -n 1 said | grep "^# $1"
}

test_the_released_dov_lets_a_stranger_hear_after_a_long_jam() {
	fails_with 'b hears speech' test_a_stranger_gets_no_speech_however_long_the_jam
}

test_the_released_dov_lets_a_stranger_hear_after_a_restart() {
	fails_with 'b hears speech' \
		test_a_stranger_gets_no_speech_and_no_name_after_a_restart_of_the_helper
}

tap_run "$@"
