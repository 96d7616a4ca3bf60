// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages to a contact, through the real link. */
#include <errno.h>
#include <string.h>

#include "link/tx.h"
#include "message/envelope.h"
#include "message/rx.h"
#include "message/tx.h"
#include "unit/hex.h"
#include "unit/unit.h"

#define FRAME ((size_t)MESSAGE_OPENING_FRAME_TICKS)
#define COMPUTERS 3

/*
 * The example in Documentation/messages.md, as a separate program that follows the page computes
 * it with Python's hmac and OpenSSL.
 */
static const char *const example_opening[] = {
	"30301400000501a1a2a3a4a5a6a7a81fe89bc2",
	"31a9aaabacadaeaf105df9e404f94a1df3ed9d",
};
static const char *const example_envelope[] = {
	"006b3ee67463583cbe3dc08fe9d076eb30cd31", "015c2666ff5210dd527c9d8705e4494355fcf6",
	"0227c80d554d38105ac763bad0d7606c01063a", "03c0119083c7cf401000916944ce5291ae93c5",
	"040ddea87f39b18a7661f4726b6b1df270472e", "05094e009891bd36bdc5bb6725a8c7e67a713a",
	"06ee3bbcf5d2c1f21cf06c84a894efa8324ea7", "072b40525962d50fc3eab96ae762a56cb0f18b",
	"088ddb7e577b31bc4479872b210b523f221087", "095d2a000000000000000000000000786f1047",
	"0aefcde3f141fe64df33303149a4bba0d8dbfc", "0b349468126de8383d1c0035c20e4c8d1bfaca",
	"0c2af488c52283a4622d7ce8e5813941482ad6", "0d79ec485d96acb5bbbf51cc7d8d9675c1cf75",
	"0e89ffa4eecd7768dec86b1e8e50a2cfe0a9a2", "0fbf49b91f211ea3e062edda8ea7322e718ba8",
};

static struct key_pair sender, computers[COMPUTERS];
static int16_t line[20 * NARROW_RATE];
static size_t length;
static uint8_t next_random;

static void count_on(void *owner, void *bytes, size_t size)
{
	(void)owner;
	for (size_t i = 0; i < size; i++)
		((uint8_t *)bytes)[i] = next_random++;
}

static void make_pair(struct key_pair *pair)
{
	count_on(NULL, &pair->private, KEY_BYTES);
	x25519_public(&pair->public, &pair->private);
}

static int write_signal(void *owner, const int16_t *samples, size_t count)
{
	(void)owner;
	assert_true(length + count <= ARRAY_SIZE(line));
	memcpy(line + length, samples, count * sizeof(*samples));
	length += count;
	return 0;
}

static int send_to(const struct key *recipients, unsigned int count)
{
	const struct message_source source = {
		.info = { MODE_700, MESSAGE_DATA, 20, 5, count },
		.data = (const uint8_t *)"hello",
		.write_signal = write_signal,
		.random = count_on,
		.rate = NARROW_RATE,
		.recipients = recipients,
	};
	int err;

	length = 0;
	next_random = 0xa0;
	err = message_send(&sender.private, &source);
	assert_int_equal(length, err ? 0 : message_ticks(&source, 0));
	return err;
}

static enum message_result receive_as(const struct key_pair *reader)
{
	struct message_rx *rx = message_rx_create(NULL, &reader->private, MESSAGE_DATA, NULL, NULL);
	struct message_report report;

	message_rx_push(rx, line, length);
	report = message_rx_finish(rx);
	if (report.result == MESSAGE_COMPLETE) {
		assert_memory_equal(message_rx_data(rx), "hello", 5);
		assert_memory_equal(&report.sender, &sender.public, KEY_BYTES);
	}
	message_rx_destroy(rx);
	return report.result;
}

static void the_documented_example_is_what_is_sent(void **state)
{
	uint8_t frames[MESSAGE_OPENING_FRAMES][OPENING_FRAME_BYTES], frame[OPENING_FRAME_BYTES];
	struct link_tx *link = link_tx_create();
	struct opening opening;
	int16_t samples[FRAME];

	(void)state;
	assert_int_equal(send_to(&computers[0].public, 1), 0);
	hex_decode(frames[0], example_opening[0]);
	hex_decode(frame, example_opening[1]);
	assert_true(opening_from_frames(&opening, frames[0], frame));
	opening_to_frames(&opening, frames);
	assert_memory_equal(frames[1], frame, sizeof(frame));
	for (size_t n = 0; n < MESSAGE_OPENING_FRAMES + ARRAY_SIZE(example_envelope); n++) {
		if (n >= MESSAGE_OPENING_FRAMES)
			hex_decode(frame, example_envelope[n - MESSAGE_OPENING_FRAMES]);
		link_tx_frame(link, MODE_700, n < MESSAGE_OPENING_FRAMES ? frames[n] : frame,
			      samples);
		assert_memory_equal(line + n * FRAME, samples, sizeof(samples));
	}
	assert_int_equal(receive_as(&computers[0]), MESSAGE_COMPLETE);
	link_tx_destroy(link);
}

static void each_computer_opens_it_and_nobody_else(void **state)
{
	const struct key two[] = { computers[0].public, computers[1].public };

	(void)state;
	send_to(two, ARRAY_SIZE(two));
	assert_int_equal(receive_as(&computers[0]), MESSAGE_COMPLETE);
	assert_int_equal(receive_as(&computers[1]), MESSAGE_COMPLETE);
	assert_int_equal(receive_as(&computers[2]), MESSAGE_WRONG_RECIPIENT);
	assert_int_equal(receive_as(&sender), MESSAGE_WRONG_RECIPIENT);
}

static void an_envelope_may_lose_six_frames_and_the_opening_all_but_two(void **state)
{
	(void)state;
	send_to(&computers[0].public, 1);
	memset(line, 0, 14 * FRAME * sizeof(*line));
	memset(line + 18 * FRAME, 0, 6 * FRAME * sizeof(*line));
	assert_int_equal(receive_as(&computers[0]), MESSAGE_COMPLETE);
	memset(line + 24 * FRAME, 0, FRAME * sizeof(*line));
	assert_int_equal(receive_as(&computers[0]), MESSAGE_NO_OPENING);
}

static bool opens(const struct envelope *envelope, const struct opening *opening)
{
	struct envelope_reader *reader = envelope_reader_create(&computers[0].private);
	uint8_t frame[OPENING_FRAME_BYTES];
	bool opened;

	envelope_reader_expect(reader, opening, 1);
	for (int n = 0; n < ENVELOPE_NEEDED_SHARES; n++) {
		envelope_frame(envelope, 1, n, frame);
		assert_int_equal(envelope_reader_take(reader, frame), n);
	}
	opened = reader->opened;
	envelope_reader_destroy(reader);
	return opened;
}

static void an_envelope_hides_both_parties_and_cannot_be_altered_moved_or_forged(void **state)
{
	/* It claims the sender's public key, without the private one. */
	const struct key_pair impostor = { computers[1].private, sender.public };
	struct key ephemeral, key;
	struct envelope_parties parties = { &sender, &computers[0].public, &ephemeral };
	struct envelope envelope;
	struct opening opening;

	(void)state;
	unit_fill(&ephemeral, sizeof(ephemeral));
	unit_fill(&key, sizeof(key));
	unit_fill(&opening, sizeof(opening));
	assert_int_equal(envelope_seal(&envelope, &parties, &opening, &key), 0);
	assert_true(opens(&envelope, &opening));
	assert_null(memmem(&envelope, sizeof(envelope), &sender.public, 8));
	assert_null(memmem(&envelope, sizeof(envelope), &computers[0].public, 8));
	assert_null(memmem(&envelope, sizeof(envelope), &key, 8));
	for (size_t at = 0; at < 4 * (size_t)KEY_BYTES; at += 1 + unit_below(8)) {
		envelope.shares[at] ^= 1;
		assert_false(opens(&envelope, &opening));
		envelope.shares[at] ^= 1;
	}
	for (size_t at = 0; at < sizeof(opening); at++) {
		((uint8_t *)&opening)[at] ^= 1;
		assert_false(opens(&envelope, &opening));
		((uint8_t *)&opening)[at] ^= 1;
	}
	parties.sender = &impostor;
	assert_int_equal(envelope_seal(&envelope, &parties, &opening, &key), 0);
	assert_false(opens(&envelope, &opening));
}

static void nothing_is_sent_to_a_key_of_low_order(void **state)
{
	const struct key two[] = { computers[0].public, { { 0 } } };

	(void)state;
	assert_int_equal(send_to(two, ARRAY_SIZE(two)), -EKEYREJECTED);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_documented_example_is_what_is_sent),
		cmocka_unit_test(each_computer_opens_it_and_nobody_else),
		cmocka_unit_test(an_envelope_may_lose_six_frames_and_the_opening_all_but_two),
		cmocka_unit_test(
			an_envelope_hides_both_parties_and_cannot_be_altered_moved_or_forged),
		cmocka_unit_test(nothing_is_sent_to_a_key_of_low_order),
	};

	crypto_init();
	make_pair(&sender);
	for (int i = 0; i < COMPUTERS; i++)
		make_pair(&computers[i]);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
