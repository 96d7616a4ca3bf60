#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# `dov try`, with ALSA's file devices as microphone and speaker.
# shellcheck source=tests/cli/common.bash
. "$(dirname "$0")/common.bash"

RAW=(-V1 -D -r 16000 -e signed -b 16 -c 1)
TRY=(try --seconds 3 --mic mouth --speaker ear)

# say [EFFECT...]: the microphone will hear three seconds of speech, after these effects of sox.
say() {
	sox -V1 -D "$BUILD/speech/woman16.wav" said.raw trim 0 3 "$@"
	cat >.asoundrc <<-END
		pcm.mouth { type file; slave.pcm null; file "/dev/null"; infile said.raw }
		pcm.ear { type file; slave.pcm null; file heard.raw }
	END
}

# level FILE [EFFECT...]: in whole dBFS.
level() {
	sox "${RAW[@]}" "$1" -n "${@:2}" stats 2>&1 | awk '/^RMS lev/ { print $4 ~ /inf/ ? -100 : int($4) }'
}

speech_was_heard() {
	local lag likeness
	sox "${RAW[@]}" said.raw -r 8000 said8.raw
	sox "${RAW[@]}" heard.raw -r 8000 heard8.raw
	read -r lag likeness < <("$BUILD/tests/helper/lag" said8.raw heard8.raw)
	((likeness >= 75 && lag >= 60)) || fail "$1: $likeness % alike, $lag ms later"
}

test_speech_comes_back_in_every_mode() {
	local mode modes
	say
	expect 2 'choices are' dov try --mode none
	read -ra modes < <(sed 's/.*choices are: auto//; s/,//g' stderr)
	[ ${#modes[@]} -ge 14 ]
	for mode in "${modes[@]}"; do
		expect 0 "would hear in mode $mode( |$)" "$DOV_FAST" "${TRY[@]}" --mode "$mode"
		grep 'level is good' stderr
		speech_was_heard "$mode"
	done
}

test_it_takes_the_settings_and_leaves_nothing_behind() {
	say
	expect 0 'in mode 9600' dov "${TRY[@]}"
	[ -z "$(find . -mindepth 1 -type d)" ]
	mkdir -p .config/dov
	printf '%s\n' 'mode = 2400' 'mic = mouth' 'speaker = ear' 'trusted-only = on' >.config/dov/settings
	expect 0 'in mode 2400' "$DOV_FAST" try --seconds 3
	speech_was_heard 'with the settings'
}

test_the_coder_and_the_clean_up_are_the_real_ones() {
	local wide
	say
	"$DOV_FAST" "${TRY[@]}" --mode 16000
	wide=$(level heard.raw sinc 4600)
	"$DOV_FAST" "${TRY[@]}" --mode 3200
	(($(level heard.raw sinc 4600) < wide - 15))

	say gain -20
	"$DOV_FAST" "${TRY[@]}" --no-gain-control
	mv heard.raw plain.raw
	"$DOV_FAST" "${TRY[@]}"
	(($(level heard.raw) > $(level plain.raw) + 6))
}

test_a_stereo_microphone_with_one_channel_inverted_is_heard() {
	say
	sox "${RAW[@]}" said.raw stereo.raw remix 1 1i
	cat >>.asoundrc <<-END
		pcm.pair { type file; slave.pcm null; file "/dev/null"; infile stereo.raw }
		pcm.stereo { type plug; slave { pcm pair; channels 2 } }
	END
	expect 0 'level is good' "$DOV_FAST" try --seconds 3 --mic stereo --speaker ear
	speech_was_heard inverted
}

test_a_silent_clipped_or_quiet_microphone_is_named() {
	say vol 0
	expect 1 "microphone 'mouth' is silent" dov "${TRY[@]}"
	[ ! -s heard.raw ]
	say vol 0 dcshift 0.1
	expect 1 'is silent' dov "${TRY[@]}"
	say trim 0.5 0.05 pad 1 2
	expect 1 'is silent' dov "${TRY[@]}"
	say gain -32
	expect 0 'too quiet \(-[45][0-9] dBFS' "$DOV_FAST" "${TRY[@]}"
	say gain 20
	expect 0 'is clipped' "$DOV_FAST" "${TRY[@]}"
	speech_was_heard clipped
	say gain -n -1
	expect 0 'level is good' "$DOV_FAST" "${TRY[@]}"
}

test_a_wrong_device_or_length_is_refused_before_recording() {
	say
	expect 1 "speaker.*nowhere.*'dov try --speaker'" dov try --mic mouth --speaker nowhere
	[ "$(wc -l <stderr)" = 1 ]
	expect 1 "microphone.*nowhere.*'dov try --mic'" dov try --mic nowhere --speaker ear
	expect 2 'seconds' dov try --seconds 0
	expect 2 'seconds' dov try --seconds 61
}

tap_run "$@"
