// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * wire SECONDS LINE A B SAID HEARD [RATE]: joins two `dov pipe`s for a while, through the FIFOs
 * A.in, A.out, B.in and B.out. Each must have one answer waiting, and is left so. A's microphone
 * hears the raw file SAID, and B's speaker is saved as HEARD.
 *
 * LINE is what befalls the signal towards B: clean, cut, clipped, gated, echoed (from B), spoken
 * (SAID takes its place, bare), or stalled (it is held back: time stands still for A).
 */
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"
#include "link/mode.h"

#define CHUNKS_PER_SECOND 50
/* 20 ms at 48 kHz: 3840 bytes, which a pipe moves in one piece. */
#define MAX_CHUNK 960

struct pair {
	int16_t voice, line;
};

static int open_file(const char *name, const char *suffix, int flags)
{
	char path[256];
	int fd;

	snprintf(path, sizeof(path), "%s%s", name, suffix);
	fd = open(path, flags, 0600);
	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static void whole(ssize_t moved, size_t size)
{
	if (moved != (ssize_t)size)
		errx(1, "an end has stopped");
}

static int16_t carry(const char *line, int chunk, int16_t from_a, int16_t from_b, int16_t said)
{
	bool second_half = chunk % CHUNKS_PER_SECOND >= CHUNKS_PER_SECOND / 2;

	if (!strcmp(line, "cut") || !strcmp(line, "stalled") ||
	    (!strcmp(line, "gated") && second_half))
		return 0;
	if (!strcmp(line, "clipped"))
		return saturate16(12 * from_a);
	if (!strcmp(line, "echoed"))
		return from_b;
	if (!strcmp(line, "spoken"))
		return said;
	return from_a;
}

int main(int argc, char **argv)
{
	int in[2], out[2], said, heard, chunks, count;
	size_t mono, stereo;
	bool a_runs;

	if (argc != 7 && argc != 8)
		errx(2, "SECONDS LINE A B SAID HEARD [RATE]");
	count = (argc == 8 ? (int)strtol(argv[7], NULL, 10) : NARROW_RATE) / CHUNKS_PER_SECOND;
	if (count < 1 || count > MAX_CHUNK)
		errx(2, "no such rate");
	mono = count * sizeof(int16_t);
	stereo = count * sizeof(struct pair);
	chunks = (int)strtol(argv[1], NULL, 10) * CHUNKS_PER_SECOND;
	a_runs = strcmp(argv[2], "stalled") != 0;
	for (int end = 0; end < 2; end++) {
		in[end] = open_file(argv[3 + end], ".in", O_WRONLY);
		out[end] = open_file(argv[3 + end], ".out", O_RDONLY);
	}
	said = open_file(argv[5], "", O_RDONLY);
	heard = open_file(argv[6], "", O_WRONLY | O_CREAT | O_TRUNC);

	for (int chunk = 0; chunk < chunks; chunk++) {
		int16_t mic[MAX_CHUNK] = { 0 }, speaker[MAX_CHUNK];
		struct pair a[MAX_CHUNK] = { 0 }, b[MAX_CHUNK];

		if (a_runs)
			whole(read(out[0], a, stereo), stereo);
		whole(read(out[1], b, stereo), stereo);
		if (read(said, mic, mono) < 0)
			err(1, "%s", argv[5]);
		for (int i = 0; i < count; i++) {
			int16_t to_b = carry(argv[2], chunk, a[i].line, b[i].line, mic[i]);

			speaker[i] = b[i].voice;
			a[i] = (struct pair){ mic[i], b[i].line };
			b[i] = (struct pair){ 0, to_b };
		}
		whole(write(heard, speaker, mono), mono);
		if (a_runs)
			whole(write(in[0], a, stereo), stereo);
		whole(write(in[1], b, stereo), stereo);
	}
	return 0;
}
