#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# `dov run --wait`, as the service runs it, with two people logged in. setfacl does as logind does.
[ -d /run/vm/control ] || exec tests/vm/run --icount "exec tests/install/seat.sh $*"
# shellcheck source=tests/tap.sh
. "$(realpath "$(dirname "$0")")/../tap.sh"

ANN=1001 BOB=1002 AUDIO=29
cp "$(command -v dov)" /run/dov

# become USER COMMAND...: Ann is in the group audio, as Debian's first user is, and Bob is not.
become() {
	exec setpriv --reuid "$1" --regid "$1" --groups $(($1 == ANN ? AUDIO : $1)) \
		env -C / HOME="/run/$1" XDG_RUNTIME_DIR="/run/$1" "${@:2}"
}

as() {
	(become "$@")
}

# In a user namespace, as the service is.
log_in() {
	install -d -m 700 -o "$1" "/run/$1"
	become "$1" unshare --map-current-user /run/dov run --wait --mic null --speaker null \
		--no-notify 2>"$1.log" &
	eventually as "$1" /run/dov status
}

at_the_screen() {
	setfacl --set "u::rw,g::rw,o::-,u:$1:rw" /dev/dov0
}

has_card() {
	[ "$(find /proc/[0-9]*/fd -lname /dev/dov0 -printf '%h\n' 2>/dev/null |
		xargs -r -I@ sed -n 's/^Uid:\t\([0-9]*\).*/\1/p' @/../status)" = "$1" ]
}

test_the_card_goes_to_the_user_at_the_screen_but_never_in_a_call() {
	trap 'tail ./*.log' EXIT
	log_in $ANN
	eventually grep 'not loaded' $ANN.log
	modprobe snd-dov
	chgrp $AUDIO /dev/dov0
	chmod 666 /dev/snd/*
	at_the_screen $ANN
	eventually has_card $ANN

	log_in $BOB
	eventually grep 'permission denied' $BOB.log
	become $ANN arecord -q -D hw:Secure -f S16_LE /dev/null &
	program=$!
	eventually grep -x calling /sys/class/misc/dov0/statistics/link_state
	at_the_screen $BOB
	eventually grep 'another helper has it' $BOB.log
	sleep 3
	has_card $ANN

	kill $program
	eventually has_card $BOB
	at_the_screen $ANN
	eventually has_card $ANN

	# A login screen has no helper, so the card comes back to one who may use it from afar.
	at_the_screen 111
	sleep 5
	has_card $ANN
}

tap_run "$@"
