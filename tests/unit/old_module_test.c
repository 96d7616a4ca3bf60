// SPDX-License-Identifier: GPL-2.0-or-later
/* A module that cannot tell whose a stream is would let anyone call with the helper's identity. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "helper/device_words.h"
#include "sound/card.h"
#include "unit/unit.h"

static bool tells_users;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
int __wrap_open(const char *path, int flags);
int __wrap_ioctl(int fd, unsigned long request, void *argument);

int __wrap_open(const char *path, int flags)
{
	(void)path, (void)flags;
	return dup(STDERR_FILENO);
}

int __wrap_ioctl(int fd, unsigned long request, void *argument)
{
	(void)fd;
	if (request == DOV_IOC_INFO)
		((struct dov_info *)argument)->version = DOV_ABI_VERSION;
	errno = ENOTTY;
	return request == DOV_IOC_USERS && !tells_users ? -1 : 0;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void it_is_refused_with_the_advice_to_load_it_again(void **state)
{
	const struct card_config config = { 0 };
	struct card *card;

	(void)state;
	assert_non_null(
		strstr(words_card_error(0, card_open(&card, &config)).text, "load it again"));
	tells_users = true;
	assert_int_equal(card_open(&card, &config), 0);
	card_close(card);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_is_refused_with_the_advice_to_load_it_again),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
