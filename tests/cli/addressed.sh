#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Messages to a contact: `dov send --to`, and who `dov receive` says has sent them.
# shellcheck source=tests/cli/messages.bash
. "$(dirname "$0")/messages.bash"

# as PERSON ARGUMENT...: runs dov with that person's identity and contacts.
as() {
	XDG_CONFIG_HOME=$PWD/$1 "${DOV-dov}" "${@:2}"
}

# Alice knows Bob, who has a laptop too.
acquaint() {
	as alice trust Bob --id "$(as bob id)"
	as alice trust Bob --add --id "$(as laptop id)"
	head -c 200 "$RECORDINGS/woman.wav" >data
}

test_each_of_a_contacts_computers_opens_it_and_names_the_sender() {
	local name='Zoë "A" \ x'
	acquaint
	as bob trust "$name" --id "$(as alice id)"
	as alice send --to Bob --data data signal.wav
	expect 0 'is from Zoë' as bob receive --data --json signal.wav out >json
	cmp data out
	jq -e --arg name "$name" '.result == "complete" and .from == $name' json
	expect 0 "sender is unknown.*$(as alice id)" as laptop receive --data --json signal.wav again >json
	cmp data again
	jq -e --arg id "$(as alice id)" 'has("from") and .from == null and .from_id == $id' json
}

test_nobody_else_opens_it() {
	acquaint
	dov genkey >key
	as alice send --to Bob --data data signal.wav
	for person in alice newcomer; do
		expect 1 'addressed to someone else' as $person receive --data --json signal.wav out >json
		jq -e '.result == "wrong-key" and .from == null' json
	done
	[ ! -e newcomer ]
	# Whoever asks for a key's message gets no stranger's in its place.
	expect 1 'leave out --key' as bob receive --key key --data signal.wav out
	dov send --key key --data data signal.wav
	expect 2 'needs --key FILE' as bob receive --data signal.wav out
	[ ! -e out ]
}

test_speech_reaches_a_contact_in_each_family_of_modes_and_over_poor_lines() {
	local DOV=$DOV_FAST
	acquaint
	for case in '700 amrdtx:4.75' '1200 gsm' '700-voiced rnnoise,opus:32' '12000 opus:64'; do
		as alice send --to Bob --mode "${case% *}" "$SPEECH" signal.wav
		"$BUILD/dov-lab" line "${case#* }" signal.wav in.wav --rate "$(soxi -r signal.wav)"
		as laptop receive in.wav out.wav
	done
	as alice send --to Bob "$SPEECH" signal.wav
	sox signal.wav in.wav speed 1.008 trim 1.5
	expect 0 ' 0 of .* frames lost' as bob receive in.wav out.wav
	assert_like_speech out.wav
}

test_the_sender_is_that_of_the_sending_that_is_taken() {
	acquaint
	as bob trust Alice --id "$(as alice id)"
	as eve trust Bob --id "$(as bob id)"
	as alice send --to Bob --parity 0 --data data alice.wav
	as eve send --to Bob --data "$ROOT/.gitignore" eve.wav
	sox alice.wav cut.wav trim 0 9
	sox cut.wav eve.wav in.wav
	expect 0 'sender is unknown' as bob receive --data in.wav out
	cmp "$ROOT/.gitignore" out
	sox cut.wav alice.wav eve.wav in.wav
	expect 0 'is from Alice' as bob receive --data in.wav out
	cmp data out
}

test_a_key_in_the_settings_shuts_out_strangers_and_no_contact() {
	acquaint
	dov genkey >bob/dov/key
	echo 'key = key' >bob/dov/settings
	as alice send --to Bob --data data alice.wav
	expect 1 "from a stranger.*--id $(as alice id)" as bob receive --data --json alice.wav out >json
	jq -e --arg id "$(as alice id)" '.result == "wrong-key" and .from == null and .from_id == $id' json
	[ ! -e out ]
	# Nor does the stranger's message hide one that has the key.
	as bob send --data "$ROOT/.gitignore" keyed.wav
	sox alice.wav keyed.wav in.wav
	as bob receive --data --json in.wav out | jq -e '.from_id == null'
	cmp "$ROOT/.gitignore" out
	as bob trust Alice --id "$(as alice id)"
	expect 0 'is from Alice' as bob receive --data alice.wav out
	cmp data out
}

test_wrong_calls_are_named_and_the_identity_is_not_replaced() {
	acquaint
	expect 1 "no contact is named 'Carol'" as alice send --to Carol --data data out
	expect 2 'either --to or --key' as alice send --to Bob --key data --data data out
	expect 2 'numbered mode' as alice send --to Bob --mode paper-low --data data out
	expect 2 'is the identity' as alice send --to Bob --data data alice/dov/identity
	[ ! -e out ]
}

test_a_long_file_is_told_how_much_shorter_a_faster_mode_would_be() {
	local DOV=$DOV_FAST
	acquaint
	head -c 10000 "$RECORDINGS/woman.wav" >data
	expect 0 'mode 3200 would be 5[0-9] % shorter' as alice send --to Bob --data data out.wav
	promised=$(sed -n 's/.*mode 3200 would be.* at \([0-9:]*\);.*/\1/p' stderr)
	expect 0 "lasts $promised " as alice send --to Bob --mode 3200 --data data out.wav
	if grep shorter stderr; then fail 'it is short already'; fi
}

tap_run "$@"
