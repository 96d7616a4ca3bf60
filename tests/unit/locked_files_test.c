// SPDX-License-Identifier: GPL-2.0-or-later
/* Secrets go from locked memory to their files, with no copy on the way. */
#include <gcrypt.h>
#include <unistd.h>

#include "helper/keys.h"
#include "helper/secrets_file.h"
#include "store/folders.h"
#include "store/keyfile.h"
#include "unit/home.h"
#include "unit/unit.h"

static size_t written_from_locked;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
ssize_t __real_write(int fd, const void *bytes, size_t size);
ssize_t __wrap_write(int fd, const void *bytes, size_t size);

ssize_t __wrap_write(int fd, const void *bytes, size_t size)
{
	written_from_locked += gcry_is_secure(bytes) ? size : 0;
	return __real_write(fd, bytes, size);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void a_new_identity_is_written_from_locked_memory(void **state)
{
	char line[KEYFILE_LINE_SIZE];
	struct key *identity;

	(void)state;
	written_from_locked = 0;
	identity = keys_load_identity();
	assert_int_equal(written_from_locked,
			 keyfile_format(KEYFILE_IDENTITY, identity->bytes, line));
	secret_free(identity);
}

static void retained_secrets_are_written_from_locked_memory(void **state)
{
	struct secrets secrets = { 0 };
	struct peer_secrets entry;
	char path[PATH_MAX];

	(void)state;
	unit_fill(&entry, sizeof(entry));
	close(folder_lock_config());
	assert_int_equal(folder_config_path(path, "secrets"), 0);
	assert_int_equal(secrets_put(&secrets, &entry), 0);
	written_from_locked = 0;
	assert_int_equal(secrets_write(&secrets, path), 0);
	assert_int_equal(written_from_locked, sizeof(entry));
	secrets_free(&secrets);

	assert_int_equal(secrets_file_read(path, &secrets), 0);
	assert_int_equal(secrets.count, 1);
	assert_memory_equal(secrets.list, &entry, sizeof(entry));
	secrets_free(&secrets);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_new_identity_is_written_from_locked_memory),
		cmocka_unit_test(retained_secrets_are_written_from_locked_memory),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, home_enter, home_leave);
}
