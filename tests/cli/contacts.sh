#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Identities that are handed over, and the names under which they are kept.
# shellcheck source=tests/cli/ends.bash
. "$(dirname "$0")/ends.bash"

PEERS=.config/dov/peers

# id_of NUMBER: made without dov.
id_of() {
	local key
	key=$(printf '%02x%062d' "$1" 0)
	echo "dov-id-1:$key:$(basenc -d --base16 <<<"${key^^}" | sha256sum | head -c 8)"
}

listed() {
	[ "$(dov peers | sed 's/\t\(..\).*/:\1/' | paste -sd ' ')" = "$1" ] || fail "not $1: $(dov peers)"
}

test_with_ids_handed_over_a_first_call_is_checked_and_heard() {
	mkdir a b
	as a trust Bob --id "$(as b id)"
	as b trust Ann --id "$(as a id)"
	connect --trusted-only
	speech_is_heard
	holds a '.peer == "Bob" and .checked'
	holds b '.peer == "Ann" and .checked'
	as a rename Bob Robert
	holds a '.peer == "Robert"'
}

test_an_id_is_one_line_that_moves_with_the_identity() {
	dov id >first
	grep -xE 'dov-id-1:[0-9a-f]{64}:[0-9a-f]{8}' first
	if grep "$(cut -d: -f2 first)" .config/dov/identity; then fail 'that is the secret'; fi
	install -D -m 600 .config/dov/identity new/.config/dov/identity
	as new id | cmp - first
	# RFC 7748, section 6.1.
	key=77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a
	echo "dov-identity-1:$key:$(basenc -d --base16 <<<"${key^^}" | sha256sum | head -c 8)" >.config/dov/identity
	dov id | grep :8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a:
	HOME=$PWD/first expect 1 'cannot save an identity' dov id >lost
	[ ! -s lost ]
}

test_a_scanner_reads_the_id_from_its_qr_code() {
	dov id --qr | head -n -1 >drawn
	# Into a picture: two rows of pixels for each line, and 1 for black.
	sed 'h; s/█\|▀/0/g; s/▄\| /1/g; p; g; s/█\|▄/0/g; s/▀\| /1/g' drawn >pixels
	{ echo "P1 $(wc -L <pixels) $(wc -l <pixels)" && cat pixels; } >small.pbm
	ffmpeg -v error -i small.pbm -vf scale=iw*4:ih*4:flags=neighbor -pix_fmt gray code.pgm
	[ "$(zbarimg -q --raw --nodbus code.pgm)" = "$(dov id)" ]
}

test_an_id_may_be_wrapped_but_not_mistyped_and_no_secret_passes_for_one() {
	local id
	id=$(id_of 1)
	expect 1 mistyped dov trust Ann --id "${id/:01/:10}"
	expect 1 'cut short' dov trust Ann --id "${id%?}"
	expect 1 'no identity' dov trust Ann --id Ann
	dov id
	expect 1 SECRET dov trust Ann --id "$(cat .config/dov/identity)"
	if grep -Ff .config/dov/identity stderr; then fail 'the key is in the message'; fi
	[ ! -e $PEERS ]
	dov trust Ann --id " $(fold -w 30 <<<"${id^^}")"$'\r\n'
	listed Ann:01
}

test_a_name_gains_and_loses_computers_only_on_purpose() {
	dov trust Ann --id "$(id_of 1)"
	dov trust Ann --id "$(id_of 1)"
	expect 1 'another key.*--add or --replace' dov trust Ann --id "$(id_of 2)"
	expect 1 "no peer is named 'Anne'" dov trust Anne --add --id "$(id_of 2)"
	dov trust Ann --add --id "$(id_of 2)"
	dov trust Bob --id "$(id_of 3)"
	expect 1 "already trusted as 'Ann'" dov trust Bob --replace --id "$(id_of 2)"
	expect 1 'several computers' dov trust Ann --replace --id "$(id_of 4)"
	dov trust Ann --replace --computer 01 --id "$(id_of 4)"
	expect 1 "'Bob' is already" dov rename Ann Bob
	dov rename Ann ANN
	listed 'ANN:02 Bob:03 ANN:04'
	grep -x dov-peers-2 $PEERS
	expect 1 'no key of' dov forget ANN --computer 03
	expect 1 'several computers' dov forget ANN --computer 0
	dov forget ANN --computer 02
	grep -x dov-peers-1 $PEERS
	for n in {5..11}; do
		"$DOV_FAST" trust ANN --add --id "$(id_of "$n")"
	done
	expect 1 'at most 8 computers' dov trust ANN --add --id "$(id_of 12)"
	dov forget ANN
	listed Bob:03
}

test_a_reinstalled_contact_is_replaced_in_one_step_by_its_digits() {
	mkdir a
	as a trust Bob --id "$(id_of 1)"
	connect --trusted-only
	expect 1 'dov trust NAME --replace --digits' as a trust Bob --replace
	expect 1 'dov trust NAME --add --digits' as a trust Bob --add
	expect 1 'not the digits' as a trust Bob --replace --digits "$(digits | tr 0-9 1-90)"
	speech_is_not_heard
	as a trust Bob --replace --digits "$(digits)"
	speech_is_heard
	[ "$(as a peers)" = "Bob	$(as b id | cut -d: -f2)" ]
}

test_a_name_that_could_be_mistaken_for_another_is_refused() {
	export LC_ALL=C.UTF-8
	dov trust $'Zo\u00eb Strau\u00df' --id "$(id_of 1)"
	dov trust Bob --id "$(id_of 2)"
	for name in $'zo\u00cb strau\u00df' $'Zoe\u0308 Strau\u00df' $'Zo\u00eb  STRAUSS' $'\uff3ao\u00eb\u2003Strau\u00df'; do
		expect 1 $'mistaken for \'Zo\u00eb Strau\u00df\'' dov trust "$name" --id "$(id_of 3)"
		expect 1 mistaken dov rename Bob "$name"
	done
	expect 1 "mistaken for '\(unknown\)'" dov trust '(unknown)' --id "$(id_of 3)"
	expect 1 "mistaken for '\(unknown\)'" dov rename Bob '(Unknown)'
}

test_a_name_hides_nothing_but_may_be_in_any_script() {
	local n=0
	export LC_ALL=C.UTF-8
	local marks=($'\u202e' $'\u200f' $'\u061c' $'\u2067' $'\u2028' $'\u00ad' $'\u200d' $'\u2060' $'\ufe0f' $'\U000e0041')
	local at_end=("${marks[@]/#/A}")
	for name in "${at_end[@]}" "${at_end[@]/%/B}" $'\u3164' $'\u2800' $'\u3000'; do
		expect 2 'no invisible character' "$DOV_FAST" trust "$name" --id "$(id_of 1)"
	done
	for name in $'\u05d3\u05df' $'\u0639\u0644\u06cc\u200c\u0631\u0636\u0627' $'Mum \u2764\ufe0f' \
		$'\U0001f469\u200d\U0001f4bb' $'\u5c71\u7530\u3000\u82b1\u5b50'; do
		n=$((n + 1))
		dov trust "$name" --id "$(id_of $n)"
		dov peers | grep -F "$name"
	done
}

test_stored_names_that_are_now_refused_still_open_and_are_harmless() {
	local mark=$'\xe2\x80\xae'
	mkdir -p a/.config/dov b
	printf 'dov-peers-1\n%s Bob%s\n%064d ann\n%064d Ann\n%064d (unknown)\n' \
		"$(as b id | cut -d: -f2)" "$mark" 1 2 3 >a/$PEERS
	connect
	holds a '.peer == "Bob?" and .checked'
	{ as a peers && as a status; } >shown
	if grep "$mark" shown a.log; then fail 'the mark is shown'; fi
	as a forget ann
	grep "Bob$mark" a/$PEERS
	as a rename 'Bob?' Bob
	[ "$(as a peers | cut -f1 | xargs)" = 'Bob Ann (unknown)' ]
}

test_a_full_list_names_its_limit_and_stays_as_it_was() {
	mkdir -p .config/dov
	{ echo dov-peers-1 && seq 2000 | awk '{ printf "%064d p%d\n", $1, $1 }'; } | tee before >$PEERS
	expect 1 'at most 2000 peers' dov trust Ann --id "$(id_of 1)"
	cmp before $PEERS
	dov trust p7 --replace --id "$(id_of 1)"
	printf '%064d more\n' 2001 >>$PEERS
	expect 1 'peers:2002: .*at most 2000 peers' dov peers
	head -c 1048576 /dev/zero >>$PEERS
	expect 1 'smaller than 1 MiB' dov peers
}

tap_run "$@"
