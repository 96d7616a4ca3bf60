# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# For the tests of `dov send` and `dov receive`.
# shellcheck source=tests/cli/common.bash
. "$(dirname "${BASH_SOURCE[0]}")/common.bash"

RECORDINGS=$BUILD/speech
SPEECH=$RECORDINGS/short.wav
# No random dither, and no warnings of clipping.
export SOX_OPTS='-R -V1'

# make_message [BYTES [OPTION...]]: leaves the files key, data and signal.wav.
make_message() {
	dov genkey >key
	head -c "${1-600}" "$RECORDINGS/woman.wav" | tr '\0' x >data
	"$DOV_FAST" send --key key --mode 3200 --data "${@:2}" data signal.wav
}

# loudness FILE: the RMS of each quarter of a second.
loudness() {
	sox "$1" -t s16 - | od -An -v -td2 -w4000 |
		awk '{ sum = 0; for (i = 1; i <= NF; i++) sum += $i * $i; print sqrt(sum / NF) }'
}

# assert_like_speech FILE: it is as long as $SPEECH, and loud and quiet in the same places.
assert_like_speech() {
	paste <(loudness "$SPEECH") <(loudness "$1") | awk '
		NF == 2 { both++; ab += $1 * $2; aa += $1 * $1; bb += $2 * $2 }
		END { exit !(both >= 12 && NR <= 13 && bb > aa / 20 && ab > 0.97 * sqrt(aa * bb)) }' ||
		fail "$1 is not the speech that was sent"
}

# arrives FILE: it holds the file "data" as a message. $DOV may name the faster build.
arrives() {
	rm -f out
	"${DOV-dov}" receive --key key --data "$1" out
	cmp data out
}

convert() {
	ffmpeg -nostdin -v error -y "$@"
}

# poke FILE OFFSET BYTES
poke() {
	printf %b "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}
