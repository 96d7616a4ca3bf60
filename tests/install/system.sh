#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Both ways to install, from a clone of the committed tree, in the virtual machine.
root=$(realpath "$(dirname "$0")/../..")
# shellcheck source=tests/tap.sh
. "$root/tests/tap.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

in_clone() {
	[ -d "$work/clone" ] || git clone -q "file://$root" "$work/clone"
	env -u MAKEFLAGS -u BUILD make -C "$work/clone" "$@"
}

# in_guest KERNEL WAY
in_guest() {
	cp "$root/tests/install/guest" "$work"
	"$root/tests/vm/run" --kernel "$1" --icount "exec ${work@Q}/guest $2"
}

test_the_packages_are_lintian_clean() {
	in_clone deb
	lintian --display-info --fail-on error,warning,info "$work"/clone/build/deb/*.changes
}

test_the_packages_carry_a_call_and_leave_nothing() {
	in_guest stock packages
}

test_the_released_packages_upgrade_under_a_running_helper() {
	git clone -q "file://$root" "$work/released"
	git -C "$work/released" checkout -q "$(sed -n 's/^RELEASED_COMMIT :\?= //p' "$root/tests/released/build.mk")"
	env -u MAKEFLAGS -u BUILD make -C "$work/released" deb
	in_guest stock upgrade
}

test_make_install_carries_a_call_and_leaves_nothing() {
	in_clone -j2 all tray
	in_guest 6.12 source
}

tap_run "$@"
