# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A desktop for end b of a call, and a person who uses its mouse and keyboard.

# shellcheck source=tests/tray/call.bash
. "$(dirname "${BASH_SOURCE[0]}")/call.bash"

PANEL_SIZE=32

write_panel_settings() {
	mkdir -p "$1"
	cat >"$1/xfce4-panel.xml" <<-END
		<channel name="xfce4-panel" version="1.0">
		  <property name="configver" type="int" value="2"/>
		  <property name="panels" type="array">
		    <value type="int" value="1"/>
		    <property name="panel-1" type="empty">
		      <property name="position" type="string" value="p=6;x=0;y=0"/>
		      <property name="position-locked" type="bool" value="true"/>
		      <property name="length" type="uint" value="100"/>
		      <property name="size" type="uint" value="$PANEL_SIZE"/>
		      <property name="plugin-ids" type="array"><value type="int" value="1"/></property>
		    </property>
		  </property>
		  <property name="plugins" type="empty">
		    <property name="plugin-1" type="string" value="systray"/>
		  </property>
		</channel>
	END
}

# The bus starts no service but the panel's settings, and so nothing that could outlive the test.
write_bus_settings() {
	mkdir -p b/services
	cp /usr/share/dbus-1/services/org.xfce.Xfconf.service b/services
	cat >b/bus.conf <<-END
		<busconfig>
		  <type>session</type>
		  <listen>unix:path=$PWD/b/bus</listen>
		  <servicedir>$PWD/b/services</servicedir>
		  <policy context="default">
		    <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>
		  </policy>
		</busconfig>
	END
}

# launch COMMAND...: in the background, as b's user.
launch() {
	HOME=$PWD/b XDG_RUNTIME_DIR=$PWD/b "$@" >>desktop.log 2>&1 &
}

has_watcher() {
	gdbus call --session --dest org.kde.StatusNotifierWatcher --object-path /StatusNotifierWatcher \
		--method org.freedesktop.DBus.Properties.Get org.kde.StatusNotifierWatcher \
		IsStatusNotifierHostRegistered | grep -q true
}

# All but the panel and the tray.
start_session() {
	trap stop_all EXIT
	write_panel_settings b/.config/xfce4/xfconf/xfce-perchannel-xml
	write_bus_settings
	Xvfb -displayfd 3 -nolisten tcp -noreset -screen 0 800x600x24 3>display 2>>desktop.log &
	eventually test -s display
	DISPLAY=:$(<display)
	export DISPLAY DBUS_SESSION_BUS_ADDRESS=unix:path=$PWD/b/bus
	export LC_ALL=C.UTF-8 NO_AT_BRIDGE=1 GDK_BACKEND=x11
	unset WAYLAND_DISPLAY
	launch dbus-daemon --nofork --config-file b/bus.conf
	eventually test -S b/bus
	echo $'[urgency_normal]\ntimeout = 0' >b/dunstrc
	launch dunst -print -config b/dunstrc
	pid[dunst]=$!
	eventually dunstctl count
}

start_panel() {
	launch xfce4-panel --disable-wm-check --sm-client-disable
	pid[panel]=$!
	eventually has_watcher
}

# The tray runs the dov beside it. Here that one's `setup` asks no service manager: it notes its
# arguments, and runs the script b/setup if the case has left one.
start_tray() {
	mkdir -p bin
	cp -r "$BUILD/dov-tray" "$BUILD/icons" bin
	cat >bin/dov <<-END
		#!/bin/sh
		[ "\$1" = setup ] || exec "$DOV_FAST" "\$@"
		echo "\$*" >>"$PWD/setups"
		[ ! -e "$PWD/b/setup" ] || exec sh "$PWD/b/setup"
	END
	chmod +x bin/dov
	launch bin/dov-tray
	pid[tray]=$!
}

# notified TEXT: dunst has shown it.
notified() {
	grep -qF -- "$1" desktop.log
}

# start_desktop [NOTIFICATION]: that one is expected, and stays on the screen.
start_desktop() {
	start_session
	start_panel
	start_tray
	eventually icon_is no-helper
	eventually notified "${1:-dov is ready}"
	[ "${1:-}" ] || dunstctl close-all
}

panel() {
	/usr/bin/python3 "$ROOT/tests/tray/panel.py" "$1"
}

icon_is() {
	[ "$(panel icon)" = "dov-$1" ]
}

menu_has() {
	panel menu >items
	grep -qF -- "$1" items
}

# Sets X, Y, WIDTH and HEIGHT to those of the visible window that xdotool's OPTIONS... find.
locate() {
	local found
	found=$(xdotool search --onlyvisible "$@" getwindowgeometry --shell) && eval "$found"
}

# The menu is a window of the panel's that reaches below it.
menu_is_open() {
	local id
	for id in $(xdotool search --onlyvisible --class 'wrapper|xfce4-panel'); do
		eval "$(xdotool getwindowgeometry --shell "$id")"
		((Y + HEIGHT <= PANEL_SIZE + 2)) || return 0
	done
	return 1
}

open_menu() {
	xdotool mousemove $((PANEL_SIZE / 2)) $((PANEL_SIZE / 2)) click 1
	eventually menu_is_open
	# GTK takes a click that comes too soon for the one that opened the menu.
	sleep 0.6
	menu_is_open
}

menu_is_shut() {
	! menu_is_open
}

# choose LABEL: the items are equally high, and the actions come last.
choose() {
	local items below
	eventually menu_has "$1"
	open_menu
	menu_has "$1"
	items=$(wc -l <items)
	below=$((items - $(grep -nF -- "$1" items | tail -n 1 | cut -d: -f1)))
	xdotool mousemove $((X + 40)) $((Y + HEIGHT - (2 * below + 1) * HEIGHT / (2 * items) - 3)) \
		sleep 0.2 click 1
	eventually menu_is_shut
}

# focus TITLE: waits for that window. There is no window manager to give it the keyboard.
focus() {
	eventually locate --name "^dov: $1"
	xdotool mousemove $((X + 5)) $((Y + 5)) windowfocus --sync "$WINDOW"
}

window_is_gone() {
	! locate --name "^dov: $1"
}

# press TITLE left|right: clicks one of the two buttons at the foot of that window.
press() {
	focus "$1"
	xdotool mousemove $((X + WIDTH * $([ "$2" = left ] && echo 1 || echo 3) / 4)) \
		$((Y + HEIGHT - 12)) click 1
	eventually window_is_gone "$1"
}

# click TITLE X Y: in that window. A negative Y counts from its foot.
click() {
	focus "$1"
	xdotool mousemove $((X + $2)) $((Y + ($3 < 0 ? HEIGHT + $3 : $3))) click 1
}

# push TITLE N OF: of the equally wide buttons at the foot of a page, the Nth.
push() {
	focus "$1"
	click "$1" $((WIDTH * (2 * $2 - 1) / (2 * $3))) -28
}

press_notification() {
	eventually locate --class Dunst
	xdotool mousemove $((X + WIDTH / 2)) $((Y + HEIGHT / 2)) click 2
}

# A page fills itself from the commands that it runs.
tray_is_idle() {
	sleep 0.5
	! pgrep -P "${pid[tray]}"
}

# picture NAME: as screenshot, of the windows.
picture() {
	eventually tray_is_idle
	sleep 0.5
	[ -z "${SCREENSHOTS:-}" ] || import -window root "$SCREENSHOTS/$1.png"
}

# screenshot NAME: with the menu open, into the folder $SCREENSHOTS if that is set.
screenshot() {
	[ "${SCREENSHOTS:-}" ] || return 0
	open_menu
	import -window root "$SCREENSHOTS/$1.png"
	xdotool key Escape
	eventually menu_is_shut
}
