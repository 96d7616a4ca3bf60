// SPDX-License-Identifier: GPL-2.0-or-later
/* Whole one-way messages through the real link, in recordings that are edited but not distorted. */
#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "fec/crc.h"
#include "link/tx.h"
#include "message/keys.h"
#include "message/rx.h"
#include "message/tx.h"
#include "unit/recording.h"
#include "unit/unit.h"

#define SECOND NARROW_RATE
#define OPENING (MESSAGE_OPENING_FRAMES * MS_TO_TICKS(160) + MESSAGE_TRAINING_TICKS)

/*
 * The example in Documentation/messages.md, as a separate program that follows the page computes
 * it with Python's hmac and OpenSSL.
 */
static const char *const example_frames[] = {
	"101014000005a0a1a2a3a4a5a6a7a8a9964b2b", "11a9aaabacadaeaf79f0ae604748baf42db4ce",
	"125812c59176bf36f43bd1194869cecdbb56de", "13ff6bf1c38544e385a4a5b203c0dd43803ec6",
	"14a12fe7c5a4694286ed23ac543ba4d7ced1d7", "15d0eff49846c815cd62cb61f1f4c3265b6f19",
	"167d43c7e6ba7db353eaef4f911dc715992256", "17fe2028e24b939604f23f4c52deb4fef8b08a",
	"184f7152ae42de6073078cf14a1190859eb83d", "19081499671ab305e14c78813a6db538c77684",
	"1ac95852ae0f8bd7ff6976e969d0861bafc9b5", "1be24cb4dead1f2ef3de5d9203e63f636d0bfa",
	"1c321415c46bdf2b118484d2763d4f6339cd98", "1dd26c36252e234fc65b44f696dc2896675b63",
	"1e7c26f2018f5e33064abdd641d7fabe444084", "1f7c46185e55706fce8064a28c1f8d3b2d5976",
	"dc23024aa0239cc69a9345034f0a008c89780c", "d6957918f57bf427c1c8629d51cf01f701d120",
	"d2e8e289ee9194e6e507231f345b0245db8737", "410d49e911ea975792e1f424589503b7c335cb",
	"efe30470b2c24cccfbfd04194cbd0483aef87d", "6e3567adff10fdf5e84c7d42d0360569459477",
	"c38057e0858743533375ecfef5b806ee8c5899", "547f6e58e5201cb918de554ee6a30782278580",
	"5a00bd13a17ff8e697551a67ece808b6a9aaef", "5473053ca4fa525e4b1b2fdd411f09de165914",
	"6bc04bbefefd0cabfd53466057690a9706941d", "136bebc26fd67376d314ea9047220ba0bb3f2f",
	"6326151b0dc2205065b79f3e11a20cf2e96295",
};
static const char example_end[] = "fb79246e4a8fd29800010203";

struct sound {
	int16_t samples[60 * SECOND];
	size_t count;
};

static struct key key;
static struct sound line, said, heard;
static uint8_t data[8000];
static size_t said_so_far;
static struct message_rx *rx;

static void append(struct sound *sound, const int16_t *samples, size_t count)
{
	assert_true(sound->count + count <= ARRAY_SIZE(sound->samples));
	memcpy(sound->samples + sound->count, samples, count * sizeof(*samples));
	sound->count += count;
}

/* Replaces @removed samples of the line by @silent ones. */
static void edit(size_t at, size_t removed, size_t silent)
{
	memmove(line.samples + at + silent, line.samples + at + removed,
		(line.count - at - removed) * sizeof(int16_t));
	memset(line.samples + at, 0, silent * sizeof(int16_t));
	line.count += silent - removed;
}

static size_t read_speech(void *owner, int16_t *samples, size_t count)
{
	(void)owner;
	count = MIN(count, said.count - said_so_far);
	memcpy(samples, said.samples + said_so_far, count * sizeof(*samples));
	said_so_far += count;
	return count;
}

static int write_signal(void *owner, const int16_t *samples, size_t count)
{
	(void)owner;
	append(&line, samples, count);
	return 0;
}

static void play(void *owner, int rate, const int16_t *samples, size_t count)
{
	(void)owner;
	assert_int_equal(rate, message_speech_rate(message_rx_info(rx)->mode));
	append(&heard, samples, count);
}

static void count_from(int first, void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((uint8_t *)bytes)[i] = first + i;
}

static void example_salt(void *owner, void *bytes, size_t size)
{
	(void)owner;
	count_from(0xa0, bytes, size);
}

static void send_message(struct message_info info, unsigned int silence_every)
{
	struct message_source source = {
		info,	      silence_every, data,	  read_speech, write_signal,
		example_salt, NULL,	     NARROW_RATE, NULL,
	};

	line.count = said_so_far = 0;
	assert_int_equal(message_send(&key, &source), 0);
	if (info.kind == MESSAGE_DATA)
		assert_int_equal(line.count, message_ticks(&source, 0));
}

static void send_seconds(enum mode_id mode, unsigned int parity, int seconds)
{
	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = 1 + unit_below(255);
	send_message((struct message_info){ mode, MESSAGE_DATA, parity,
					    seconds * mode_get(mode)->speech_rate / 8, 0 },
		     0);
}

static struct message_report receive(enum message_kind kind)
{
	message_rx_destroy(rx);
	rx = message_rx_create(&key, NULL, kind, kind == MESSAGE_SPEECH ? play : NULL, NULL);
	heard.count = 0;
	message_rx_push(rx, line.samples, line.count);
	return message_rx_finish(rx);
}

/*
 * Holds that each byte is right or else reported missing. Returns the missing ones' milliseconds.
 */
static int receive_data(void)
{
	struct message_report report = receive(MESSAGE_DATA);
	struct message_range range = { 0 };
	uint8_t want[sizeof(data)];
	int missing = 0;

	assert_true(report.result >= MESSAGE_INCOMPLETE);
	memcpy(want, data, sizeof(want));
	while (message_rx_next_missing(rx, &range)) {
		memset(want + range.offset, 0, range.length);
		missing += range.length;
	}
	assert_int_equal(report.result, missing ? MESSAGE_INCOMPLETE : MESSAGE_COMPLETE);
	assert_memory_equal(message_rx_data(rx), want, report.info.length);
	return missing * 8000 / mode_get(report.info.mode)->speech_rate;
}

static void modulate(struct link_tx *link, enum mode_id mode, const uint8_t *frame)
{
	int16_t samples[MODE_MAX_FRAME_TICKS];

	link_tx_frame(link, mode, frame, samples);
	append(&line, samples, ARRAY_SIZE(samples));
}

static void the_documented_example_is_what_is_sent(void **state)
{
	struct message_keys *keys = message_keys_create(&key);
	uint8_t frames[2][OPENING_FRAME_BYTES], end[12], want[12];
	struct link_tx *link = link_tx_create();
	struct opening opening;

	(void)state;
	memcpy(data, "hello", sizeof("hello"));
	send_message((struct message_info){ MODE_700, MESSAGE_DATA, 20, 5, 0 }, 0);
	heard = line;
	line.count = 0;
	for (size_t i = 0; i < ARRAY_SIZE(example_frames); i++) {
		assert_true(text_from_hex(frames[0], example_frames[i], OPENING_FRAME_BYTES));
		modulate(link, MODE_700, frames[0]);
	}
	assert_int_equal(heard.count, line.count);
	assert_memory_equal(heard.samples, line.samples, line.count * sizeof(int16_t));
	assert_int_equal(receive_data(), 0);

	text_from_hex(frames[0], example_frames[7], OPENING_FRAME_BYTES);
	text_from_hex(frames[1], example_frames[12], OPENING_FRAME_BYTES);
	text_from_hex(want, example_end, sizeof(want));
	assert_true(opening_from_frames(&opening, frames[0], frames[1]));
	message_keys_derive(keys, &opening);
	message_keys_end(keys, 0x10203, end);
	assert_memory_equal(end, want, sizeof(want));
	message_keys_destroy(keys);
	link_tx_destroy(link);
}

static void the_documented_openings_of_version_2_are_what_is_sent(void **state)
{
	static const struct {
		enum mode_id mode, opens_in;
		const char *frames[2];
	} examples[] = {
		{ MODE_700_VOICED,
		  MODE_700_VOICED,
		  { "201614000005a0a1a2a3a4a5a6a7a89df3a14c",
		    "21a9aaabacadaeafbe1e2aa7741049c2792136" } },
		{ MODE_12000_NARROW,
		  MODE_700,
		  { "201d14000005a0a1a2a3a4a5a6a7a8d2cb9aa1",
		    "21a9aaabacadaeaff60e44740ff47de7aa8204" } },
	};

	(void)state;
	memcpy(data, "hello", sizeof("hello"));
	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct link_tx *link = link_tx_create();
		uint8_t frame[OPENING_FRAME_BYTES];

		send_message((struct message_info){ examples[i].mode, MESSAGE_DATA, 20, 5, 0 }, 0);
		assert_int_equal(receive_data(), 0);
		heard = line;
		line.count = 0;
		for (int n = 0; n < 2; n++) {
			assert_true(text_from_hex(frame, examples[i].frames[n], sizeof(frame)));
			modulate(link, examples[i].opens_in, frame);
		}
		assert_memory_equal(heard.samples, line.samples, line.count * sizeof(int16_t));
		link_tx_destroy(link);
	}
}

static void frames_of_the_new_families_return_to_their_places(void **state)
{
	static const enum mode_id modes[] = { MODE_1200_VOICED, MODE_12000_NARROW };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		const int ms = 700 + unit_below(100);

		send_seconds(modes[i], 0, 4);
		edit(OPENING + unit_below(SECOND), MS_TO_TICKS(ms), 0);
		assert_in_range(receive_data(), ms - 160, ms + 400);
	}
}

static void nothing_is_lost_with_the_first_half_second_or_the_tail(void **state)
{
	(void)state;
	assert_in_range(OPENING, 0, 4 * SECOND);
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		send_seconds(mode, 0, 2);
		edit(0, SECOND / 2, 0);
		line.count -= MESSAGE_DATA_TAIL_TICKS;
		assert_int_equal(receive_data(), 0);
	}
}

static void a_gap_costs_its_length_and_at_most_400_ms(void **state)
{
	static const int lengths_ms[] = { 30, 700, 12000 };

	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		for (size_t i = 0; i < ARRAY_SIZE(lengths_ms); i++) {
			int ms = lengths_ms[i] + unit_below(100), gap = MS_TO_TICKS(ms);
			size_t at = OPENING + unit_below(SECOND);

			send_seconds(mode, 0, 3 + ms / 1000);
			said = line;
			/* Silence put in, signal cut out, and silence in its place. */
			for (int kind = 0; kind < 3; kind++) {
				line = said;
				edit(at, kind == 0 ? 0 : gap, kind == 1 ? 0 : gap);
				assert_in_range(receive_data(), 0, (kind ? ms : 0) + 400);
			}
		}
	}
}

static void parity_mends_a_gap(void **state)
{
	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		send_seconds(mode, 50, 4);
		edit(OPENING + SECOND, SECOND, SECOND);
		assert_int_equal(receive_data(), 0);
	}
}

static void silent_frames_cost_data_nothing(void **state)
{
	(void)state;
	for (int mode = MODE_PAPER_LOW; mode < NARROW_MODE_COUNT; mode++) {
		size_t frame = mode_get(mode)->frame_ticks;
		const int16_t *first = line.samples + OPENING - MESSAGE_TRAINING_TICKS;

		send_message((struct message_info){ mode, MESSAGE_DATA, 0, 1000, 0 }, 16);
		for (int slot = 1; slot <= 48; slot++)
			assert_int_equal(recording_level(first + (slot - 1) * frame, frame) == 0,
					 slot % 16 == 0);
		assert_int_equal(receive_data(), 0);
	}
}

static void each_fault_has_its_own_result(void **state)
{
	const size_t frame = mode_get(MODE_700)->frame_ticks;

	(void)state;
	send_seconds(MODE_2400, 0, 2);
	assert_int_equal(receive(MESSAGE_SPEECH).result, MESSAGE_WRONG_KIND);
	key.bytes[31] ^= 1;
	assert_int_equal(receive(MESSAGE_DATA).result, MESSAGE_WRONG_KEY);
	key.bytes[31] ^= 1;
	line.count -= SECOND;
	assert_true(receive(MESSAGE_DATA).cut_short);
	assert_in_range(receive_data(), 700, 1000);
	edit(0, (MESSAGE_OPENING_FRAMES - 2) * frame, 0);
	assert_int_equal(receive(MESSAGE_DATA).result, MESSAGE_INCOMPLETE);
	edit(0, frame, 0);
	assert_int_equal(receive(MESSAGE_DATA).result, MESSAGE_NO_OPENING);
	edit(0, frame, 0);
	assert_int_equal(receive(MESSAGE_DATA).result, MESSAGE_NOT_FOUND);
}

static void a_later_version_is_recognised(void **state)
{
	uint8_t text[11 + OPENING_FRAME_BYTES] = "dov message\x40";
	uint32_t crc = htobe32(crc_32(text, sizeof(text) - sizeof(crc)));
	struct link_tx *link = link_tx_create();

	(void)state;
	memcpy(text + sizeof(text) - sizeof(crc), &crc, sizeof(crc));
	line.count = 0;
	for (int i = 0; i < 4; i++)
		modulate(link, MODE_700, text + sizeof(text) - OPENING_FRAME_BYTES);
	assert_int_equal(receive(MESSAGE_DATA).result, MESSAGE_OTHER_VERSION);
	link_tx_destroy(link);
}

/* Only a paper frame can be replaced, here by one under the same keys but with other bytes. */
static void the_final_tag_catches_a_replaced_paper_frame(void **state)
{
	const size_t frame = mode_get(MODE_PAPER_LOW)->frame_ticks, at = OPENING + 3 * frame;

	(void)state;
	for (unsigned int parity = 0; parity <= 20; parity += 20) {
		send_seconds(MODE_PAPER_LOW, parity, 2);
		said = line;
		send_seconds(MODE_PAPER_LOW, parity, 2);
		memcpy(line.samples + at, said.samples + at, frame * sizeof(int16_t));
		if (parity)
			assert_int_equal(receive_data(), 0);
		else
			assert_int_equal(receive(MESSAGE_DATA).result, MESSAGE_ALTERED);
	}
}

static void speech_keeps_its_time_through_a_cut(void **state)
{
	int16_t *speech = recording_load("short", 3 * SECOND);

	(void)state;
	said.count = 0;
	append(&said, speech, 3 * SECOND);
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		int frame = mode_get(mode)->frame_ticks;
		struct message_report report;

		send_message((struct message_info){ mode, MESSAGE_SPEECH, 0, 0, 0 }, 0);
		edit(OPENING + SECOND, SECOND / 2, 0);
		report = receive(MESSAGE_SPEECH);
		assert_int_equal(report.result, MESSAGE_INCOMPLETE);
		assert_true(report.has_end);
		/* The code may mend a frame that lacks only its edge. */
		assert_in_range(report.frames_lost, SECOND / 2 / frame, SECOND * 9 / 10 / frame);
		assert_in_range(heard.count, said.count, said.count + 2 * frame);
		assert_true(recording_level(heard.samples + SECOND * 12 / 10, SECOND / 5) == 0);
		for (int at = 0; at <= 2 * SECOND; at += 2 * SECOND)
			assert_float_equal(recording_level(heard.samples + at, SECOND),
					   recording_level(speech + at, SECOND), 6);

		line.count -= MESSAGE_SPEECH_TAIL_TICKS;
		assert_false(receive(MESSAGE_SPEECH).has_end);
	}
	free(speech);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_documented_example_is_what_is_sent),
		cmocka_unit_test(the_documented_openings_of_version_2_are_what_is_sent),
		cmocka_unit_test(frames_of_the_new_families_return_to_their_places),
		cmocka_unit_test(nothing_is_lost_with_the_first_half_second_or_the_tail),
		cmocka_unit_test(a_gap_costs_its_length_and_at_most_400_ms),
		cmocka_unit_test(parity_mends_a_gap),
		cmocka_unit_test(silent_frames_cost_data_nothing),
		cmocka_unit_test(each_fault_has_its_own_result),
		cmocka_unit_test(a_later_version_is_recognised),
		cmocka_unit_test(the_final_tag_catches_a_replaced_paper_frame),
		cmocka_unit_test(speech_keeps_its_time_through_a_cut),
	};
	int failed;

	crypto_init();
	count_from(0, key.bytes, KEY_BYTES);
	failed = cmocka_run_group_tests(tests, NULL, NULL);
	message_rx_destroy(rx);
	return failed;
}
