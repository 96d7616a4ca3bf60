// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "crypto/secret.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	(void)argc;
	(void)argv;
	if (crypto_init() == -ENOTSUP)
		abort();
	if (getenv("DOV_FUZZ_SEEDS"))
		fuzz_make_seeds();
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	fuzz_one(&(struct input){ bytes, size });
	return 0;
}

void fuzz_seed(const void *bytes, size_t size)
{
	static int count;
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/seed-%d", getenv("DOV_FUZZ_SEEDS"), count++);
	file = fopen(path, "wb");
	if (!file || fwrite(bytes, 1, size, file) != size || fclose(file)) {
		perror(path);
		exit(1);
	}
	if (!fuzz_one(&(struct input){ bytes, size })) {
		fprintf(stderr, "%s was not accepted\n", path);
		exit(1);
	}
}

void input_take(struct input *input, void *bytes, size_t size)
{
	size_t taken = MIN(size, input->size);

	memset(bytes, 0, size);
	memcpy(bytes, input->bytes, taken);
	input->bytes += taken;
	input->size -= taken;
}

unsigned int input_byte(struct input *input)
{
	uint8_t byte;

	input_take(input, &byte, 1);
	return byte;
}

void fuzz_random(void *state, void *bytes, size_t size)
{
	uint32_t *number = state;

	for (size_t i = 0; i < size; i++) {
		*number = *number * 1664525 + 1013904223;
		((uint8_t *)bytes)[i] = *number >> 24;
	}
}
