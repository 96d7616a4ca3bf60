# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The two ends of a call in the virtual machine, 0 and 1. Each has a card, a helper, a baresip, and
# a person whose microphone and speaker are cables of snd-aloop. Files go to the current folder.
# shellcheck disable=SC2034 # the scripts that source this use its settings
. tests/tap.sh

SPEECH=("$BUILD"/speech/{man,woman}.raw) SPEECH_RATE=8000
SPEECH_SECONDS=13
# Each end's ALSA devices: the softphone's, the helper's, and the person's ends of those cables.
PHONE_MICS=(hw:Secure hw:Secure_1) PHONE_SPEAKERS=(hw:Secure hw:Secure_1)
# baresip rings through its speaker if it finds its sounds, which only a sound server can share.
PHONE_SOUNDS=/nonexistent ANSWER=auto
MICS=('hw:Loopback,1,'{0,2}) SPEAKERS=('hw:Loopback,0,'{1,3})
MOUTHS=('plughw:Loopback,0,'{0,2}) EARS=('plughw:Loopback,1,'{1,3})
# Speech through Codec2 has a likeness of 80 or more, and unrelated sounds one under 30.
ALIKE=70 UNLIKE=35
# The clean-up is floating point, and takes most of an emulated machine's time.
NO_CLEAN_UP=(--no-echo-cancel --no-denoise --no-gain-control)
helpers=()

# What tests/vm/offline must copy for the functions below.
PHONE_FILES=(baresip modprobe /usr/lib/baresip/modules/{account,alsa,amr,cons,menu,opus,sndfile}.so
	/usr/share/baresip/ringback.wav "$BUILD"/speech/{man,woman}{,16}.raw
	"$BUILD"/tests/helper/{relay,lag} tests/tap.sh)
PATH=$BUILD/tests/helper:$PATH

# statistic END NAME
statistic() {
	echo "$(<"/sys/class/misc/dov$1/statistics/$2")"
}

# both_show NAME VALUE
both_show() {
	[ "$(statistic 0 "$1")" = "$2" ] && [ "$(statistic 1 "$1")" = "$2" ]
}

# both_are_wide: each end receives a mode that needs more than a telephone's band.
both_are_wide() {
	local end
	for end in 0 1; do
		[[ $(statistic $end link_rx_mode) =~ ^(6000|7200|9600|12000|16000)(-full|-steady)?$ ]] || return
	done
}

load_cards() {
	modprobe snd-aloop
	modprobe snd-dov enable=1,1
}

# start_helper END [OPTION...]: $DOV, if set, stands in for dov.
start_helper() {
	local end=$1
	shift
	XDG_CONFIG_HOME=$PWD/config$end "${DOV:-dov}" run --no-notify --card "$end" \
		--mic "${MICS[end]}" --speaker "${SPEAKERS[end]}" "$@" \
		>"frames$end" 2>"helper$end.log" &
	helpers[end]=$!
	eventually 20 grep -qs ready "helper$end.log"
}

# digits END: the last that its helper announced.
digits() {
	grep -oE '\b[0-9]{6}\b' "helper$1.log" | tail -n 1
}

# start_phone END CODEC [OPTION...]
start_phone() {
	local end=$1 codec=$2
	shift 2
	mkdir -p "phone$end"
	cat >"phone$end/config" <<-EOF
		sip_listen 127.0.0.1:$((5060 + 10 * end))
		net_interface 127.0.0.1
		audio_source alsa,${PHONE_MICS[end]}
		audio_player alsa,${PHONE_SPEAKERS[end]}
		audio_alert alsa,null
		audio_path $PHONE_SOUNDS
		cons_listen 127.0.0.1:$((5555 + end))
		opus_stereo no
		opus_sprop_stereo no
		opus_bitrate ${OPUS_BITRATE:-32000}
		snd_path $PWD/phone$end
		module_path /usr/lib/baresip/modules
		module alsa.so
		module amr.so
		module cons.so
		module opus.so
		module sndfile.so
		module_tmp account.so
		module_app menu.so
	EOF
	echo "<sip:end$end@127.0.0.1>;regint=0;answermode=$ANSWER;audio_codecs=$codec" \
		>"phone$end/accounts"
	baresip -4 -f "$PWD/phone$end" "$@" >"phone$end.log" 2>&1 &
	eventually 20 grep -qs 'is ready' "phone$end.log"
}

# press END COMMAND: as if typed into that softphone.
press() {
	echo "$2" >/dev/udp/127.0.0.1/$((5555 + $1))
}

# dial CODEC: end 0 calls end 1.
dial() {
	start_phone 1 "$1"
	start_phone 0 "$1" -e '/dial sip:end1@127.0.0.1:5070'
	eventually 20 grep -qi "encoder: ${1%%/*} " phone0.log
}

# line END enc|dec: baresip's own recording of what it gave its encoder or had from its decoder.
line() {
	echo "phone$1"/dump-*-"$2".wav
}

# line_mark END enc|dec: where that recording stands now, for `tail -c`.
line_mark() {
	echo "+$(($(stat -c %s "$(line "$@")") + 1))"
}

# person END SECONDS: says saidEND.raw, and records heardEND.raw on the same time scale.
person() {
	head -c $((2 * SPEECH_RATE * $2)) "${SPEECH[$1]}" >"said$1.raw"
	relay "${EARS[$1]}" "${MOUTHS[$1]}" $SPEECH_RATE 1 20 200 "said$1.raw" "heard$1.raw"
}

# converse SECONDS: both speak at once, the hardest case for a line and for an echo canceller.
converse() {
	person 0 "$1" &
	local first=$!
	person 1 "$1"
	wait $first
}

# likeness A B: of two raw recordings' loudness over time, in percent.
likeness() {
	lag "$1" "$2" | cut -d ' ' -f 2
}

both_were_heard() {
	local there back
	there=$(likeness said0.raw heard1.raw) back=$(likeness said1.raw heard0.raw)
	echo "likeness: $there % and $back %"
	[ "$there" -ge $ALIKE ] && [ "$back" -ge $ALIKE ]
}

digits_agree() {
	[ -n "$(digits 0)" ] && [ "$(digits 0)" = "$(digits 1)" ]
}

# For a trap on EXIT.
end_everything() {
	local jobs
	mapfile -t jobs < <(jobs -p)
	kill -KILL "${jobs[@]}" 2>/dev/null || true
	wait 2>/dev/null
	tail -n 8 ./helper*.log
	grep -aos 'alsa: .*' ./phone*.log | tail -n 8 || true
}
