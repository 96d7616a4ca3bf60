# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# For a test whose arguments are pipewire|pulseaudio KERNEL [CASE...]. End 0 is a desktop, whose
# softphone and helper both go through that sound server. The loopback card "Desk" is its real
# microphone and speaker. The card "Spare" can be plugged in beside it. The server
# does not see the far end's cards. $SERVER_RATE, if set, is the
# rate at which it mixes.
# shellcheck disable=SC2034 # the scripts that source this use its settings
server=$1
if [ ! -d /run/vm ]; then
	servers=$(tests/vm/fetch servers) || exit
	exec tests/vm/run --icount --kernel "$2" "cp -a ${servers@Q}/{etc,usr} / && $0 $*"
fi
. tests/calls/phones.bash
LIB=/usr/lib/x86_64-linux-gnu
ALOOP=/sys/bus/platform/drivers/snd_aloop

# PipeWire would take planar samples, and the other end of a loopback cable must match.
set_up_wireplumber() {
	local folder=/usr/share/wireplumber
	if [ -d $folder/main.lua.d ]; then
		cp udev/51-dov.lua $folder/main.lua.d
		cat >$folder/main.lua.d/52-desk.lua <<-EOF
			table.insert(alsa_monitor.rules, {
			  matches = { { { "node.name", "matches", "*snd_aloop*" } } },
			  apply_properties = { ["audio.format"] = "S16LE" },
			})
		EOF
	else
		cp udev/51-dov.conf $folder/wireplumber.conf.d
		cat >$folder/wireplumber.conf.d/52-desk.conf <<-EOF
			monitor.alsa.rules = [ {
			  matches = [ { node.name = "~.*snd_aloop.*" } ]
			  actions = { update-props = { audio.format = "S16LE" } }
			} ]
		EOF
	fi
}

if [ ! -d /busybox ]; then
	if [ "$server" = pipewire ]; then
		set_up_wireplumber
		mkdir -p /usr/share/pipewire/pipewire.conf.d
		echo "context.properties = { default.clock.rate = ${SERVER_RATE:-48000} }" \
			>/usr/share/pipewire/pipewire.conf.d/rate.conf
		files=(pipewire pipewire-pulse wireplumber pw-metadata pw-cli pw-record pw-loopback
			"$LIB"/{pipewire-0.3,wireplumber-0.?,alsa-lib/*_pipewire.so}
			"$LIB"/spa-0.2/{alsa,audioconvert,audiomixer,control,support}
			/usr/share/{pipewire,wireplumber,alsa-card-profile})
		cat /usr/share/alsa/alsa.conf.d/*-pipewire*.conf >~/.asoundrc
	else
		[ -z "${SERVER_RATE-}" ] || printf '%s\n' {default,alternate}"-sample-rate = $SERVER_RATE" \
			>>/etc/pulse/daemon.conf
		files=(pulseaudio /usr/lib/pulse-*/modules /etc/pulse/{daemon.conf,default.pa}
			"$LIB"/alsa-lib/*_pulse.so /usr/share/pulseaudio)
		cat /usr/share/alsa/{alsa.conf.d/50-pulseaudio.conf,pulse-alsa.conf} >~/.asoundrc
	fi
	exec tests/vm/offline "${PHONE_FILES[@]}" "${files[@]}" dov pactl pacat aplay arecord amixer \
		"$BUILD"/tests/helper/marker \
		dbus-daemon udevadm /usr/share/dbus-1/session.conf /usr/lib/systemd/systemd-udevd \
		/usr/lib/udev/rules.d/{50-udev-default,78-sound-card}.rules udev/ tests/calls \
		-- "$0" "$@"
fi
. tests/tap.sh

# daemon COMMAND...: it outlasts the case that starts it.
daemon() {
	"$@" >>/run/server.log 2>&1 &
	echo $! >>/run/server.pids
	disown
}

start_server() {
	: >/run/server.pids
	if [ "$server" = pipewire ]; then
		daemon pipewire
		eventually 10 test -S "$XDG_RUNTIME_DIR/pipewire-0"
		daemon wireplumber
		daemon pipewire-pulse
	else
		daemon pulseaudio --exit-idle-time=-1
	fi
	eventually 15 has sources alsa_input.platform-snd_aloop.1
}

start_desktop() {
	mkdir -p /run/udev/rules.d /run/systemd/{seats,sessions,users,machines}
	cp udev/*.rules /run/udev/rules.d
	cat >/run/udev/rules.d/99-test.rules <<-EOF
		KERNEL=="card*", KERNELS=="snd_aloop.[12]", IMPORT{builtin}="path_id"
		KERNEL=="card*", KERNELS=="snd_dov.1|snd_aloop.0", ENV{PULSE_IGNORE}="1", ENV{ACP_IGNORE}="1"
	EOF
	SYSTEMD_IGNORE_CHROOT=1 /usr/lib/systemd/systemd-udevd --daemon
	# The card comes first, so that it would win a tie for the default.
	modprobe snd-dov enable=1,1
	modprobe snd-aloop enable=1,1,1 id=Loopback,Desk,Spare pcm_substreams=4,1,1
	echo snd_aloop.2 >$ALOOP/unbind
	SYSTEMD_IGNORE_CHROOT=1 udevadm settle

	export DBUS_SESSION_BUS_ADDRESS=unix:path=$XDG_RUNTIME_DIR/bus
	echo 0123456789abcdef0123456789abcdef >/etc/machine-id
	dbus-daemon --session --fork --address="$DBUS_SESSION_BUS_ADDRESS"
	start_server && eventually 10 has sinks snd_dov && sleep 2
}

# has sinks|sources PATTERN: prints the names that match, other than monitors.
has() {
	pactl list short "$1" 2>/dev/null | cut -f 2 | grep -v '\.monitor$' | grep "$2"
}

start_desktop >>/run/server.log 2>&1 || fail "$server did not start: $(cat /run/server.log)"
SOURCE=$(has sources snd_dov) SINK=$(has sinks snd_dov)
DESK_SOURCE=$(has sources snd_aloop) DESK_SINK=$(has sinks snd_aloop)
pactl set-sink-volume "$DESK_SINK" 100%

# device NODE: its name in ALSA.
device() {
	[ "$server" = pipewire ] && echo "pipewire:NODE=$1" || echo "pulse:$1"
}

PHONE_MICS[0]=$(device "$SOURCE") PHONE_SPEAKERS[0]=$(device "$SINK")
MICS[0]=default SPEAKERS[0]=default MOUTHS[0]=plughw:Desk,1 EARS[0]=plughw:Desk,1
