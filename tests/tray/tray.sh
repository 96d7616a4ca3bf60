#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# dov-tray in a real panel, with a real notification daemon, used with the mouse.

# shellcheck source=tests/tray/desktop.bash
. "$(dirname "$0")/desktop.bash"
# shellcheck source=tests/cli/pulse.bash
. "$ROOT/tests/cli/pulse.bash"

start_call() {
	start_desktop
	start a
	start b
	run_on clean
	eventually icon_is unchecked
}

give_name() {
	focus 'the digits match'
	xdotool type -- "$1"
	xdotool key Return
	eventually window_is_gone 'the digits match'
}

notifications() {
	[ "$(dunstctl count displayed)" = "$1" ]
}

# state NAME: the panel is told to show that icon, and what it draws is like no other so far.
state() {
	eventually icon_is "$1"
	eventually drawn_anew "$1"
	screenshot "$1"
}

drawn_anew() {
	local drawn
	drawn=$(import -window root -crop "${PANEL_SIZE}x$PANEL_SIZE+0+0" -format %# info:)
	! grep -qsx "$drawn" drawn && echo "$drawn" >>drawn
}

test_icons_differ_in_shape() {
	local icon other unlike
	for icon in "$ROOT"/userspace/tray/icons/*.svg; do
		rsvg-convert -w 22 -h 22 "$icon" |
			convert - -alpha extract -threshold 50% "$(basename "$icon" .svg).png"
	done
	for icon in *.png; do
		for other in *.png; do
			[[ $icon < $other ]] || continue
			unlike=$(convert "$icon" "$other" -compose difference -composite \
				-format '%[fx:int(100*mean)]' info:)
			((unlike >= 12)) || fail "$icon and $other differ in $unlike % of their outlines"
		done
	done
}

test_the_panel_shows_each_state_and_the_menu_acts() {
	start_desktop
	state no-helper
	start_idle b
	state idle
	kill "${pid[idle]}"
	start a
	start b
	run_on cut
	state calling
	hold
	run_on clean
	state unchecked
	eventually menu_has "Digits: $(digits)"
	eventually menu_has 'Quality: good'

	choose 'The digits match'
	give_name Ann
	state secure
	holds b '.peer == "Ann"'
	choose Mute
	state muted
	holds b '.mic == "muted"'
	choose Unmute
	eventually icon_is secure
	holds b '.mic == "open"'

	hold
	run_on cut
	state lost
	eventually menu_has 'seems muted or on hold'
	hold
	state warning
	run_on clean
	eventually icon_is secure

	choose 'Talk in the clear'
	press 'talk in the clear' left
	holds b '.state == "secure"'
	choose 'Talk in the clear'
	press 'talk in the clear' right
	eventually comes_to '.state == "clear"'
	state clear
	choose 'Secure the call'
	eventually icon_is secure
	hold
	kill -KILL "${pid[b]}"
	eventually icon_is no-helper
}

# In the panel's first two places.
icons_drawn() {
	local x count=0
	for x in 0 $PANEL_SIZE; do
		(($(import -window root -crop "20x20+$((x + 6))+6" -format %k info:) == 1)) ||
			count=$((count + 1))
	done
	[ $count = "$1" ]
}

has_no_watcher() {
	! has_watcher
}

one_icon_stays() {
	eventually icon_is no-helper
	sleep 2
	eventually icons_drawn 1
}

test_there_is_one_icon_however_late_the_panel_comes() {
	start_session
	start_tray
	eventually xdotool search --class dov-tray
	start_panel
	one_icon_stays

	# Now the tray learns in one moment that there is no panel, and that there is one.
	kill -STOP "${pid[tray]}"
	trap 'kill -CONT "${pid[tray]}"; stop_all' EXIT
	kill "${pid[panel]}"
	eventually has_no_watcher
	start_panel
	kill -CONT "${pid[tray]}"
	one_icon_stays
}

test_the_notification_names_the_peer_and_a_name_is_no_markup() {
	local name='<b>A_n</b> &amp; %s'
	start_call
	eventually notifications 1
	press_notification
	give_name "$name"
	eventually icon_is secure
	[ "$(as b status --json | jq -r .peer)" = "$name" ]
	# In the protocol of menus, one underscore would mark a mnemonic.
	eventually menu_has "Peer: ${name/_/__}"
	screenshot markup
	eventually notifications 0
}

test_trust_and_acceptance_are_bound_to_the_digits_shown() {
	start_call
	choose 'The digits match'
	change_peer
	eventually comes_to '.state == "secure" and .peer_changed'
	give_name Ann
	press 'that did not work' right
	if as b peers | grep Ann; then fail 'the wrong peer is trusted'; fi
	eventually icon_is warning
	screenshot changed

	choose 'Accept the new peer'
	local shown
	shown=$(digits)
	change_peer
	eventually comes_to ".state == \"secure\" and .sas != \"$shown\""
	press 'accept the new peer' right
	press 'that did not work' right
	holds b .peer_changed

	choose Mute
	eventually menu_has Unmute
	choose 'Accept the new peer'
	press 'accept the new peer' right
	eventually icon_is muted
	holds b '.peer_changed == false'
}

test_with_trusted_only_the_menu_opens_the_microphone_for_the_digits() {
	start_desktop
	start a
	start b --trusted-only
	run_on clean
	eventually comes_to '.mic == "untrusted"'
	choose 'Let this peer hear me'
	press 'let this peer hear you' right
	eventually comes_to '.mic == "open" and .checked == false'
	icon_is unchecked
}

test_the_icon_and_its_menu_start_dov_and_say_why_they_cannot() {
	mkdir b
	echo 'echo "dov: Secure Boot <b>refuses</b> the module" >&2; exit 1' >b/setup
	start_desktop 'dov could not start'
	press_notification
	focus 'that did not work'
	picture not-started
	press 'that did not work' right
	screenshot stopped

	choose 'Check the set-up'
	focus 'check the set-up'
	picture checkup
	push 'check the set-up' 2 2
	eventually window_is_gone 'check the set-up'

	start_idle b
	eventually icon_is idle
	kill "${pid[idle]}"
	rm b/setup
	choose 'Start dov'
	eventually notifications 1
	[ "$(cat setups)" = $'setup --quiet\nsetup --quiet' ]
}

contacts_are() {
	[ "$(as b peers | cut -f 1)" = "$1" ]
}

# answer TITLE TEXT...: one for each field.
answer() {
	local title=$1 text
	focus "$title"
	for text in "${@:2}"; do
		xdotool type -- "$text"
		[ "$text" = "${!#}" ] || xdotool key Tab
	done
	picture "${title// /-}"
	press "$title" right
}

test_contacts_are_added_renamed_and_forgotten_and_the_identity_scans() {
	# shellcheck disable=SC2016 # it must stay as it is
	local name='--<b>A_n</b> $(touch x) %s'
	start_desktop
	mkdir a
	choose Contacts
	push contacts 1 5
	answer 'add a contact' Ann mistyped
	press 'that did not work' right
	push contacts 1 5
	answer 'add a contact' "$name" "$(as a id)"
	eventually contacts_are "$name"
	picture contacts

	click contacts 100 28
	push contacts 2 5
	answer 'rename a contact' Bo
	eventually contacts_are Bo
	eventually tray_is_idle
	click contacts 100 28
	push contacts 3 5
	answer 'forget a contact'
	eventually contacts_are ''

	push contacts 4 5
	focus 'my identity'
	picture identity
	import -window root screen.png
	[ "$(zbarimg --quiet --raw --nodbus screen.png)" = "$(as b id)" ]
}

# new_computer TEXT [KEY]: for the first contact.
new_computer() {
	eventually tray_is_idle
	click contacts 100 28
	xdotool key alt+n
	focus 'a new computer'
	xdotool type -- "$1"
	[ -z "${2:-}" ] || xdotool key "$2"
	picture new-computer
	press 'a new computer' right
}

test_a_contact_is_replaced_by_the_digits_and_gains_a_computer_by_its_identity() {
	start_call
	mkdir c
	as b trust Ann --id "$(as c id)"
	choose Contacts
	new_computer "$(digits)" alt+r
	eventually comes_to '.peer == "Ann"'
	contacts_are Ann
	new_computer "$(as c id)"
	eventually contacts_are $'Ann\nAnn'
}

test_devices_are_tried_and_are_chosen_in_a_call() {
	local page='microphone and speaker' helper
	start_pulse
	start_desktop
	mkdir -p b/.config/dov
	printf '%s\n' 'mic = pulse:built-in' 'speaker = pulse:box' >b/.config/dov/settings
	choose 'Microphone and speaker'
	focus "$page"
	eventually tray_is_idle
	push "$page" 1 3
	eventually sh -c 'pactl list short source-outputs | grep .'
	picture tried
	push "$page" 3 3

	launch "$DOV_FAST" run --line null --no-notify
	helper=$!
	eventually comes_to '.microphone == "Built-in"'
	choose 'Microphone and speaker'
	focus "$page"
	eventually tray_is_idle
	click "$page" 60 "$(row_of mic pulse:headset)"
	eventually stream_is_on source $helper headset
	eventually tray_is_idle
	click "$page" 360 "$(row_of speaker pulse:phones)"
	eventually stream_is_on sink $helper phones
	picture sound
	[ "$(cat b/.config/dov/settings)" = $'mic = pulse:headset\nspeaker = pulse:phones' ]
}

# row_of mic|speaker NAME: how far down the window that device is.
row_of() {
	as b devices --tabs | awk -F '\t' -v role="$1" -v name="$2" \
		'$1 == role && ++row && $3 == name { print 23 + 25 * row }'
}

test_a_program_is_put_on_secure() {
	local page='put a program on Secure'
	start_pulse
	add_card
	start_program '<b>Ph_one</b>'
	start_desktop
	choose 'Put a program on Secure'
	focus "$page"
	eventually tray_is_idle
	click "$page" 100 28
	push "$page" 1 3
	eventually stream_is_on source "$RECORDER" "in.$CARD"
	eventually stream_is_on sink "$PLAYER" "out.$CARD"
	picture programs
}

test_the_notification_of_no_answer_offers_the_clear() {
	start_desktop
	launch "$DOV_FAST" run --line null --mic null --speaker null
	eventually notified 'Calling, not secure yet'
	dunstctl close-all
	eventually notified 'The far end does not answer'
	picture no-answer
	notifications 1
	press_notification
	eventually comes_to '.state == "clear"'
	eventually notified "summary: 'NOT ENCRYPTED'"
	if grep "body: .*dov clear" desktop.log; then fail 'a notification names a command'; fi
}

tap_run "$@"
