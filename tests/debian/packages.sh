#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What need-packages asks of apt on each distribution. Stand-ins take the place of apt and dpkg.
root=$(realpath "$(dirname "$0")/../..")
# shellcheck source=tests/tap.sh
. "$root/tests/tap.sh"

stand_in() {
	printf '#!/bin/sh\n%s\n' "$2" | install -D /dev/stdin "bin/$1"
}

# need OS_RELEASE PACKAGE...: leaves what apt was asked to install in the file "asked".
need() {
	echo "$1" >os-release
	: >asked
	stand_in sudo 'exec "$@"'
	stand_in apt-get 'echo "$*" | sed -n "s/.*--no-install-recommends //p" >>asked; [ ! -e broken ]'
	stand_in dpkg-query "printf '%s\n' 'installed make, ' 'config-files sox, ' \
		'installed libelf1t64, libelf1 (= 0.192), other'"
	PATH=$PWD/bin:$PATH OS_RELEASE=os-release "$root/tests/need-packages" "${@:2}" 2>said
}

test_debian_and_its_kin_get_what_they_lack() {
	local release
	for release in ID=debian 'ID="debian"' $'ID=ubuntu\nID_LIKE=debian' $'ID=neon\nID_LIKE=ubuntu' \
		$'ID=linuxmint\nID_LIKE="ubuntu debian"' $'ID=raspbian\nID_LIKE=debian'; do
		need "$release" sox make libelf1 jq sox
		[ "$(<asked)" = 'jq sox' ] || fail "$release: $(<asked)"
	done
	need ID=debian make libelf1
	[ -z "$(cat asked said)" ]
}

test_other_distributions_get_a_list() {
	local release
	for release in ID=fedora $'ID=manjaro\nID_LIKE=arch\nNAME="not debian"' ID=debianish; do
		need "$release" sox make
		[ ! -s asked ]
		grep -x 'make sox' said
	done
}

test_a_failure_of_apt_is_a_failure() {
	touch broken
	if need ID=ubuntu sox; then fail 'it went on'; fi
	grep universe said
}

tap_run "$@"
