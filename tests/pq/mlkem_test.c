// SPDX-License-Identifier: GPL-2.0-or-later
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/text.h"
#include "crypto/mlkem.h"
#include "unit/unit.h"

#define STACK_BYTES ((size_t)1024 * 1024)

static const struct mlkem *mlkem;
static uint8_t public[MLKEM_PUBLIC_BYTES], private[MLKEM_PRIVATE_BYTES];
static uint8_t ciphertext[MLKEM_CIPHERTEXT_BYTES];
static struct key sent, received;

static bool read_hex(FILE *file, void *bytes, size_t size)
{
	char hex[2 * MLKEM_PRIVATE_BYTES + 1];

	return fread(hex, 2 * size + 1, 1, file) && text_from_hex(bytes, hex, size);
}

/* Half of them are altered ciphertexts, which have a secret of their own. */
static void decapsulation_matches_nists_vectors(void **state)
{
	FILE *file = fopen(VECTORS, "r");
	int count = 0;

	(void)state;
	assert_non_null(file);
	for (; read_hex(file, private, sizeof(private)); count++) {
		assert_true(read_hex(file, ciphertext, sizeof(ciphertext)));
		assert_true(read_hex(file, &sent, sizeof(sent)));
		mlkem->decapsulate(private, ciphertext, &received);
		assert_memory_equal(&received, &sent, KEY_BYTES);
	}
	assert_int_equal(count, 10);
	fclose(file);
}

static void both_ends_get_the_same_new_secret(void **state)
{
	(void)state;
	for (int i = 0; i < 10; i++) {
		mlkem->generate(public, private);
		assert_true(mlkem->encapsulate(public, ciphertext, &sent));
		assert_memory_not_equal(&received, &sent, KEY_BYTES);
		mlkem->decapsulate(private, ciphertext, &received);
		assert_memory_equal(&received, &sent, KEY_BYTES);
	}
}

static void set_coefficient(int number, unsigned int value)
{
	for (int bit = 0; bit < 12; bit++) {
		const int at = 12 * number + bit;

		public[at / 8] = (public[at / 8] & ~(1 << at % 8)) | (value >> bit & 1) << at % 8;
	}
}

static void a_public_key_with_a_coefficient_of_3329_is_refused(void **state)
{
	static const int numbers[] = { 0, 1, 400, 766, 767 };

	(void)state;
	mlkem->generate(public, private);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		set_coefficient(numbers[i], 3329);
		assert_false(mlkem->encapsulate(public, ciphertext, &sent));
		set_coefficient(numbers[i], 3328);
		assert_true(mlkem->encapsulate(public, ciphertext, &sent));
	}
}

static void *generate(void *unused)
{
	mlkem->generate(public, private);
	return unused;
}

static void *encapsulate(void *unused)
{
	mlkem->encapsulate(public, ciphertext, &sent);
	return unused;
}

static void *decapsulate(void *unused)
{
	mlkem->decapsulate(private, ciphertext, &received);
	return unused;
}

/* The far end of what is written must be zeros, or libgcrypt has gone deeper than the wipe. */
static void assert_leaves_nothing(void *(*step)(void *), const void *secret)
{
	static const uint8_t zeros[16 * 1024];
	uint8_t *stack =
		mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	pthread_attr_t attributes;
	pthread_t thread;
	size_t untouched = 0;

	memset(stack, 0xa5, STACK_BYTES);
	pthread_attr_init(&attributes);
	pthread_attr_setstack(&attributes, stack, STACK_BYTES);
	assert_int_equal(pthread_create(&thread, &attributes, step, NULL), 0);
	pthread_join(thread, NULL);
	pthread_attr_destroy(&attributes);
	assert_null(memmem(stack, STACK_BYTES, secret, KEY_BYTES));
	while (stack[untouched] == 0xa5)
		untouched++;
	assert_non_null(memmem(stack + untouched, sizeof(zeros) + 4096, zeros, sizeof(zeros)));
	munmap(stack, STACK_BYTES);
}

static void no_secret_stays_on_the_stack(void **state)
{
	(void)state;
	assert_leaves_nothing(generate, private);
	assert_leaves_nothing(encapsulate, &sent);
	assert_leaves_nothing(decapsulate, &received);
}

static int start(void **state)
{
	(void)state;
	crypto_init();
	mlkem = mlkem_get();
	return !mlkem;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(decapsulation_matches_nists_vectors),
		cmocka_unit_test(both_ends_get_the_same_new_secret),
		cmocka_unit_test(a_public_key_with_a_coefficient_of_3329_is_refused),
		cmocka_unit_test(no_secret_stays_on_the_stack),
	};

	return cmocka_run_group_tests(tests, start, NULL);
}
