#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The worlds find each fault when its fix is taken out, and blame the right rule.
ROOT=$(realpath "$(dirname "$0")/../..")
WORLDS=${BUILD:-build}/tests/property/worlds
# shellcheck source=tests/tap.sh
. "$ROOT/tests/tap.sh"

# finds WORLD RULE FILE EDIT: with sed's EDIT made in userspace/FILE. The search begins at WORLD,
# which has shown the fault before, and goes on in case a change of timing has moved it.
finds() {
	local found=$PWD/found
	cd "$ROOT"
	sed "$4" "userspace/$3" >"$WORLDS-faulty.c"
	if cmp -s "userspace/$3" "$WORLDS-faulty.c"; then fail "$3 no longer has: $4"; fi
	MAKEFLAGS='' make -s BUILD="${BUILD:-build}" "$WORLDS-faulty"
	"$WORLDS-faulty" 60 "$1" >"$found" || true
	grep "^not ok.*$2.*broken" "$found" || fail "not found: $(cat "$found")"
}

test_an_order_bound_to_other_digits() {
	finds 5 'other digits' call/status.c 's/? -ESTALE : 0/? 0 : 0/'
}

test_trust_after_a_swap_in_the_call() {
	finds 5 'digits are asked' call/trust/peer.c 's/peer->memory.changes || //'
}

test_trust_after_a_swap_across_idle() {
	finds 5 'digits are asked' call/trust/peer.c 's/ || peer->memory.other_recent_for//'
}

test_secure_after_two_swaps() {
	finds 7 'digits are asked' call/trust/trust.c 's/!by_digits &&/false \&\&/'
}

test_a_change_of_peer_that_is_not_shown() {
	finds 7 'change of peer' call/trust/peer.c 's/changed = other && !welcome/& \&\& first/'
}

test_a_changed_peer_that_hears_the_microphone() {
	finds 7 'microphone' call/trust/trust.c 's/return CALL_MIC_PEER_CHANGED/return CALL_MIC_OPEN/'
}

test_a_stranger_after_a_long_jam() {
	finds 9 'change of peer' call/trust/peer.c 's/= peer->in_call.remembers = true/= true/'
}

test_a_stranger_after_idle() {
	finds 8 'across idle' call/trust/peer.c 's/memset(&peer->in_call, 0, sizeof(peer->in_call))/memset(peer, 0, sizeof(*peer))/'
}

test_a_stranger_after_a_restart() {
	finds 7 'across idle' helper/handover.c '/call_restore_peer/d'
}

test_a_stranger_who_waits_in_the_next_call() {
	finds 10 'across idle' call/trust/peer.c '/remembers = peer->memory.recent_for/d'
}

test_a_stranger_who_comes_twice() {
	finds 8 'across idle' call/trust/peer.c 's/if (welcome)/if (first)/'
}

test_a_stranger_who_is_checked() {
	finds 3 'checked' call/trust/trust.c 's/|| trust->shared_key/|| true/'
}

test_post_quantum_shown_too_soon() {
	finds 1 'post-quantum' call/pq/rekey.c 's/stage == REKEY_DONE/stage >= REKEY_CHANGING/'
}

test_a_retained_secret_left_out_of_the_keys() {
	finds 1 'post-quantum' call/handshake/attempt.c '/derive_first_keys(/d'
}

test_the_bare_line_played_after_a_jam() {
	finds 5 speaker call/trust/downgrade.c '/speaker_shut_until = now/d'
}

test_keys_given_up_in_a_hold() {
	finds 5 'mute or a hold' call/call.c 's/far_end_is_out_of_step(&call->far_end)/true/'
}

test_the_clear_advised_after_a_jam() {
	finds 5 advised call/trust/downgrade.c 's/now >= guard->no_advice_until/true/'
}

test_a_hello_unnoticed_in_the_clear() {
	finds 15 'hello in the clear' call/trust/clear.c '/hello_heard = true/d'
}

test_the_clear_carried_over_a_silent_line() {
	finds 15 'clear lasts' call/trust/clear.c '/silent_for += /d'
}

test_the_clear_carried_over_a_hang_up() {
	finds 14 'clear lasts' helper/helper.c '/call_hang_up(/d'
}

test_the_clear_kept_for_a_new_dov() {
	finds 15 'ends the clear' call/trust/clear.c '/new_caller |= /d'
}

test_the_clear_ended_while_the_person_talks() {
	finds 15 'middle of a call' call/trust/clear.c 's/(!sound.sent || /(true || /'
}

test_the_clear_timed_out_on_a_card() {
	finds 14 'middle of a call' call/trust/clear.c 's/if (clear->sees_hang_up)/if (false)/'
}

test_the_clear_ended_without_notice() {
	finds 15 'ahead' call/trust/clear.c 's/<= CLEAR_NOTICE/<= CLEAR_NOTICE \/ 2/'
}

test_completed_handshakes_not_counted() {
	finds 7 wasted call/trust/attempt_limit.c 's/secure_for < DIGITS_READ_WITHIN/secure_for == 0/'
}

test_a_count_of_handshakes_that_ends_with_the_call() {
	finds 7 wasted call/call.c 's/peer_end_call(&call->trust.peer);/& memset(call->attempts.counts_until, 0, sizeof(call->attempts.counts_until));/'
}

test_a_crash_that_undoes_the_mute() {
	finds 7 microphone helper/handover.c '/call_mute(call, true)/d'
}

test_speech_held_back_step_by_step() {
	finds 3 'held back' call/session/opener.c 's/TICKS_TO_US(skew + MAX_HOLD_BACK) >= opener->prompt_us/true/'
}

test_a_key_stream_used_twice() {
	finds 7 'used twice' call/session/sealer.c 's/index = sealer->time \/ index_step(mode)/index = sealer->time \/ index_step(mode) % 256/'
}

tap_run "$@"
