// SPDX-License-Identifier: GPL-2.0-or-later
#include <codec2/freedv_api.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "lab/peers.h"
#include "lab/program.h"
#include "lab/support.h"

#define FREEDV_BYTES 14
#define FREEDV_SAMPLES MS_TO_TICKS(160)
/* Not counted: 4 s to lock, as dov has its opening, and the frames that it holds at the end. */
#define FREEDV_LEAD 25
#define FREEDV_TAIL 3

#define BLOCK_BYTES 12
/* A start bit, eight bits and a stop bit. */
#define BITS_PER_BYTE 10
/* At 8 kHz a bit would not be a whole number of samples. */
#define MINIMODEM_RATE 48000

static long freedv_frames(double seconds)
{
	return (long)(seconds * NARROW_RATE) / FREEDV_SAMPLES;
}

static void make_frame(uint32_t number, uint8_t *bytes)
{
	uint64_t random = number;

	random_fill(&random, bytes, FREEDV_BYTES);
	memcpy(bytes, &number, sizeof(number));
}

struct sound freedv_send(double seconds)
{
	struct freedv *modem = must(freedv_open(FREEDV_MODE_700D));
	struct sound signal = { 0 };
	uint8_t bytes[FREEDV_BYTES];

	for (long number = 0; number < FREEDV_LEAD + freedv_frames(seconds) + FREEDV_TAIL;
	     number++) {
		make_frame(number, bytes);
		freedv_rawdatatx(modem, sound_extend(&signal, FREEDV_SAMPLES), bytes);
	}
	freedv_close(modem);
	return signal;
}

struct loss freedv_receive(const struct sound *signal, double seconds)
{
	struct freedv *modem = must(freedv_open(FREEDV_MODE_700D));
	struct loss loss = { .sent = freedv_frames(seconds), .lost = freedv_frames(seconds) };
	uint32_t next = FREEDV_LEAD;

	for (size_t at = 0; at + freedv_nin(modem) <= signal->count;) {
		uint8_t bytes[FREEDV_BYTES], expected[FREEDV_BYTES];
		int16_t *samples = signal->samples + at;
		uint32_t number;

		at += freedv_nin(modem);
		if (!freedv_rawdatarx(modem, bytes, samples))
			continue;
		memcpy(&number, bytes, sizeof(number));
		make_frame(number, expected);
		if (number >= next && number < FREEDV_LEAD + loss.sent &&
		    !memcmp(bytes, expected, sizeof(bytes))) {
			next = number + 1;
			loss.lost--;
		}
	}
	freedv_close(modem);
	return loss;
}

struct loss trial_freedv(const struct trial *trial)
{
	struct sound sent = freedv_send(trial->seconds), received = trial_pass(trial, &sent);
	struct loss loss = freedv_receive(&received, trial->seconds);

	sound_free(&sent);
	sound_free(&received);
	return loss;
}

/* Its default of full scale would clip in most codecs, so it gets about the level of dov. */
static void run_minimodem(const char *direction, int baud, const char *in, const char *out)
{
	char *speed = format("%d", baud);
	const char *argv[] = {
		"minimodem",	       direction, "--volume", "0.15", "--file",
		scratch("signal.wav"), speed,	  NULL,
	};

	if (program_run(argv, in, out).status)
		errx(1, "minimodem failed");
	free(speed);
}

struct loss trial_minimodem(const struct trial *trial, int baud)
{
	struct loss loss = { .sent = (long)(trial->seconds * baud / BITS_PER_BYTE / BLOCK_BYTES) };
	size_t size = loss.sent * BLOCK_BYTES, length;
	uint8_t *sent = must(malloc(size)), *received = must(malloc(2 * size));
	uint64_t random = trial->seed;
	struct sound in, out;

	random_fill(&random, sent, size);
	file_write(scratch("sent"), sent, size);
	run_minimodem("--tx", baud, scratch("sent"), NULL);
	in = sound_load(scratch("signal.wav"));
	out = trial_pass(trial, &in);
	sound_free(&in);
	in = sound_convert(&out, NARROW_RATE, MINIMODEM_RATE);
	sound_save(&in, MINIMODEM_RATE, scratch("signal.wav"));
	run_minimodem("--rx", baud, NULL, scratch("received"));
	length = file_read(scratch("received"), received, 2 * size);
	for (size_t at = 0; at < size; at += BLOCK_BYTES)
		loss.lost += !memmem(received, length, sent + at, BLOCK_BYTES);
	sound_free(&in);
	sound_free(&out);
	free(sent);
	free(received);
	return loss;
}
