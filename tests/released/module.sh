#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The released helper on today's module, and today's on the released one, in the virtual machine.
[ -d /run/vm ] || exec "$(dirname "$0")/../vm/run" --icount "tests/released/module.sh $*"
. tests/calls/phones.bash
OLD_DOV=$BUILD/released/build/dov OLD_MODULE=$BUILD/released/build/snd-dov.ko
[ -d /busybox ] || exec tests/vm/offline "${PHONE_FILES[@]}" dov "$OLD_DOV" "$OLD_MODULE" insmod \
	tests/{calls,released} -- "$0" "$@"

modprobe snd-aloop

unload() {
	end_everything
	rmmod snd_dov
}

# A helper of each version on the same module, each with a card of its own.
hold_a_call() {
	trap unload EXIT
	DOV=$OLD_DOV start_helper 0 --mode 3200 "${NO_CLEAN_UP[@]}"
	start_helper 1 --mode 3200 "${NO_CLEAN_UP[@]}"
	relay hw:Secure hw:Secure_1 8000 1 20 60 &
	relay hw:Secure_1 hw:Secure 16000 2 10 60 &
	eventually 20 both_show link_rx_mode 3200
	digits_agree
	sleep 1
	converse 4
	both_were_heard
	both_show link_frames_lost 0
}

test_both_helpers_hold_a_call_on_today_s_module() {
	modprobe snd-dov enable=1,1
	hold_a_call
}

test_both_helpers_hold_a_call_on_the_released_module() {
	insmod "$OLD_MODULE" enable=1,1
	hold_a_call
}

# With the card's files as they are before any use.
interface() {
	grep -r . /sys/class/misc/dov0/statistics/ /sys/module/snd_dov/parameters/{enable,id}
	ls /sys/module/snd_dov/parameters
	readlink /proc/asound/One
	rmmod snd_dov
}

test_every_parameter_and_file_in_sysfs_is_still_there() {
	insmod "$OLD_MODULE" enable=1 index=5 id=One
	interface >released
	modprobe snd-dov enable=1 index=5 id=One
	interface >today
	grep -x card5 released
	grep link_state released
	if grep -vxFf today released; then fail 'those are gone'; fi
}

tap_run "$@"
