#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The files of phones and recorders, joined and unfinished ones, and output in the format of its name.
# shellcheck source=tests/cli/messages.bash
. "$(dirname "$0")/messages.bash"

# sends SECONDS FILE: so much speech is sent of it, within what codecs add. A message adds 4.48 s.
sends() {
	expect 0 'the message lasts' dov send --key key --mode 3200 "$2" sent.wav
	awk -v want="$1" -v got="$(soxi -D sent.wav)" \
		'BEGIN { exit !(got - 4.48 > want - 0.1 && got - 4.48 < want * 1.1 + 0.2) }' ||
		fail "$2: $(cat stderr), for $1 s of speech"
}

no_warning() {
	if grep warning stderr; then fail 'a warning without a cause'; fi
}

# codec FILE: its container and coding, by its bytes alone.
codec() {
	cp "$1" nameless
	ffprobe -v error -show_entries format=format_name:stream=codec_name -of csv=p=0 nameless |
		tr -d '"' | cut -d, -f1 | paste -sd ' '
}

# as_a_phone_saves FILE: leaves it as in.*, in many formats.
as_a_phone_saves() {
	convert -i "$1" -ar 44100 in.m4a -ar 44100 -ac 2 in.aac -c:a aac in.3gp -b:a 48k in.webm \
		-c:a libopus -b:a 48k -ar 48000 in.caf -c:a libmp3lame -b:a 48k in.wav
}

test_a_message_is_read_as_a_phone_saves_it() {
	make_message 100 --mode 1200
	as_a_phone_saves signal.wav
	sox signal.wav -C 7 in.amr-nb
	for file in in.*; do
		arrives "$file"
	done
	# Its index is at its end, and its name says nothing.
	arrives - < <(cat in.m4a)
	cp in.m4a "concat:-i \$(x) \"%d.wav"
	arrives "concat:-i \$(x) \"%d.wav"
}

test_speech_is_sent_whole_as_a_phone_saves_it_and_twice_if_joined() {
	dov genkey >key
	as_a_phone_saves "$SPEECH"
	convert -i "$SPEECH" in.mp3 in.ogg in.opus in.flac in.aiff
	for file in in.*; do
		cat "$file" "$file" >twice
		sends 6 twice
		no_warning
	done
	sends 3 in.m4a
	"$DOV_FAST" receive --key key sent.wav out.wav
	assert_like_speech out.wav
}

test_joined_mp3s_and_oggs_may_differ_in_rate_and_channels_and_need_no_ffmpeg() {
	dov genkey >key
	convert -i "$SPEECH" -ar 44100 -ac 2 -write_id3v1 1 -metadata title=x a.mp3 \
		-write_xing 0 -id3v2_version 0 b.mp3 -ar 22050 -write_xing 0 -id3v2_version 0 c.mp3 \
		-ar 44100 -q:a 5 d.mp3 a.opus -ar 44100 -ac 2 b.ogg c.ogg
	cat a.mp3 a.mp3 b.mp3 b.mp3 c.mp3 d.mp3 c.mp3 a.mp3 >all.mp3
	cat a.opus b.ogg c.ogg a.opus >all.ogg
	mkdir bare
	ln -s "$(command -v dov)" "$(command -v awk)" "$(command -v grep)" "$(command -v soxi)" bare/
	PATH=$PWD/bare sends 24 all.mp3
	no_warning
	PATH=$PWD/bare sends 12 all.ogg
	no_warning
	make_message 100 --parity 0
	convert -i signal.wav -ar 48000 -ac 2 in.mp3 in.ogg
	cat a.mp3 in.mp3 >all.mp3
	arrives all.mp3
	cat a.opus in.ogg >all.ogg
	arrives all.ogg
}

# refused FILE...: joined, they are not sent.
refused() {
	local name="${*##*/}"
	cat "$@" >"$name"
	expect 1 'cannot be read to its end' "$DOV_FAST" send --key key "$name" out
	[ ! -e out ]
}

test_no_format_is_cut_short_by_another_that_follows_it() {
	dov genkey >key
	convert -i "$SPEECH" next.mp3 in.webm -live 1 in.live.webm -c:a libmp3lame in.mka in.aac in.wma \
		in.flac in.avi in.gsm in.wv in.m4a in.ogg in.opus in.wav in.aiff in.au in.caf in.w64 \
		-ar 44100 in.ac3 -ar 44100 in.flv -ar 44100 in.ts -ar 44100 in.mpg
	sox "$SPEECH" in.amr-nb
	for file in in.*; do
		refused "$file" next.mp3
	done
	convert -i "$SPEECH" -ar 44100 -write_xing 0 -id3v2_version 0 bare.mp3
	for file in in.{wav,aiff,flac,ogg,opus,m4a,webm}; do
		refused "$file" bare.mp3
		refused bare.mp3 "$file"
		refused next.mp3 "$file"
	done
	for file in in.{aac,gsm,wv,opus,m4a,webm,au,ac3,ts,mpg}; do
		refused "$SPEECH" "$file"
	done
}

# streamed FORMAT [OPTION...]: the speech, with the header that ffmpeg writes to a pipe.
streamed() {
	convert -i "$SPEECH" "${@:2}" -f "$1" - | cat
}

test_a_streaming_header_lasts_until_the_next_file() {
	dov genkey >key
	convert -i "$SPEECH" next.flac
	for format in wav au caf aiff w64; do
		streamed $format >in.$format
	done
	streamed wav -rf64 always >in.rf64
	streamed wav -c:a pcm_mulaw >in.ulaw
	streamed wav -c:a libmp3lame >in.mp3
	sox "$SPEECH" -t s16 - | sox -t s16 -r 8000 -c 1 - -B -t wav - | cat >in.rifx
	for file in in.*; do
		cat "$file" "$file" >"twice-$file"
		sends 6 "twice-$file"
		no_warning
		refused "$file" next.flac
	done
	sox "$SPEECH" in.sph
	sends 3 in.sph
	refused in.sph next.flac
}

test_samples_that_look_like_frames_are_sent_as_samples() {
	dov genkey >key
	# Tones in which each period starts as a frame of MP3, AAC, AC-3, MPEG-TS or GSM does.
	for period in '\xff\xe3\x18\xc0' '\xff\xf1\x6c\x40\x08\x1f\xfc\0' '\x0b\x77\0\0\0\x40\0\0' \
		'G\0\0\x10' '\xd5'; do
		streamed wav -t 0.5 >in.wav
		for _ in {1..16000}; do printf %b "$period"; done >>in.wav
		sends $(($(stat -c %s in.wav) / 16000)).5 in.wav
		no_warning
	done
	# Two frames of GSM to a period.
	sox -n -r 8000 -b 16 -t wav - synth 3 sine 242.42 vol 0.35 | cat >in.wav
	sends 3 in.wav
	no_warning
	# The codes of faint noise are mostly those with which frames start.
	for coding in u-law a-law; do
		sox -n -r 8000 -e $coding -t au - synth 60 whitenoise vol 0.001 dcshift 0.0003 | cat >in.au
		expect 0 'lasts 1:05' "$DOV_FAST" send --key key --mode 3200 in.au sent.wav
		no_warning
	done
}

test_big_endian_wavs_are_joined_and_checked_like_others() {
	dov genkey >key
	sox "$SPEECH" -B in.wav
	cat in.wav in.wav "$SPEECH" in.wav >all
	sends 12 all
	no_warning
	truncate -s 30000 in.wav
	expect 1 'is truncated' dov send --key key in.wav out
}

test_a_tag_at_the_end_is_no_damage() {
	dov genkey >key
	convert -i "$SPEECH" in.flac in.aac in.webm in.opus in.m4a
	for file in in.*; do
		printf 'TAG%-125s' 'A title' >>"$file"
		sends 3 "$file"
		no_warning
	done
}

test_a_picture_or_padding_after_the_sound_is_no_damage() {
	dov genkey >key
	convert -f lavfi -i 'nullsrc=s=300x300,geq=random(1)*255:128:128' -frames:v 1 cover.png
	for file in in.{mp3,flac,m4a,aiff}; do
		convert -i "$SPEECH" -i cover.png -map 0 -map 1 -c:v copy -disposition:v attached_pic \
			-write_id3v2 1 "$file"
		head -c 20000 /dev/zero >>"$file"
		sends 3 "$file"
		no_warning
	done
}

test_an_mp3_with_no_header_keeps_its_end_before_padding_and_a_hole_is_not_padding() {
	dov genkey >key
	convert -i "$SPEECH" -write_xing 0 -id3v2_version 0 in.mp3
	cat in.mp3 <(head -c 3000 /dev/zero) >padded.mp3
	sends 3 padded.mp3
	# The zeros begin at each byte of a frame's header. A frame has 72.
	for at in {720..724}; do
		cat <(head -c "$at" in.mp3) <(head -c 4000 /dev/zero) in.mp3 >holed.mp3
		expect 1 damaged dov send --key key holed.mp3 out
	done
}

test_the_pauses_in_amr_keep_their_length() {
	dov genkey >key
	sox "$SPEECH" in.amr-nb pad 8@1
	convert -i in.amr-nb -c copy in.3gp
	for file in in.amr-nb in.3gp; do
		sends 11 $file
		no_warning
	done
}

test_an_ogg_whose_last_page_lacks_the_end_flag_is_read() {
	dov genkey >key
	convert -i "$SPEECH" in.opus in.ogg
	for file in in.opus in.ogg; do
		python3 - $file <<-'END'
			import sys
			data = bytearray(open(sys.argv[1], 'rb').read())
			page = data.rindex(b'OggS')
			data[page + 5] = 0
			data[page + 22:page + 26] = bytes(4)
			crc = 0
			for byte in data[page:]:
			    crc ^= byte << 24
			    for _ in range(8):
			        crc = crc << 1 ^ (0x104c11db7 if crc >> 31 else 0)
			data[page + 22:page + 26] = crc.to_bytes(4, 'little')
			open(sys.argv[1], 'wb').write(data)
		END
		sends 3 $file
		cat $file $file >twice
		sends 6 twice
	done
}

test_a_wav_that_holds_more_than_its_header_says_is_sent_whole() {
	dov genkey >key
	cp "$SPEECH" in.wav
	poke in.wav 4 '\x24\x10\0\0'
	poke in.wav 40 '\0\x10\0\0'
	sends 3 in.wav
	grep -q 'holds more than its header says' stderr
}

test_no_truncated_file_is_sent_in_silence() {
	dov genkey >key
	as_a_phone_saves "$SPEECH"
	convert -i "$SPEECH" -movflags faststart in.mp4 in.aiff in.au in.w64 in.mp3
	for file in in.*; do
		truncate -s $(($(stat -c %s "$file") * 2 / 3 + 5)) "$file"
		case $file in
		*.aac) expect 0 "warning: $file" dov send --key key "$file" out ;;
		*) expect 1 "$file is truncated" dov send --key key "$file" out ;;
		esac
	done
}

test_a_file_whose_middle_half_is_zeros_is_not_sent() {
	dov genkey >key
	sox "$RECORDINGS/man.wav" speech.wav trim 0 8
	convert -i speech.wav -c:a aac in.3gp in.m4a in.aac in.webm in.ogg in.opus in.flac in.mp3 \
		-write_xing 0 in.bare.mp3 in.wma in.gsm -ar 44100 in.ac3
	sox speech.wav -C 7 in.amr-nb
	convert -i in.amr-nb -c copy in.amr.3gp
	for file in in.*; do
		quarter=$(($(stat -c %s "$file") / 4))
		dd if=/dev/zero of="$file" bs=$quarter seek=1 count=2 conv=notrunc status=none
		expect 1 'damaged|truncated' "$DOV_FAST" send --key key "$file" - >out
		[ ! -s out ]
	done
}

test_the_track_that_has_the_sound_is_taken() {
	make_message 100
	for file in in.mka in.mp4; do
		convert -f lavfi -t 2 -i anullsrc -i "$SPEECH" -map 0 -map 1 -ar 44100 $file
		sends 3 $file
		no_warning
		"$DOV_FAST" receive --key key sent.wav out.wav
		assert_like_speech out.wav
	done
	convert -i "$SPEECH" -i signal.wav -map 0 -map 1 -c:a flac in.mka
	arrives in.mka
}

test_a_fifo_gets_a_file_that_can_be_read() {
	make_message 100
	for file in fifo.{wav,aiff,caf,w64,flac,mp3,m4a}; do
		mkfifo "$file"
		cat "$file" >copy &
		dov send --key key --data data "$file"
		wait $!
		DOV=$DOV_FAST arrives copy
	done
}

test_a_playlist_names_no_other_file() {
	make_message 100
	convert -i signal.wav private.aac
	printf '#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXTINF:9,\n%s\n#EXT-X-ENDLIST\n' \
		"$PWD/private.aac" >note.m3u8
	printf 'ffconcat version 1.0\nfile private.aac\n' >note.m4a
	for list in note.m3u8 note.m4a; do
		# ffmpeg by itself follows it.
		convert -i $list -f null -
		expect 1 'not a sound file' dov receive --key key --data $list out
		expect 1 'not a sound file' dov send --key key $list out
		# Behind the first bytes of a format that is allowed.
		cat <(printf '\x0b\x77\n') $list >masked
		expect 1 'damaged|empty|no sound' dov send --key key masked out
	done
	[ ! -e out ]
}

test_a_film_gives_its_sound_or_is_named_as_having_none() {
	make_message 100
	convert -f lavfi -i color=s=16x16:d=1 -c:v mpeg4 mute.mp4
	convert -i mute.mp4 -i signal.wav -c:v copy -ar 44100 film.mp4
	arrives film.mp4
	expect 1 'has no sound track' dov receive --key key --data mute.mp4 out
}

test_without_ffmpeg_the_format_and_the_package_are_named() {
	make_message 100
	as_a_phone_saves signal.wav
	local bare=(env PATH=/nonexistent "$BUILD/san/dov")
	for format in M4A AAC 3GP WebM CAF; do
		expect 1 "is .*$format.*package ffmpeg" "${bare[@]}" receive --key key --data "in.${format,,}" out
	done
	expect 1 'M4A.*package ffmpeg' "${bare[@]}" send --key key --data data out.m4a
	[ ! -e out ]
	[ ! -e out.m4a ]
	lame --quiet signal.wav in.mp3
	"${bare[@]}" send --key key in.mp3 out.opus
}

# Four hours of AMR's empty frames, between two of speech.
test_the_limit_on_length_holds_through_ffmpeg() {
	dov genkey >key
	sox "$SPEECH" speech.amr-nb
	cat speech.amr-nb >in.amr
	head -c $((4 * 3600 * 50)) /dev/zero | tr '\0' '\174' >>in.amr
	tail -c +7 speech.amr-nb >>in.amr
	expect 1 'limit of 4 hours' "$DOV_FAST" send --key key in.amr - >out
	[ ! -s out ]
}

test_a_file_ten_times_as_long_takes_no_more_memory() {
	dov genkey >key
	convert -i "$RECORDINGS/man.wav" -t 12 12.m4a
	convert -stream_loop 9 -i 12.m4a -c copy 120.m4a
	for seconds in 12 120; do
		command time -f %M -o send-$seconds "$DOV_FAST" send --key key --mode 3200 \
			$seconds.m4a signal.flac
		command time -f %M -o receive-$seconds "$DOV_FAST" receive --key key signal.flac out.au
	done
	# The longer one's samples are 1700 kB more, and ffmpeg's own memory counts too.
	[ $(($(cat send-120) - $(cat send-12))) -lt 1500 ]
	[ $(($(cat receive-120) - $(cat receive-12))) -lt 1000 ]
}

test_send_writes_the_format_that_the_name_says() {
	make_message 300
	for case in 'o.opus opus ogg' 'o.ogg vorbis ogg' 'o.MP3 mp3 mp3' 'o.flac flac flac' \
		'o.m4a aac mov' 'o.webm opus matroska' 'o.bin pcm_s16le wav' 'mp3 pcm_s16le wav'; do
		expect 0 lasts dov send --key key --mode 12000-narrow --data data "${case%% *}"
		no_warning
		[ "$(codec "${case%% *}")" = "${case#* }" ] || fail "$case: $(codec "${case%% *}")"
		DOV=$DOV_FAST arrives "${case%% *}"
	done
}

test_send_warns_of_a_format_that_is_too_poor_for_the_mode() {
	make_message 100
	expect 0 'GSM is too poor.*--mode 1200' dov send --key key --mode 3200 --data data o.gsm
	expect 0 lasts dov send --key key --mode 1200 --data data o.gsm
	no_warning
	arrives o.gsm
}

test_receive_writes_speech_as_the_name_says_and_data_unchanged() {
	make_message 100
	dov receive --key key --data signal.wav out.mp3
	cmp data out.mp3
	dov send --key key --mode 9600 "$SPEECH" signal.wav
	for case in 'o.opus opus ogg' 'o.m4a aac mov'; do
		dov receive --key key signal.wav "${case%% *}"
		[ "$(codec "${case%% *}") $(stat -c %a "${case%% *}")" = "${case#* } 600" ]
		convert -i "${case%% *}" -ar 8000 out.wav
		assert_like_speech out.wav
	done
}

test_a_failed_encoder_leaves_the_old_file() {
	make_message 3000
	for file in out.flac out.m4a; do
		echo precious >$file
		(
			ulimit -f 8
			expect 1 "cannot write $file" dov send --key key --data data $file
		)
		[ "$(cat $file)" = precious ]
	done
}

tap_run "$@"
