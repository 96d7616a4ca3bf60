// SPDX-License-Identifier: GPL-2.0-or-later
/* To whom a call opens the microphone, and what it does with its keys. */
#include <complex.h>
#include <gcrypt.h>
#include <math.h>
#include <string.h>

#include "crypto/hash.h"
#include "unit/ends.h"
#include "unit/hex.h"
#include "unit/unit.h"

static struct party *const a = &scene.party[0], *const b = &scene.party[1],
			   *const c = &scene.party[2];

static void before_secure_the_line_does_not_depend_on_the_microphone(void **state)
{
	(void)state;
	/* @c is @a's silent twin. */
	a->ephemeral = c->ephemeral = 7;
	c->config.identity = &a->identity;
	c->speech = NULL;
	c->hears = b->line_out;
	for (int i = 0; i < RIG_PARTIES; i++)
		end_start(&scene.party[i]);
	for (ends_run(CALL_BLOCK_MS); a->status.state == CALL_CALLING; ends_run(CALL_BLOCK_MS))
		assert_memory_equal(a->line_out, c->line_out, sizeof(a->line_out));

	/* Afterwards its level still does not. */
	ends_run(1000);
	ends_run(3200);
	assert_memory_not_equal(a->line_out, c->line_out, sizeof(a->line_out));
	assert_float_equal(line_db(a), line_db(c), 0.1);
}

static void a_wrong_key_gives_no_speech(void **state)
{
	(void)state;
	a->config.shared_key = &a->identity;
	b->config.shared_key = &b->identity;
	end_start(a);
	end_start(b);
	ends_run(6000);
	for (struct party *end = a; end <= b; end++) {
		assert_int_equal(end->status.fault, CALL_FAULT_KEY_DIFFERS);
		assert_int_equal(end->events, CALL_EVENT_STATE | CALL_EVENT_FAULT);
		assert_int_equal(end->tally.sent, 0);
	}
}

static void a_paper_end_cannot_draw_auto_into_its_mode(void **state)
{
	(void)state;
	a->config.mode = CALL_MODE_AUTO;
	b->config.mode = MODE_PAPER_LOW;
	end_start(a);
	end_start(b);
	ends_run(6000);
	assert_int_equal(a->status.fault, CALL_FAULT_FAMILY);
	assert_int_equal(a->events, CALL_EVENT_STATE | CALL_EVENT_FAULT);
}

static void mute_sends_encrypted_silence(void **state)
{
	(void)state;
	ends_call();
	a->events = 0;
	call_mute(a->call, true);
	assert_false(end_hears_speech(b));
	assert_int_equal(a->status.mic, CALL_MIC_MUTED);
	assert_int_equal(a->events, CALL_EVENT_MIC);
	call_mute(a->call, false);
	assert_true(end_hears_speech(b));
	assert_int_equal(b->status.frames_lost, 0);
}

static void a_trusted_peer_is_named_and_can_be_required(void **state)
{
	(void)state;
	a->config.trusted_only = true;
	a->trusts = c;
	b->trusts = a;
	ends_call();
	assert_string_equal(a->status.peer, "");
	assert_string_equal(b->status.peer, "friend");
	call_secure(a->call);
	assert_false(end_hears_speech(b));
	assert_int_equal(a->status.mic, CALL_MIC_UNTRUSTED);

	a->trusts = b;
	call_peers_changed(a->call);
	assert_true(end_hears_speech(b));
	assert_string_equal(a->status.peer, "friend");

	a->trusts = NULL;
	call_peers_changed(a->call);
	assert_false(end_hears_speech(b));
}

static void a_hello_never_disturbs_a_call_whose_frames_verify(void **state)
{
	(void)state;
	ends_call();
	end_start(c);
	a->events = 0;
	for (int i = 0; i < 4; i++) {
		a->hears = c->line_out;
		ends_run(720);
		a->hears = b->line_out;
		ends_run(400);
	}
	assert_true(end_hears_speech(a));
	/* To have lost so many frames is rightly called trouble. */
	assert_int_equal(a->events & ~CALL_EVENT_TROUBLE, 0);
}

/* Puts a new engine of @end in place of @a's peer. */
static void take_over(struct party *end)
{
	b->hears = c->hears = NULL;
	a->events = 0;
	end_start(end);
	ends_connect(a, end);
	ends_await_secure(a, end);
	assert_true(a->events & CALL_EVENT_DIGITS);
}

static void a_peer_that_restarts_is_announced_and_heard_again(void **state)
{
	(void)state;
	ends_call();
	take_over(b);
	assert_false(a->events & CALL_EVENT_PEER_CHANGED);
	assert_true(end_hears_speech(b));
}

static void the_calls_own_hello_replayed_in_a_hold_changes_nothing(void **state)
{
	static int16_t tape[100][CALL_BLOCK_TICKS];

	(void)state;
	end_start(a);
	end_start(b);
	for (size_t i = 0; i < ARRAY_SIZE(tape); i++) {
		ends_run(CALL_BLOCK_MS);
		memcpy(tape[i], b->line_out, sizeof(tape[i]));
	}
	ends_await_secure(a, b);
	a->hears = NULL;
	ends_run(2000);
	a->events = 0;
	for (size_t i = 0; i < ARRAY_SIZE(tape); i++) {
		a->hears = tape[i];
		ends_run(CALL_BLOCK_MS);
	}
	ends_connect(a, b);
	assert_true(end_hears_speech(a));
	assert_false(a->events & CALL_EVENT_DIGITS);
}

static void a_hello_after_a_long_hold_does_not_open_the_speaker(void **state)
{
	(void)state;
	ends_call();
	call_destroy(b->call);
	b->call = NULL;
	a->hears = NULL;
	ends_run(125000);
	end_start(c);
	a->hears = c->line_out;
	ends_await(a, CALL_CALLING, 1000);
	assert_true(a->status.speaker_shut && !a->status.may_advise_clear);
}

static void speech_that_was_sent_while_we_slept_is_not_played_on_waking(void **state)
{
	static int16_t tape[100][CALL_BLOCK_TICKS];
	struct call *asleep;
	uint64_t heard;

	(void)state;
	ends_call();
	call_note_pause(a->call, SECONDS(1));
	assert_true(end_hears_speech(a));

	asleep = a->call;
	heard = a->status.frames_ok;
	a->call = NULL;
	b->hears = NULL;
	for (size_t i = 0; i < ARRAY_SIZE(tape); i++) {
		ends_run(CALL_BLOCK_MS);
		memcpy(tape[i], b->line_out, sizeof(tape[i]));
	}
	ends_run(5000);
	a->call = asleep;
	call_note_pause(a->call, SECONDS(6));
	for (size_t i = 0; i < ARRAY_SIZE(tape); i++) {
		a->hears = tape[i];
		ends_run(CALL_BLOCK_MS);
	}
	assert_int_equal(a->status.frames_ok, heard);
	ends_connect(a, b);
	ends_await_secure(a, b);
}

static void a_peer_that_restarts_in_a_hold_is_found_as_soon_as_in_a_call(void **state)
{
	(void)state;
	ends_call();
	a->hears = NULL;
	ends_run(12000);
	assert_true(a->status.far_muted);
	end_start(b);
	ends_connect(a, b);
	ends_await(a, CALL_CALLING, 1000);
	ends_await_secure(a, b);
	assert_int_equal(a->status.mic, CALL_MIC_OPEN);
}

static void a_stranger_after_a_loss_hears_nothing_until_accepted(void **state)
{
	(void)state;
	a->trusts = b;
	ends_call();
	a->hears = NULL;
	ends_run(12000);
	/* No one can be accepted before they appear. */
	call_secure(a->call);

	take_over(c);
	assert_true(a->events & CALL_EVENT_PEER_CHANGED);
	assert_string_equal(a->status.peer, "");
	assert_false(end_hears_speech(c));
	/* A second handshake does not make the stranger an old peer. */
	take_over(c);
	assert_false(end_hears_speech(c));
	assert_int_equal(a->status.mic, CALL_MIC_PEER_CHANGED);

	call_secure(a->call);
	assert_true(end_hears_speech(c));
}

static void a_named_peer_in_place_of_another_hears_nothing_however_late(void **state)
{
	(void)state;
	a->trusts = c;
	ends_call();
	call_destroy(b->call);
	b->call = NULL;
	a->hears = NULL;
	ends_run(125000);
	take_over(c);
	assert_true(a->events & CALL_EVENT_PEER_CHANGED);
	assert_false(end_hears_speech(c));
}

static void close_card(int seconds)
{
	call_set_running(a->call, false);
	ends_await(a, CALL_IDLE, 5000);
	call_rest(a->call, SECONDS(seconds));
	call_set_running(a->call, true);
}

static void after_the_card_was_closed_a_stranger_hears_nothing_for_two_minutes(void **state)
{
	(void)state;
	ends_call();
	close_card(119);
	take_over(c);
	assert_true(a->events & CALL_EVENT_PEER_CHANGED);
	assert_false(end_hears_speech(c));
	close_card(1);
	take_over(c);
	assert_false(end_hears_speech(c));

	close_card(120);
	take_over(b);
	assert_false(a->status.trust_needs_digits);
	assert_true(end_hears_speech(b));
}

static void after_the_card_was_closed_a_named_peer_is_heard_at_once(void **state)
{
	(void)state;
	a->trusts = c;
	ends_call();
	close_card(0);
	take_over(c);
	assert_false(a->events & CALL_EVENT_PEER_CHANGED);
	assert_true(end_hears_speech(c));
}

/* Of what the speaker plays in the first 400 ms of a call with a silent @b. */
static double opening_power_at(int hertz)
{
	double complex sum = 0;
	double most = 0;

	b->speech = NULL;
	end_start(a);
	end_start(b);
	ends_await(a, CALL_SECURE, 7000);
	for (int ms = 0; ms < 400; ms += CALL_BLOCK_MS, sum = 0) {
		ends_run(CALL_BLOCK_MS);
		for (int i = 0; i < CALL_BLOCK_TICKS; i++)
			sum += a->speaker[i] * cexp(2 * I * M_PI * hertz * i / NARROW_RATE);
		most = MAX(most, cabs(sum) / CALL_BLOCK_TICKS);
	}
	return most;
}

static void an_unchecked_call_opens_with_a_tone_of_its_own(void **state)
{
	(void)state;
	assert_true(opening_power_at(520) > 2000 && opening_power_at(830) < 1000);
	a->trusts = b;
	assert_true(opening_power_at(520) < 1000 && opening_power_at(830) > 2000);
}

static bool is_in_locked_memory(const struct key *key)
{
	uint8_t *inside = secret_alloc(1), *start = inside, *end = inside;

	while (gcry_is_secure(start - 1))
		start--;
	while (gcry_is_secure(end))
		end++;
	secret_free(inside);
	return memmem(start, end - start, key, sizeof(*key));
}

/* The example in Documentation/protocol.md, in which @a initiates. */
static void keys_are_erased_as_soon_as_they_have_served(void **state)
{
	struct key ephemeral, root, cipher;
	const struct hkdf_input input = { "dov 1 frame keys", 16, &root, KEY_BYTES, "3200", 4 };
	struct hmac *hmac = hmac_create();

	(void)state;
	memset(&a->identity, 1, KEY_BYTES);
	memset(&b->identity, 3, KEY_BYTES);
	a->ephemeral = 2;
	b->ephemeral = 4;
	memset(&ephemeral, a->ephemeral, sizeof(ephemeral));
	hex_decode(&root, "66fb46d684e97be61b40186b21461be1b628d52279667b53530296885e9a66f5");
	hkdf(hmac, &input, &cipher, sizeof(cipher));
	hmac_destroy(hmac);

	end_start(a);
	assert_true(is_in_locked_memory(&ephemeral));
	ends_call();
	assert_false(is_in_locked_memory(&ephemeral));
	assert_false(is_in_locked_memory(&root));
	/* AES keeps its key as the first two round keys. */
	assert_true(is_in_locked_memory(&cipher));

	assert_int_equal(call_clear(a->call), 0);
	call_set_running(b->call, false);
	ends_await(b, CALL_IDLE, 5000);
	assert_false(is_in_locked_memory(&cipher));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ENDS_TEST(before_secure_the_line_does_not_depend_on_the_microphone),
		ENDS_TEST(a_wrong_key_gives_no_speech),
		ENDS_TEST(a_paper_end_cannot_draw_auto_into_its_mode),
		ENDS_TEST(mute_sends_encrypted_silence),
		ENDS_TEST(a_trusted_peer_is_named_and_can_be_required),
		ENDS_TEST(a_hello_never_disturbs_a_call_whose_frames_verify),
		ENDS_TEST(a_peer_that_restarts_is_announced_and_heard_again),
		ENDS_TEST(the_calls_own_hello_replayed_in_a_hold_changes_nothing),
		ENDS_TEST(a_hello_after_a_long_hold_does_not_open_the_speaker),
		ENDS_TEST(speech_that_was_sent_while_we_slept_is_not_played_on_waking),
		ENDS_TEST(a_peer_that_restarts_in_a_hold_is_found_as_soon_as_in_a_call),
		ENDS_TEST(a_stranger_after_a_loss_hears_nothing_until_accepted),
		ENDS_TEST(a_named_peer_in_place_of_another_hears_nothing_however_late),
		ENDS_TEST(after_the_card_was_closed_a_stranger_hears_nothing_for_two_minutes),
		ENDS_TEST(after_the_card_was_closed_a_named_peer_is_heard_at_once),
		ENDS_TEST(an_unchecked_call_opens_with_a_tone_of_its_own),
		ENDS_TEST(keys_are_erased_as_soon_as_they_have_served),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
