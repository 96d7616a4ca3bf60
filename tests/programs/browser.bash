# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck disable=SC2154 # `call` sets $here
# A WebRTC call between two browsers. A browser's file defines `browse END URL`.

# connect PROCESSING [PERCENT-LOST [JITTER-MS]]: with "on", the page asks for nothing but audio.
connect() {
	local end
	node "$here/switchboard.mjs" "$ADDRESS" "${2:-0}" "${3:-0}" >switchboard.log 2>&1 &
	await 'the switchboard' grep -q listening switchboard.log
	for end in a b; do
		browse "$end" "http://127.0.0.1:8000/?end=$end&processing=$1" >"$end-browser.log" 2>&1 &
	done
	for end in a b; do
		await "sound in browser $end" grep -qE "^$end samples [0-9.]+ [1-9]" switchboard.log
	done
}

# A starved browser plays fewer samples than time has passed.
was_steady() {
	awk -v rate="$RATE" '
		$2 == "samples" && $4 > 0 {
			if (++seen[$1] == 2) { time[$1] = $3; count[$1] = $4 }
			if (seen[$1] > 2) share[$1] = ($4 - count[$1]) / ($3 - time[$1]) / rate
		}
		END { print (share["a"] > 0.99 && share["b"] > 0.99 ? "true" : "false") }' switchboard.log
}
