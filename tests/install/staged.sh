#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# `make install` into a folder, and what it installs.
root=$(realpath "$(dirname "$0")/../..")
# shellcheck source=tests/tap.sh
. "$root/tests/tap.sh"

# staged TARGET [VARIABLE=VALUE...]
staged() {
	MAKEFLAGS='' make -s -C "$root" DESTDIR="$PWD/stage" TRAY=yes "$@"
}

# offers WORD...: what bash would offer for the last word after "dov".
offers() {
	COMP_WORDS=(stage/usr/local/bin/dov "$@") COMP_CWORD=$#
	_dov
	echo "${COMPREPLY[*]}"
}

test_everything_goes_under_destdir_and_prefix() {
	umask 077
	staged install PREFIX='/opt/r&d tools'
	[ "$(echo stage/*/*)" = 'stage/opt/r&d tools' ]
	cd stage/opt/*
	bin/dov --version
	grep -qxF 'ExecStart="/opt/r&d tools/bin/dov" run --wait' lib/systemd/user/default.target.wants/dov.service
	grep -qxF 'Exec="/opt/r&d tools/bin/dov-tray"' etc/xdg/autostart/dov-tray.desktop
	desktop-file-validate share/applications/dov-tray.desktop
	# It gets as far as the display, so it has found its icons.
	env -u DISPLAY GDK_BACKEND=x11 bin/dov-tray 2>../../../refusal || true
	grep 'cannot open the display' ../../../refusal
	grep -qx snd-dov lib/modules-load.d/dov.conf
	ls lib/udev/rules.d/70-dov.rules share/man/man1/dov{,-tray}.1 share/man/man5/dov-settings.5 \
		share/bash-completion/completions/dov src/dov-*/{dkms.conf,kernel/Kbuild}
	[ -z "$(find . ! -perm -o+r)" ]
	if grep -rE '@(PREFIX|VERSION)@' etc lib share/{applications,man} src; then fail 'a name is not filled in'; fi
}

test_dov_is_built_and_installed_with_nothing_graphical() {
	staged install TRAY=no PKG_CONFIG=false
	[ -z "$(find stage -name 'dov-tray*')" ]
	readelf -d stage/usr/local/bin/dov | grep NEEDED >libraries
	if grep -E 'gtk|gdk|glib|gio|indicator|X11' libraries; then fail 'dov links these'; fi
	staged tray PKG_CONFIG=false 2>refusal && fail 'no libraries were asked for'
	grep 'needs these packages.*libayatana' refusal
}

test_uninstall_leaves_what_was_there_and_no_more() {
	mkdir -p stage/usr/{bin,share/man/man1}
	touch stage/usr/bin/other
	find stage | sort >before
	staged install PREFIX=/usr
	staged install PREFIX=/usr
	staged uninstall PREFIX=/usr
	find stage | sort | diff before -
	staged uninstall PREFIX=/usr 2>&1 | grep 'Nothing is installed'
}

test_the_packages_have_the_programs_version() {
	staged install
	[ "$(stage/usr/local/bin/dov --version)" = "$(sed -n '1s/ (\(.*\)).*/ \1/p' "$root/debian/changelog")" ]
}

test_the_packages_are_built_with_every_library() {
	local package
	# shellcheck disable=SC2016 # for make
	for package in $(staged --eval 'libraries: ; @echo $(BUILD_PACKAGES) $(TRAY_PACKAGES)' libraries); do
		[[ $package != lib*-dev || $package = libc6-dev ]] ||
			grep -q " $package," "$root/debian/control" || fail "debian/control lacks $package"
	done
}

test_everything_advises_one_way_to_start() {
	cd "$root"
	grep -q 'dov setup' README.md
	if grep -rnE "systemctl .*-user (enable|start)|start it with 'dov run'" README.md Documentation \
		userspace debian --exclude=changelog.md; then
		fail "these do not advise 'dov setup'"
	fi
}

test_bash_completes_commands_options_modes_and_peers() {
	staged install
	# shellcheck source=userspace/data/dov.bash
	. stage/usr/local/share/bash-completion/completions/dov
	[ "$(offers se)" = 'setup send secure' ]
	[ "$(offers send --)" = '--to --key --mode --data --parity --silence --help' ]
	[ "$(offers run --no-e)" = --no-echo-cancel ]
	[ "$(offers send --mode = paper)" = 'paper-low paper-high' ]
	stage/usr/local/bin/dov run --mode none 2>refusal || true
	[ "$(offers run --mode '')" = "$(sed 's/.*choices are: //; s/,//g' refusal)" ]

	cat >stage/usr/local/bin/dov <<-'END'
		#!/bin/sh
		printf '%s\t00\n' 'Aunt May' '$(touch run)'
	END
	[ "$(offers forget A)" = 'Aunt\ May' ]
	offers forget ''
	[ ! -e run ]
	[ "$(offers forget 'Aunt\ M')" = 'Aunt\ May' ]
}

# The words are as bash breaks them.
test_bash_completes_a_device_past_its_colons_and_equals_signs() {
	staged install TRAY=no
	# shellcheck source=userspace/data/dov.bash
	. stage/usr/local/share/bash-completion/completions/dov
	cat >stage/usr/local/bin/dov <<-'END'
		#!/bin/sh
		[ "$1" = devices ] || exec echo '  --mic PCM  the real microphone'
		printf '  %s  A device\n' default pipewire:NODE=headset pipewire:NODE=webcam
	END
	[ "$(offers run --mic pi)" = 'pipewire:NODE=headset pipewire:NODE=webcam' ]
	[ "$(offers run --mic pipewire :)" = 'NODE=headset NODE=webcam' ]
	[ "$(offers run --mic pipewire : NODE =)" = 'headset webcam' ]
	[ "$(offers run --mic = pipewire : NODE = w)" = webcam ]
}

tap_run "$@"
