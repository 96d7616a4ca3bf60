# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A PulseAudio of the case's own, with two microphones, two speakers and a stand-in for the card.

CARD=platform-snd_dov.0.stereo
ODD_LABEL='<b>Head_set</b> &amp; %s'

# run_server NAME: on the socket NAME-socket, with the rest of its script on standard input.
run_server() {
	mkdir -p "$1"
	echo "load-module module-native-protocol-unix socket=$PWD/$1-socket auth-anonymous=1" >"$1.pa"
	cat >>"$1.pa"
	HOME=$PWD/$1 XDG_RUNTIME_DIR=$PWD/$1 pulseaudio -n --file="$1.pa" --use-pid-file=no \
		--exit-idle-time=-1 --realtime=no --high-priority=no 2>"$1.log" &
	eventually pactl --server "unix:$PWD/$1-socket" info
}

start_pulse() {
	trap stop_all EXIT
	export PULSE_SERVER=unix:$PWD/pulse-socket
	run_server pulse <<-END
		load-module module-null-sink sink_name=box sink_properties=device.description=Loudspeaker
		load-module module-null-sink sink_name=phones sink_properties=device.description=Earphones
		load-module module-null-source source_name=built-in description=Built-in
		load-module module-null-source source_name=headset description="$ODD_LABEL"
		set-default-sink box
		set-default-source built-in
	END
}

# The card must be hardware, which only a device of ALSA's is. A second server gives it a clock.
add_card() {
	run_server clock <<<'load-module module-null-sink'
	echo "pcm.card { type pulse; server \"unix:$PWD/clock-socket\" }" >pulse/.asoundrc
	pactl load-module module-alsa-sink "sink_name=out.$CARD" device=card tsched=0
	pactl load-module module-alsa-source "source_name=in.$CARD" device=card tsched=0
}

# stream_is_on source|sink PID DEVICE
stream_is_on() {
	local streams=source-outputs index
	[ "$1" = source ] || streams=sink-inputs
	index=$(pactl list short "$1s" | awk -v name="$3" '$2 == name { print $1 }')
	pactl -f json list $streams | jq -e --arg pid "$2" \
		"[.[] | select(.properties[\"application.process.id\"] == \$pid) | .$1] == [$index]"
}

# start_program NAME: it records the default microphone and plays, as $RECORDER and $PLAYER.
# shellcheck disable=SC2034 # for the caller
start_program() {
	parec --client-name="$1" >/dev/null &
	RECORDER=$!
	pacat --client-name="$1" </dev/zero &
	PLAYER=$!
	eventually stream_is_on source $RECORDER built-in
	eventually stream_is_on sink $PLAYER box
}
