#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Sound files as people have them, made by sox and LAME.
# shellcheck source=tests/cli/messages.bash
. "$(dirname "$0")/messages.bash"

speech_arrives() {
	dov send --key key --mode 3200 "$1" sent.wav
	"$DOV_FAST" receive --key key sent.wav out.wav
	assert_like_speech out.wav
}

test_every_kind_of_wav_is_read() {
	make_message 300 --parity 0
	# sox writes the extensible header above 16 bits.
	for format in '-b 8' '-b 24' '-b 32' '-e float -b 32' '-e float -b 64' '-e u-law' '-e a-law'; do
		# shellcheck disable=SC2086 # options
		sox signal.wav $format in.wav
		arrives in.wav
	done
}

# in_four_bytes EXPRESSION: the speech under arecord's header for 24 bits, each sample x as that.
in_four_bytes() {
	python3 - "$SPEECH" "$1" <<-'END'
		import array, struct, sys
		samples = array.array('h', open(sys.argv[1], 'rb').read()[44:])
		data = b''.join(struct.pack('<I', x & 0xffffffff) for x in map(eval('lambda x: ' + sys.argv[2]), samples))
		sys.stdout.buffer.write(struct.pack('<4sI8sIHHIIHH4sI', b'RIFF', len(data) + 36, b'WAVEfmt ',
		    16, 1, 1, 8000, 32000, 4, 24, b'data', len(data)) + data)
	END
}

test_24_bits_in_four_bytes_may_lie_low_or_high() {
	dov genkey >key
	for sample in 'x << 8' 'x << 8 & 0xffffff' 'x << 16'; do
		in_four_bytes "$sample" >in.wav
		speech_arrives in.wav
	done
}

test_an_aiff_or_au_that_gives_its_length_as_0_is_read() {
	dov genkey >key
	convert -i "$SPEECH" -fflags bitexact in.aiff -fflags bitexact in.au
	# The number of frames, the size of the samples' chunk, and then that of the file.
	poke in.aiff 22 '\0\0\0\0'
	poke in.aiff 42 '\0\0\0\x08'
	speech_arrives in.aiff
	poke in.aiff 4 '\0\0\0\x2e'
	speech_arrives in.aiff
	poke in.au 8 '\0\0\0\0'
	speech_arrives in.au
}

test_every_rate_is_read() {
	make_message 300 --parity 0
	for rate in 8001 11025 16000 22050 44100 48000 96000; do
		sox signal.wav -r $rate in.wav
		arrives in.wav
	done
}

test_flac_ogg_and_mp3_are_read_from_files_and_pipes() {
	make_message 300 --parity 0
	for from in signal.wav "$SPEECH"; do
		sox "$from" -r 44100 -c 2 in.wav
		sox in.wav in.flac
		sox in.wav in.ogg
		lame --quiet --add-id3v2 --tt title in.wav in.mp3
		for file in in.flac in.ogg in.mp3; do
			if [ "$from" = signal.wav ]; then
				arrives $file
				arrives <(cat $file)
			else
				speech_arrives $file
			fi
		done
	done
}

# Its first frames are large, so a guess from the file's size falls short.
test_an_mp3_that_does_not_state_its_length_is_read_to_its_end() {
	make_message 300 --parity 0
	sox -n -r 44100 noise.wav synth 1 whitenoise pad 0 10
	sox signal.wav -r 44100 fast.wav
	sox noise.wav fast.wav in.wav
	lame --quiet -V2 -t --id3v1-only --tt title in.wav in.mp3
	arrives in.mp3
}

test_a_flaw_in_an_mp3_is_passed_quietly_and_damage_is_named() {
	make_message 300 --parity 0
	sox signal.wav -r 44100 in.wav pad 3
	lame --quiet -b 128 in.wav in.mp3
	# Among it is what looks like the start of a frame at another rate.
	printf '%0200d\xff\xe3\x18\xc0%0296d' 0 0 | dd of=in.mp3 bs=1000 seek=9 conv=notrunc
	arrives in.mp3 2>stderr
	if grep -v '^dov: ' stderr; then fail 'not every line is ours'; fi
	printf %06000d 0 | dd of=in.mp3 bs=1000 seek=9 conv=notrunc
	expect 1 'is damaged' dov send --key key in.mp3 out.wav
}

test_truncated_flac_ogg_and_mp3_are_not_sent() {
	dov genkey >key
	sox "$RECORDINGS/man.wav" -r 16000 in.wav
	sox in.wav in.flac
	sox in.wav in.ogg
	lame --quiet -b 64 in.wav in.mp3
	for file in in.flac in.ogg in.mp3; do
		truncate -s $(($(stat -c %s $file) / 2)) $file
		expect 1 'is truncated' dov send --key key $file out.wav
		[ "$(wc -l <stderr)" = 1 ] || fail "$(cat stderr)"
	done
	[ ! -e out.wav ]
}

test_extra_chunks_and_streaming_headers_are_read() {
	make_message 300 --parity 0
	{
		head -c 36 signal.wav
		printf 'LIST\x11\0\0\0INFOINAM\5\0\0\0name\0\0odd \3\0\0\0abc\0'
		tail -c +37 signal.wav
		printf 'id3 \4\0\0\0tail'
	} >chunks.wav
	arrives chunks.wav
	for size in '\0\0\0\0' '\xff\xff\xff\xff' '\xff\xff\xff\x7f' '\0\0\0\x80'; do
		cp signal.wav in.wav
		cp "$SPEECH" speech.wav
		for file in in.wav speech.wav; do
			poke $file 4 "$size"
			poke $file 40 "$size"
		done
		arrives - < <(cat in.wav)
		speech_arrives speech.wav
	done
}

test_the_signal_may_be_in_either_or_both_channels() {
	make_message 300 --parity 0
	for channels in '1 0' '0 1' '1 1' '1 1v-1' '0 0 0 0 1 0'; do
		# shellcheck disable=SC2086 # arguments
		sox signal.wav in.wav remix $channels
		arrives in.wav
	done
	sox -M "$SPEECH" signal.wav in.wav
	arrives in.wav
}

test_the_better_of_two_channels_is_taken() {
	dov genkey >key
	dov send --key key "$SPEECH" signal.wav
	sox signal.wav gap.wav trim 0 =4 =5 pad 1@4
	sox -M gap.wav signal.wav in.wav
	expect 0 ' 0 of .* frames lost' dov receive --key key in.wav out.wav
	assert_like_speech out.wav
}

test_speech_may_be_in_either_or_both_channels() {
	dov genkey >key
	for channels in '0 1' '1 1v-1'; do
		# shellcheck disable=SC2086 # arguments
		sox "$SPEECH" in.wav remix $channels
		speech_arrives in.wav
	done
}

test_talk_and_other_peoples_messages_may_come_first() {
	make_message
	mv signal.wav other.wav
	make_message 300 --parity 0
	sox "$RECORDINGS/woman.wav" talk.wav trim 0 60.0123
	sox talk.wav other.wav signal.wav "$SPEECH" in.wav
	arrives in.wav
}

test_values_that_are_no_numbers_do_no_harm() {
	make_message 300 --parity 0
	sox signal.wav -r 16000 -e float in.wav pad 1
	poke in.wav 1002 '\0\0\xc0\x7f\0\0\x80\x7f\xff\xff\x7f\x7f'
	arrives in.wav
}

tap_run "$@"
