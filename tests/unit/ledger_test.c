// SPDX-License-Identifier: GPL-2.0-or-later
/* The mutes that a helper wrote down are found again, whatever became of it or the file. */
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "helper/guard/ledger.h"
#include "store/folders.h"
#include "unit/home.h"
#include "unit/unit.h"

#define OF_ANOTHER "silenced-1"
#define WHOLE "dov silenced 1\n00000000000000ab application.name = \"A\"\n"

static char path[PATH_MAX];

/* Returns the file, still open. */
static FILE *leave(const char *bytes, size_t size)
{
	FILE *file;

	close(folder_lock_config());
	folder_config_path(path, OF_ANOTHER);
	file = fopen(path, "w");
	fwrite(bytes, 1, size, file);
	fflush(file);
	return file;
}

static void a_helper_with_the_same_process_number_finds_its_entries_again(void **state)
{
	const struct graph_identity identity = { UINT64_MAX, "media.role = \"a \\\" b\"" };
	struct ledger ledger = { 0 };

	(void)state;
	close(folder_lock_config());
	assert_int_equal(ledger_add(&ledger, &identity), 0);
	ledger_close(&ledger);
	ledger_adopt(&ledger, 0);
	assert_true(ledger.count == 1 && ledger_has(&ledger, identity.key));
	assert_string_equal(ledger.entries[0].properties, identity.properties);
	ledger_clear(&ledger);
	ledger_adopt(&ledger, 0);
	assert_int_equal(ledger.count, 0);
}

static void another_s_are_taken_over_only_once_it_has_died(void **state)
{
	static const char cut_short[] = WHOLE "00000000000000cd applic";
	FILE *file = leave(cut_short, strlen(cut_short));
	struct ledger ledger = { 0 };

	(void)state;
	flock(fileno(file), LOCK_EX);
	ledger_adopt(&ledger, 0);
	assert_int_equal(ledger.count, 0);
	fclose(file);
	ledger_adopt(&ledger, 0);
	assert_true(ledger.count == 1 && ledger_has(&ledger, 0xab));
	assert_int_not_equal(access(path, F_OK), 0);
	ledger_clear(&ledger);
}

static void a_later_version_s_file_is_left_alone(void **state)
{
	struct ledger ledger = { 0 };

	(void)state;
	fclose(leave("dov silenced 2\n", strlen("dov silenced 2\n")));
	ledger_adopt(&ledger, 0);
	assert_int_equal(access(path, F_OK), 0);
}

static void damage_behind_an_entry_does_not_lose_it(void **state)
{
	static const char alphabet[] = "0123456789abcdef0000000000000000 \"\n";
	char bytes[4096] = WHOLE;

	(void)state;
	for (int round = 0; round < 20; round++) {
		struct ledger ledger = { 0 };

		unit_fill(bytes + strlen(WHOLE), sizeof(bytes) - strlen(WHOLE));
		for (size_t i = strlen(WHOLE); round % 2 && i < sizeof(bytes); i++)
			bytes[i] = alphabet[unit_below(sizeof(alphabet) - round % 4)];
		fclose(leave(bytes, sizeof(bytes)));
		ledger_adopt(&ledger, 0);
		assert_true(ledger_has(&ledger, 0xab));
		ledger_clear(&ledger);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_helper_with_the_same_process_number_finds_its_entries_again),
		cmocka_unit_test(another_s_are_taken_over_only_once_it_has_died),
		cmocka_unit_test(a_later_version_s_file_is_left_alone),
		cmocka_unit_test(damage_behind_an_entry_does_not_lose_it),
	};

	return cmocka_run_group_tests(tests, home_enter, home_leave);
}
