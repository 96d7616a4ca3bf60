# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The benchmarks in shell print a table, and run in an empty folder that stands in for the home.
set -eu -o pipefail

PATH=$(realpath "${BUILD:-build}"):$PATH
SPEECH=$(realpath "${BUILD:-build}")/speech/woman.wav
export SPEECH
scratch=$(mktemp -d)
trap 'jobs -p | xargs -r kill -KILL 2>/dev/null; wait; rm -rf "$scratch"' EXIT
cd "$scratch"
export HOME=$scratch XDG_RUNTIME_DIR=$scratch LC_ALL=C
unset XDG_CONFIG_HOME DBUS_SESSION_BUS_ADDRESS

fail() {
	echo "$0: $*" >&2
	exit 1
}

# as END COMMAND...: run it with the identity and the socket of one end of a call.
as() {
	mkdir -p "$1"
	HOME=$scratch/$1 XDG_RUNTIME_DIR=$scratch/$1 exec "${@:2}"
}
