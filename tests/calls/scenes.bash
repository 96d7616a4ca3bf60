# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# For tests of where speech goes on a desktop; the arguments are those of desktop.bash. Each person
# speaks a tone of their own, far above the modem's band, and a case counts the milliseconds of it in
# what a program or the line has recorded.
# shellcheck disable=SC2034 # the scripts that source this use its settings
SERVER_RATE=16000
# shellcheck source=tests/calls/desktop.bash
. tests/calls/desktop.bash

NEAR=5200 FAR=5800
# The longest that speech may leak before dov has acted.
LEAK_MS=200
# It carries the far tone in a telephone's band.
MODE=12000-narrow
RAW=(--raw --format s16le --channels 1 --rate "$SERVER_RATE" --latency-msec 40)
PCM=(-q -t raw -f S16_LE -r "$SERVER_RATE" -B 400000)
CARD=alsa_card.platform-snd_dov.0 DESK=alsa_card.platform-snd_aloop.1
SPARE=alsa_card.platform-snd_aloop.2

profile_of() {
	pactl list cards | sed -n "/Name: $1/,/^\$/s/.*Active Profile: //p"
}
PROFILE=$(profile_of $CARD) DESK_PROFILE=$(profile_of $DESK)

# Stands in for the desktop.
mkdir /run/bin
printf '#!/bin/sh\necho "$*" >>notifications\n' >/run/bin/notify-send
chmod +x /run/bin/notify-send
PATH=/run/bin:$PATH

# figure TEXT: a measurement, shown even if the case passes.
exec 3>&1
figure() {
	echo "# $server: $*" >&3
}

nothing_is_left_muted() {
	! ls config0/dov/silenced-* 2>/dev/null
}

tidy_up() {
	set +e
	dov status --card 0
	pactl list short source-outputs
	pactl list short sink-inputs
	end_everything
	cat notifications
	for module in "${modules[@]}"; do
		pactl unload-module "$module"
	done
	[ ! -e $ALOOP/snd_aloop.2 ] || echo snd_aloop.2 >$ALOOP/unbind
	[ -e $ALOOP/snd_aloop.1 ] || echo snd_aloop.1 >$ALOOP/bind
	eventually 5 pactl set-card-profile $DESK "$DESK_PROFILE"
	pactl set-card-profile $CARD "$PROFILE"
	eventually 5 pactl set-default-source "$DESK_SOURCE"
	eventually 5 pactl set-default-sink "$DESK_SINK"
	eventually 5 nothing_is_left_muted
}

# A server remembers things of a program by its name, so each case has names of its own.
set_the_scene() {
	modules=()
	PHONE=Phone$BASHPID SPY=Spy$BASHPID
	trap tidy_up EXIT
	: >notifications
}

# speak HZ PCM [RIGHT]
speak() {
	local fifo
	fifo=$(mktemp -u speech.XXXXXX)
	mkfifo "$fifo"
	marker play "$1" "${3:-1}" >"$fifo" &
	aplay "${PCM[@]}" -c 2 -D "$2" <"$fifo" &
}

# listen PCM FILE: to what is played into the other end of that cable.
listen() {
	arecord "${PCM[@]}" -D "plug:'$1'" >"$2" &
}

# begin [OPTION...]: a helper, and a person who speaks into the desk's microphone.
# shellcheck disable=SC2120 # only some cases have options
begin() {
	set_the_scene
	speak $NEAR hw:Desk,1
	start_helper 0 --notify --mode $MODE "${NO_CLEAN_UP[@]}" "$@"
}

load() {
	modules+=("$(pactl load-module "$@")")
}

# record NAME SOURCE [OPTION...]: a program of that name, which records into NAME.raw.
record() {
	: >"$1.raw"
	pacat --record "${RAW[@]}" --client-name "$1" -d "$2" "${@:3}" >>"$1.raw" &
}

# play NAME SINK [OPTION...]
play() {
	pacat --playback "${RAW[@]}" --client-name "$1" -d "$2" "${@:3}" </dev/zero &
}

# sound NAME SINK HZ: the same, and it plays that tone.
sound() {
	local fifo
	fifo=$(mktemp -u sound.XXXXXX)
	mkfifo "$fifo"
	marker play "$3" 1 >"$fifo" &
	pacat --playback "${RAW[@]}" --channels 2 --client-name "$1" -d "$2" <"$fifo" &
}

# A call that nobody answers, which costs the emulator far less than a secure one.
begin_call() {
	begin
	play "$PHONE" "$SINK"
	record "$PHONE" "$SOURCE"
	eventually 5 is_on "$PHONE" "$SOURCE" "$SINK"
	eventually 5 helpers_record 1
}

# connect SOURCE SINK: the program $PHONE carries a call to a far end that speaks.
connect() {
	speak $FAR hw:Loopback,0,2
	start_helper 1 --mode $MODE "${NO_CLEAN_UP[@]}"
	mkfifo sent there back
	aplay "${PCM[@]}" -D hw:Secure_1 <there &
	tee "$PHONE.raw" <sent >there &
	pacat --record "${RAW[@]}" --latency-msec 100 --client-name "$PHONE" -d "$1" >sent &
	arecord "${PCM[@]}" -D hw:Secure_1 >back &
	pacat --playback "${RAW[@]}" --latency-msec 100 --client-name "$PHONE" -d "$2" <back &
	listen hw:Loopback,1,3 far-ear.raw
	eventually 20 both_show link_rx_mode $MODE
}

# clear_call SOURCE SINK: in the clear, $PHONE.raw shows what the helper's microphone gets.
clear_call() {
	sound "$PHONE" "$2" $FAR
	record "$PHONE" "$1"
	listen hw:Desk,1 ear.raw
	eventually 5 dov clear --card 0
	ln -s "$PHONE.raw" far-ear.raw
	both_are_heard
}

# $EAR, if set, stands in for ear.raw.
both_are_heard() {
	eventually 3 gets far-ear.raw $NEAR
	eventually 3 gets "${EAR:-ear.raw}" $FAR
}

# next_sound FILE HZ: prints how much of the tone it gets in half a second, and fails if it gets no sound at all.
next_sound() {
	local size
	size=$(($(stat -c %s "$1") / 2 * 2))
	sleep 0.5
	tail -c +$((size + 1)) "$1" >next.raw
	[ -s next.raw ] && marker find "$2" <next.raw
}

# gets FILE HZ, lacks FILE HZ
gets() {
	[ "$(next_sound "$@")" -ge 350 ]
}

lacks() {
	[ "$(next_sound "$@")" = 0 ]
}

# leaked WHAT FILE HZ [MS]: all that the file holds of the tone is within the limit, and no more comes.
leaked() {
	local ms
	eventually 3 test -s "$2"
	sleep 0.5
	lacks "$2" "$3"
	ms=$(marker find "$3" <"$2")
	figure "$1: $ms ms"
	[ "$ms" -le "${4:-$LEAK_MS}" ]
}

# stream source-outputs|sink-inputs PATTERN: the numbers of the streams of that program.
stream() {
	pactl list "$1" | awk -v name="application.name = .*$2" '/^S/ { n = substr($3, 2) } $0 ~ name { print n }'
}

# device_of source|sink PATTERN: the devices of those streams.
device_of() {
	local streams=source-outputs index number
	[ "$1" = source ] || streams=sink-inputs
	for index in $(stream $streams "$2"); do
		number=$(pactl list short $streams | awk -v n="$index" '$1 == n { print $2 }')
		pactl list short "$1s" | awk -v n="$number" '$1 == n { print $2 }'
	done
}

# is_on PATTERN SOURCE SINK: either may be empty, for a program with no such stream.
is_on() {
	[ "$(device_of source "$1") $(device_of sink "$1")" = "$2 $3" ]
}

# helpers_record COUNT: the sound server has at least so many of their streams.
helpers_record() {
	: >"$1.raw"
	[ "$(stream source-outputs dov | wc -l)" -ge "$1" ]
}

# Sets $SPARE_SOURCE and $SPARE_SINK, and leaves the default alone.
plug_in_spare() {
	echo snd_aloop.2 >$ALOOP/bind
	eventually 10 pactl set-card-profile $SPARE "$DESK_PROFILE"
	eventually 10 has sinks snd_aloop.2
	eventually 10 has sources snd_aloop.2
	SPARE_SOURCE=$(has sources snd_aloop.2) SPARE_SINK=$(has sinks snd_aloop.2)
	pactl set-sink-volume "$SPARE_SINK" 100%
	pactl set-default-source "$DESK_SOURCE"
	pactl set-default-sink "$DESK_SINK"
}

shows() {
	dov status --card 0 >shown
	grep "$1" shown
}

# warns PATTERN: within 5 s, in each place.
warns() {
	eventually 5 grep "warning: .*$1" helper0.log
	shows "^warning: .*$1"
	dov status --card 0 --json | grep "\"warning\": *\".*${1//\"/\\\\\"}"
	dov doctor --card 0 >diagnosis || true
	grep "^FAULT .*$1" diagnosis
	: >helper0.log
}

# tells PATTERN: on the desktop.
tells() {
	eventually 2 grep "$1" notifications
}

is_calm() {
	dov status --card 0 --json | grep -q '"warning": *null'
}

# stays_calm SECONDS
stays_calm() {
	sleep "$1"
	is_calm
	if grep 'warning:' helper0.log; then fail 'a false warning'; fi
}

no_alarm() {
	if grep critical notifications; then fail 'a false alarm'; fi
}
