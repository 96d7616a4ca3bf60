// SPDX-License-Identifier: GPL-2.0-or-later
#include "fec/crc.h"
#include "unit.h"

/* The catalogue of CRC algorithms gives each one's value for these nine bytes. */
static const uint8_t check[9] = "123456789";

static void crc_8_has_the_check_value_of_sae_j1850(void **state)
{
	(void)state;
	assert_int_equal(crc_8(check, sizeof(check)), 0x4b);
}

static void crc_32_has_the_check_value_of_iso_hdlc(void **state)
{
	(void)state;
	assert_int_equal(crc_32(check, sizeof(check)), 0xcbf43926);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(crc_8_has_the_check_value_of_sae_j1850),
		cmocka_unit_test(crc_32_has_the_check_value_of_iso_hdlc),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
