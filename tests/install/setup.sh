#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# `dov setup` with real helpers. A script takes the place of systemctl; `guest` has the real one.
# shellcheck source=tests/cli/common.bash
. "$(dirname "$0")/../cli/common.bash"

# prepare SETTING...: with a copy of dov, so that it can be installed anew.
prepare() {
	mkdir -p bin .config/dov
	printf '%s\n' 'mic = null' 'speaker = null' "$@" >.config/dov/settings
	cp "$DOV_FAST" bin/dov
	install /dev/stdin bin/systemctl <<-'END'
		#!/bin/bash
		pid=$(cat pid 2>/dev/null) && kill -0 "$pid" || pid=0
		case $2 in
		show) echo "$pid" ;;
		is-active) [ "$pid" != 0 ] ;;
		start | restart)
			[ ! -e masked ] || exit 1
			[ "$pid" = 0 ] || kill "$pid"
			while [ -S "dov/helper-$pid" ]; do sleep 0.1; done
			dov run --wait >>journal 2>&1 </dev/null 3>&- &
			echo $! >pid
			;;
		esac
	END
	printf '#!/bin/sh\necho started >>icon\n' | install /dev/stdin bin/dov-tray
	PATH=$PWD/bin:$PATH
	unset WAYLAND_DISPLAY
	trap '[ ! -e pid ] || kill "$(<pid)" || true; stop_all' EXIT
}

# Times count in whole seconds.
install_anew() {
	touch -d '1 minute ago' dov/helper-*
}

test_it_starts_one_helper_and_the_quiet_form_says_and_shows_nothing() {
	prepare 'line = null'
	DISPLAY=:0 dov setup --quiet >said 2>&1
	diff /dev/null said
	[ ! -e icon ]
	dov status | grep "process $(<pid)"
	cp pid first
	DISPLAY=:0 expect 0 'dov: ready' dov setup
	eventually test -s icon
	cmp pid first
}

test_a_service_that_does_not_start_and_bad_settings_are_named() {
	prepare 'line = null'
	touch masked
	expect 1 'the service (does not start|is not for root)' dov setup --quiet
	echo 'mode = fast' >>.config/dov/settings
	expect 2 'settings:4: unknown mode' dov setup --quiet
}

test_an_older_helper_is_restarted_and_stays_muted() {
	prepare 'card = 31'
	expect 1 'cannot open /dev/dov31' dov setup --quiet
	dov mute
	cp pid first
	install_anew
	expect 1 'restarted the helper' dov setup
	if cmp pid first; then fail 'it is the same helper'; fi
	dov status --json | jq -e '.mic == "muted"'
}

test_an_older_helper_is_left_alone_in_a_call() {
	prepare 'line = null'
	dov setup --quiet
	eventually sh -c 'dov status | grep calling'
	cp pid first
	install_anew
	expect 0 'in a call' dov setup --quiet
	cmp pid first
}

# on_machine SECURE_BOOT MODULES: `dov setup`, where the firmware and the list of modules are so.
on_machine() {
	# shellcheck disable=SC2016 # for the inner shell
	unshare --map-root-user --mount bash -euc '
		mount -t tmpfs none /sys
		mkdir -p /sys/firmware/efi/efivars over/modules/$(uname -r)
		printf "\6\0\0\0\\$1" >/sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c
		echo "$2" >over/modules/$(uname -r)/modules.dep
		mount -t overlay overlay -o lowerdir=over:/usr/lib /usr/lib
		exec dov setup --quiet' bash "$@"
}

test_each_cause_of_a_missing_module_gets_its_own_fix() {
	prepare 'card = 31'
	touch masked
	expect 1 "not loaded; run 'sudo modprobe snd-dov'" on_machine 0 updates/dkms/snd-dov.ko.xz:
	expect 1 'Secure Boot.*mokutil --import' on_machine 1 updates/dkms/snd-dov.ko.xz:
	expect 1 "not built.*linux-headers-$(uname -r)" on_machine 1 kernel/sound/core/snd.ko:
}

tap_run "$@"
