// SPDX-License-Identifier: GPL-2.0-or-later
/* The search for marks and tags in a sound file. The decoders behind it are not ours. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/fuzz.h"
#include "media/container.h"

/* A frame of MPEG 2.5, layer III, at 8 kb/s and 8 kHz. */
#define MP3_HEADER "\xff\xe3\x18\xc0"
#define MP3_BYTES 72
#define ZEROS_8 "\0\0\0\0\0\0\0\0"

bool fuzz_one(struct input *input)
{
	static struct spool spool;
	const struct container *container;
	int64_t start, end = 0;
	ssize_t written;

	if (!input->size)
		return false;
	spool.fd = memfd_create("fuzz", 0);
	spool.size = (int64_t)input->size;
	spool.window_at = -1;
	written = write(spool.fd, input->bytes, input->size);
	assert(written == spool.size);
	/* Files follow in order and within the input, so that reading them comes to an end. */
	do {
		start = container_skip_tags(&spool, end);
		assert(start >= end);
		container = container_at(&spool, start);
		end = container ? container_next(&spool, start, container) : spool.size;
		assert(end == spool.size || (start < end && end < spool.size));
	} while (end < spool.size);
	if (container_has_other(&spool, 0, end, container))
		assert(container_has_other(&spool, 0, end, NULL));
	assert(!spool.err);
	spool_close(&spool);
	return container || start;
}

/* Once, and joined to itself. */
static void seed_twice(const void *bytes, size_t size)
{
	char twice[1024];

	memcpy(twice, bytes, size);
	memcpy(twice + size, bytes, size);
	fuzz_seed(twice, size);
	fuzz_seed(twice, 2 * size);
}

#define SEED(text) seed_twice(text, sizeof(text) - 1)

void fuzz_make_seeds(void)
{
	char mp3[10 + 4 * MP3_BYTES] = "ID3\4";
	static const char description[] = "Xing\0\0\0\1\0\0\0\3";

	for (size_t i = 0; i < 4; i++)
		memcpy(mp3 + 10 + i * MP3_BYTES, MP3_HEADER, sizeof(MP3_HEADER));
	seed_twice(mp3, sizeof(mp3));
	memcpy(mp3 + 10 + 13, description, sizeof(description));
	seed_twice(mp3, sizeof(mp3));
	SEED("RIFF\x22\0\0\0WAVEfmt \2\0\0\0\1\0data\4\0\0\0abcdLIST\0\0\0\0");
	SEED("RIFF\0\0\0\0WAVEfmt \2\0\0\0\x55\0data\xff\xff\xff\xff" MP3_HEADER);
	SEED("RIFX\0\0\0\0WAVEfmt \0\0\0\2\0\1data\xff\xff\xff\xffxy");
	SEED("wvpk\4\0\0\0\x10\4xy");
	SEED("OggS\0\2" ZEROS_8 ZEROS_8 "crc!\1\2abOggS\0\4" ZEROS_8 "\0\0\0\0\1\0\0\0crc!\0");
	SEED("\0\0\0\x0c"
	     "ftyp3gp4\0\0\0\1mdat\0\0\0\0\0\0\0\x12xy");
	SEED("caff\0\1\0\0data\0\0\0\0\0\0\0\2xy");
	SEED("FORM\0\0\0\4AIFF");
	SEED("RF64\xff\xff\xff\xffWAVEds64\x08\0\0\0\x14\0\0\0\0\0\0\0");
	SEED("RF64\xff\xff\xff\xffWAVEds64\x08\0\0\0" ZEROS_8
	     "fmt \2\0\0\0\1\0data\xff\xff\xff\xffxy");
	SEED(".snd\0\0\0\x18\xff\xff\xff\xff");
	SEED("fLaC\0\0\0\x22" ZEROS_8 "APETAGEX" ZEROS_8 ZEROS_8 ZEROS_8);
	SEED("#!AMR\n\x7c\x44speec");
	SEED("\x1a\x45\xdf\xa3\x9f\x42\x86");
}
