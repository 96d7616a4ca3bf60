# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# For tests in shell: define a function test_WHAT_HOLDS for each case, then call `tap_run "$@"`.
# A case runs under `set -e` in an empty folder of its own, in the order of the file. Its output is
# shown only if it fails. Arguments name the cases to run; none means all.

# fail MESSAGE: end the case. `! command` would not, under `set -e`.
fail() {
	echo "$*" >&2
	exit 1
}

# eventually [SECONDS] COMMAND...: tries the command until it succeeds, and else shows its last
# output and returns 1. It waits for SECONDS (60) by counting its tries, since the clock can leap in
# the virtual machine. Outside that, leave SECONDS out: the host may be slow.
eventually() {
	local limit=60 try
	if [[ $1 =~ ^[0-9]+$ ]]; then
		limit=$1
		shift
	fi
	for ((try = 0; try < 5 * limit; try++)); do
		"$@" >/dev/null 2>&1 && return
		sleep 0.2
	done
	"$@" && return
	echo "never true: $*" >&2
	return 1
}

tap_run() {
	local cases=("$@") name number=0 failed=0 scratch status
	[ $# != 0 ] || mapfile -t cases < <(sed -n 's/^\(test_[a-z0-9_]*\)() .*/\1/p' "$0")
	echo "1..${#cases[@]}"
	for name in "${cases[@]}"; do
		number=$((number + 1))
		scratch=$(mktemp -d)
		mkdir "$scratch/case"
		# Not in a condition, where bash would ignore `set -e`.
		(
			set -eE -o pipefail
			trap 'echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR
			cd "$scratch/case"
			"$name"
		) >"$scratch/log" 2>&1
		status=$?
		name=${name#test_}
		if [ "$status" = 0 ]; then
			echo "ok $number - ${name//_/ }"
		else
			echo "not ok $number - ${name//_/ }"
			tail -n 40 "$scratch/log" | sed 's/^/# /'
			failed=1
		fi
		rm -rf "$scratch"
	done
	return "$failed"
}
