# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The calls that are made, each a program with its settings, and what each must reach.

# name | program, and the arguments of its `connect` | targets: secure in s | b/s | lost in % | title
# A call on a bad network has no target but to stay secure.
ROW_TABLE='
chromium-plain|chromium off|4|9600|2|Chromium, processing off
chromium|chromium on|6|6000|4|Chromium as it comes
chromium-light-loss|chromium on 1||||the same, 1 % of packets lost
chromium-loss|chromium on 3||||the same, 3 % of packets lost
chromium-jitter|chromium on 3 30||||the same, and 30 ms of jitter
firefox|firefox on|6|9600|4|Firefox as it comes
linphone|linphone on|6|3200|4|Linphone as it comes
linphone-plain|linphone off|4|||Linphone, no echo canceller
mumble|mumble off|4|12000|2|Mumble, continuous
mumble-rnnoise|mumble on|10|700|4|Mumble, continuous, RNNoise
control|control||||no program'

row_names() {
	sed -n '/^control/!s/|.*//p' <<<"$ROW_TABLE"
}

# row_load NAME: sets $program (an array), $most_seconds, $least_rate, $most_lost and $title.
# shellcheck disable=SC2034 # for the caller
row_load() {
	local name words
	while IFS='|' read -r name words most_seconds least_rate most_lost title; do
		if [ -n "$name" ] && [ "$name" = "$1" ]; then
			read -ra program <<<"$words"
			return
		fi
	done <<<"$ROW_TABLE"
	echo "There is no row \"$1\". The rows are: $(row_names | xargs)" >&2
	exit 2
}
