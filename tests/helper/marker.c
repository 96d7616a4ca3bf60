// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A tone that stands for speech, so that a test can tell how much of it a recording holds. All
 * sound is raw, 16 bits at 16 kHz, on standard output or input.
 *
 * marker play HZ RIGHT: writes it for ever in stereo; the right channel is RIGHT times the left.
 * marker find HZ: prints for how many milliseconds a mono recording holds it.
 */
#include <err.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RATE 16000
#define BLOCK_MS 10
#define BLOCK (RATE * BLOCK_MS / 1000)
#define AMPLITUDE 8000
/* 18 dB below it, and above what a splice in another such tone spreads this far. */
#define FAINTEST 1000

static int16_t cosine[BLOCK], sine[BLOCK];

static void play(int right)
{
	int16_t frames[BLOCK][2];

	for (int i = 0; i < BLOCK; i++) {
		frames[i][0] = sine[i];
		frames[i][1] = (int16_t)(right * sine[i]);
	}
	while (fwrite(frames, sizeof(frames), 1, stdout))
		;
}

static int find(void)
{
	int16_t block[BLOCK];
	int ms = 0;

	while (fread(block, sizeof(block), 1, stdin)) {
		int64_t re = 0, im = 0;

		for (int i = 0; i < BLOCK; i++) {
			re += (int64_t)block[i] * cosine[i];
			im += (int64_t)block[i] * sine[i];
		}
		if (2 * hypot((double)re, (double)im) / (int)BLOCK / AMPLITUDE > FAINTEST)
			ms += BLOCK_MS;
	}
	return ms;
}

int main(int argc, char **argv)
{
	const long hz = argc > 2 ? strtol(argv[2], NULL, 10) : 0;

	if (hz <= 0 || hz % (RATE / BLOCK))
		errx(2, "play HZ RIGHT, or find HZ; a block must hold whole periods");
	for (int i = 0; i < BLOCK; i++) {
		cosine[i] = (int16_t)(AMPLITUDE * cos(2 * M_PI * (double)hz * i / RATE));
		sine[i] = (int16_t)(AMPLITUDE * sin(2 * M_PI * (double)hz * i / RATE));
	}
	if (argc == 4 && !strcmp(argv[1], "play"))
		play((int)strtol(argv[3], NULL, 10));
	else
		printf("%d\n", find());
	return 0;
}
