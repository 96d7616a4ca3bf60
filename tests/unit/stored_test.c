// SPDX-License-Identifier: GPL-2.0-or-later
/* The files that dov keeps: keys, peers and settings, as editors save them and as they break. */
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "store/contacts.h"
#include "store/keyfile.h"
#include "store/settings.h"
#include "unit/unit.h"

#define COUNTING "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"
#define ONES "FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF"
/* The check is from `xxd -r -p | sha256sum`. */
#define KEY_LINE "dov-key-1:" COUNTING ":630dcd29"
#define NAME "Zo\u00eb \"\U0001f600\" #1"
#define PEERS "dov-peers-1\n# friends\n" COUNTING " " NAME "\n" ONES "\t bank \n"

struct file {
	char bytes[2048];
	size_t size;
};

static const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE" };
static const char *const line_ends[] = { "\n", "\r\n", "\r", " \t\r\n\r\n" };
#define VARIANTS (ARRAY_SIZE(encodings) * ARRAY_SIZE(line_ends) * 2)

static struct file save_as(const char *text, size_t variant)
{
	const char *line_end = line_ends[variant / 2 % ARRAY_SIZE(line_ends)];
	iconv_t encoder = iconv_open(encodings[variant / 2 / ARRAY_SIZE(line_ends)], "UTF-8");
	const bool is_utf8 = variant < 2 * ARRAY_SIZE(line_ends);
	struct file file;
	char plain[1024], *in = plain, *out = file.bytes;
	char *end = stpcpy(plain, variant % 2 || !is_utf8 ? "\ufeff" : "");
	size_t in_left, out_left = sizeof(file.bytes);

	for (; *text; text++)
		end = stpcpy(end, *text == '\n' ? line_end : (char[]){ *text, 0 });
	in_left = end - plain;
	assert_int_equal(iconv(encoder, &in, &in_left, &out, &out_left), 0);
	iconv_close(encoder);
	file.size = out - file.bytes;
	return file;
}

static int parse_key(const char *text)
{
	uint8_t key[KEY_BYTES];

	return keyfile_parse(KEYFILE_SHARED, text, strlen(text), key);
}

static void a_key_is_read_however_it_was_saved_and_written_the_same(void **state)
{
	char line[KEYFILE_LINE_SIZE];
	uint8_t key[KEY_BYTES];

	(void)state;
	for (size_t variant = 0; variant < VARIANTS; variant++) {
		struct file file = save_as("\n# for Zo\u00eb\n  " KEY_LINE "\n", variant);

		assert_int_equal(keyfile_parse(KEYFILE_SHARED, file.bytes, file.size, key), 0);
		for (int i = 0; i < KEY_BYTES; i++)
			assert_int_equal(key[i], i);
	}
	assert_int_equal(keyfile_format(KEYFILE_SHARED, key, line), sizeof(KEY_LINE));
	assert_string_equal(line, KEY_LINE "\n");
}

static void each_fault_of_a_key_file_has_its_own_error(void **state)
{
	(void)state;
	assert_int_equal(parse_key(""), -ENODATA);
	assert_int_equal(parse_key("\r\n# nothing\n"), -ENODATA);
	assert_int_equal(parse_key("RIFF\x01\x02"), -EINVAL);
	assert_int_equal(parse_key(COUNTING), -EINVAL);
	assert_int_equal(parse_key("dov-identity-1:" COUNTING ":630dcd29"), -EPROTOTYPE);
	assert_int_equal(parse_key("dov-key-2:anything"), -EPROTONOSUPPORT);
	assert_int_equal(parse_key(KEY_LINE "\n" KEY_LINE), -EEXIST);
}

static void a_key_that_is_cut_or_mistyped_anywhere_is_refused(void **state)
{
	(void)state;
	for (size_t at = 0; at < strlen(KEY_LINE); at++) {
		char line[] = KEY_LINE;

		line[at] = line[at] == '7' ? '8' : '7';
		assert_int_not_equal(parse_key(line), 0);
		line[at] = '\0';
		assert_int_not_equal(parse_key(line), 0);
	}
}

static void only_hexadecimal_digits_pass_for_them(void **state)
{
	(void)state;
	for (int c = 1; c < 256; c++) {
		const char hex[] = { '0', (char)c, 0 };
		bool is_digit = strchr("0123456789abcdefABCDEF", c);
		uint8_t byte;

		assert_int_equal(text_from_hex(&byte, hex, 1), is_digit);
		if (is_digit)
			assert_int_equal(byte, strtol(hex, NULL, 16));
	}
}

static void peers_are_read_however_they_were_saved(void **state)
{
	(void)state;
	for (size_t variant = 0; variant < VARIANTS; variant++) {
		struct file file = save_as(PEERS, variant);
		struct peers peers;
		struct key ones;
		int line;

		memset(&ones, 0xff, sizeof(ones));
		assert_int_equal(peers_parse(&peers, file.bytes, file.size, &line), 0);
		assert_int_equal(peers.count, 2);
		assert_int_equal(peers_find_name(&peers, NAME)->key.bytes[31], 31);
		assert_string_equal(peers_find_key(&peers, &ones)->name, "bank");
		peers_free(&peers);
	}
}

static void a_faulty_list_of_peers_gives_its_line_and_no_peer(void **state)
{
	static const struct {
		const char *text;
		int err, line;
	} cases[] = {
		{ "\r\n\r\nhello\r\n", -EINVAL, 3 },
		{ "dov-peers-3\n", -EPROTONOSUPPORT, 1 },
		{ PEERS "0123 short\n", -EBADMSG, 5 },
		{ "dov-peers-1\n" ONES "\n", -EBADMSG, 2 },
		{ "dov-peers-1\n" ONES " " ONES "F\n", -EBADMSG, 2 },
		{ "dov-peers-1\n" ONES " Zo\xeb\n", -EILSEQ, 2 },
		{ "dov-peers-1\n" ONES " \033[2J\n", -EILSEQ, 2 },
		{ PEERS ONES " other\n", -EEXIST, 5 },
		{ "dov-peers-1\n" ONES " a\n" COUNTING " a\n", -EEXIST, 3 },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct peers peers;
		int line;

		assert_int_equal(peers_parse(&peers, cases[i].text, strlen(cases[i].text), &line),
				 cases[i].err);
		assert_int_equal(line, cases[i].line);
		assert_int_equal(peers.count, 0);
	}
}

static void rewriting_the_peers_keeps_the_others_and_the_comments(void **state)
{
	struct file file = save_as(PEERS, VARIANTS - 1);
	char text[1024];
	FILE *to = fmemopen(text, sizeof(text), "w");
	struct peers peers;
	int line;

	(void)state;
	assert_int_equal(peers_parse(&peers, file.bytes, file.size, &line), 0);
	peers_remove(&peers, peers_find_name(&peers, "bank"));
	assert_int_equal(peers_append(&peers, &(struct key){ 0 }, "new"), 0);
	assert_int_equal(peers_rewrite(to, file.bytes, file.size, &peers), 0);
	peers_free(&peers);
	fclose(to);
	assert_string_equal(
		text, "dov-peers-1\n# friends\n" COUNTING " " NAME "\n"
		      "0000000000000000000000000000000000000000000000000000000000000000 new\n");
}

static void a_name_that_would_not_come_back_is_invalid(void **state)
{
	static const char *const invalid[] = { "",	 " a",	   "a ",       "a\nb",	  "a\tb",
					       "\033[A", "Zo\xeb", "a\u200bb", "\xc2\x9b" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(invalid); i++)
		assert_false(contacts_name_is_valid(invalid[i]));
	assert_false(contacts_name_is_valid(ONES "F"));
	assert_true(contacts_name_is_valid(NAME));
	assert_true(contacts_name_is_valid("#1"));
	assert_true(contacts_name_is_valid(ONES));
}

static void settings_are_read_however_they_were_saved(void **state)
{
	static const char *const expected[][2] = { { "mode", "auto" },
						   { "echo-cancel", "off" },
						   { "mic", "plughw:CARD=USB,DEV=0" },
						   { "key", "my #1 cl\u00e9" } };

	(void)state;
	for (size_t variant = 0; variant < VARIANTS; variant++) {
		struct file file =
			save_as("version=1\n # note\nmode = auto # best\nEcho_Cancel\t=off\n"
				"mic=plughw:CARD=USB,DEV=0\nkey = \"my #1 cl\u00e9\" # mine",
				variant);
		struct setting setting;
		struct text text;

		text_open(&text, file.bytes, file.size);
		for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
			assert_int_equal(settings_next(&text, &setting), 1);
			assert_string_equal(setting.name, expected[i][0]);
			assert_string_equal(setting.value, expected[i][1]);
		}
		assert_int_equal(settings_next(&text, &setting), 0);
	}
}

static int parse_setting(const char *line)
{
	struct setting setting;
	struct text text;

	text_open(&text, line, strlen(line));
	return settings_next(&text, &setting);
}

static void a_malformed_setting_is_refused(void **state)
{
	(void)state;
	assert_int_equal(parse_setting("mode auto"), -EBADMSG);
	assert_int_equal(parse_setting("= auto"), -EBADMSG);
	assert_int_equal(parse_setting("key = \"open"), -EBADMSG);
	assert_int_equal(parse_setting("key = 'a' b"), -EBADMSG);
	assert_int_equal(parse_setting("key = cl\xe9"), -EILSEQ);
	assert_int_equal(parse_setting("version = 2"), -EPROTONOSUPPORT);
	assert_int_equal(parse_setting("# cl\xe9"), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_key_is_read_however_it_was_saved_and_written_the_same),
		cmocka_unit_test(each_fault_of_a_key_file_has_its_own_error),
		cmocka_unit_test(a_key_that_is_cut_or_mistyped_anywhere_is_refused),
		cmocka_unit_test(only_hexadecimal_digits_pass_for_them),
		cmocka_unit_test(peers_are_read_however_they_were_saved),
		cmocka_unit_test(a_faulty_list_of_peers_gives_its_line_and_no_peer),
		cmocka_unit_test(rewriting_the_peers_keeps_the_others_and_the_comments),
		cmocka_unit_test(a_name_that_would_not_come_back_is_invalid),
		cmocka_unit_test(settings_are_read_however_they_were_saved),
		cmocka_unit_test(a_malformed_setting_is_refused),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
