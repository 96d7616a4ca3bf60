// SPDX-License-Identifier: GPL-2.0-or-later
/* The modem's CPU time, locked and searching, beside FreeDV 700D's. */
#include <err.h>
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "bench/bench.h"
#include "lab/line.h"
#include "lab/message.h"
#include "lab/peers.h"
#include "lab/support.h"
#include "link/rx.h"

/* The short run holds the start of the program and the opening, and is taken off the long one. */
#define SHORT_SECONDS 5
#define LONG_SECONDS 305
#define SEARCH_SECONDS 100

/* In seconds of CPU. */
struct cost {
	double send, receive;
};

static void keep_least(struct cost *least, double send, double receive)
{
	least->send = fmin(least->send, send);
	least->receive = fmin(least->receive, receive);
}

static struct cost message_cost(enum mode_id mode, int seconds)
{
	size_t size = seconds * mode_get(mode)->speech_rate / 8;
	struct cost least = { INFINITY, INFINITY };
	const char *path = scratch("signal.wav");
	uint8_t *bytes = must(malloc(size));
	uint64_t random = 1;

	random_fill(&random, bytes, size);
	for (int run = 0; run < BENCH_RUNS; run++) {
		struct usage send = send_data(mode, bytes, size, path);
		struct usage receive = receive_data(path, bytes, &size);

		if (receive.status)
			errx(1, "a message did not cross a clean line");
		keep_least(&least, send.cpu_seconds, receive.cpu_seconds);
	}
	free(bytes);
	return least;
}

static struct cost freedv_cost(int seconds)
{
	struct cost least = { INFINITY, INFINITY };

	for (int run = 0; run < BENCH_RUNS; run++) {
		double start = cpu_seconds();
		struct sound signal = freedv_send(seconds);
		double sent = cpu_seconds();

		if (freedv_receive(&signal, seconds).lost)
			errx(1, "FreeDV lost a frame on a clean line");
		keep_least(&least, sent - start, cpu_seconds() - sent);
		sound_free(&signal);
	}
	return least;
}

/* In ms of CPU for each second of signal. */
static struct cost per_second(struct cost brief, struct cost lengthy)
{
	const double scale = 1000.0 / (LONG_SECONDS - SHORT_SECONDS);

	return (struct cost){ scale * (lengthy.send - brief.send),
			      scale * (lengthy.receive - brief.receive) };
}

/* In percent of FreeDV's time, or 0 for none. */
static int target_share(enum mode_id mode)
{
	if (mode_get(mode)->family == FAMILY_NARROW)
		return 33;
	return mode == MODE_9600 ? 100 : 0;
}

void bench_locked(const char *folder)
{
	struct cost peer = per_second(freedv_cost(SHORT_SECONDS), freedv_cost(LONG_SECONDS));
	struct table table;

	table_open(&table);
	fputs("| modem | send | receive | both | of FreeDV's | target |\n", table.file);
	table_rule(&table, 6);
	fprintf(table.file, "| FreeDV 700D | %.2f | %.2f | %.2f | | |\n", peer.send, peer.receive,
		peer.send + peer.receive);
	for (enum mode_id mode = 0; mode < MODE_COUNT; mode++) {
		struct cost cost = per_second(message_cost(mode, SHORT_SECONDS),
					      message_cost(mode, LONG_SECONDS));
		double share = 100 * (cost.send + cost.receive) / (peer.send + peer.receive);
		int target = target_share(mode);

		fprintf(table.file, "| `%s` | %.2f | %.2f | %.2f | %.0f %%", mode_get(mode)->name,
			cost.send, cost.receive, cost.send + cost.receive, share);
		if (target)
			fprintf(table.file, "%s | %d %% |\n", verdict(share <= target), target);
		else
			fputs(" | |\n", table.file);
	}
	table_close(&table, folder, BENCH_PAGE, "locked");
}

static enum link_verdict refuse(void *owner, const struct link_frame *frame)
{
	(void)owner;
	(void)frame;
	return LINK_WRONG;
}

static double link_search(const struct sound *sound, int rate, unsigned int modes)
{
	struct link_rx *rx = must(link_rx_create(refuse, NULL));
	double start = cpu_seconds();

	link_rx_set_rate(rx, rate);
	link_rx_listen(rx, modes);
	link_rx_listen_raised(rx, true);
	link_rx_push(rx, sound->samples, sound->count);
	link_rx_destroy(rx);
	return cpu_seconds() - start;
}

/* The same sound at two rates. */
struct recording {
	struct sound full, narrow;
};

static double full_search(const struct recording *recording)
{
	return link_search(&recording->full, LINE_MAX_RATE, MODES_NUMBERED);
}

static double narrow_search(const struct recording *recording)
{
	return link_search(&recording->narrow, NARROW_RATE, MODES_NUMBERED);
}

/* A call in a paper mode has its handshake in mode 700. */
static double paper_search(const struct recording *recording)
{
	return link_search(&recording->narrow, NARROW_RATE, MODE_BIT(MODE_700) | MODES_PAPER);
}

static double program_search(const struct recording *recording)
{
	uint8_t byte;
	size_t size = sizeof(byte);

	sound_save(&recording->full, LINE_MAX_RATE, scratch("signal.wav"));
	return receive_data(scratch("signal.wav"), &byte, &size).cpu_seconds;
}

static double freedv_search(const struct recording *recording)
{
	double start = cpu_seconds();

	freedv_receive(&recording->narrow, SEARCH_SECONDS);
	return cpu_seconds() - start;
}

static double search_cost(double (*search)(const struct recording *),
			  const struct recording *recording)
{
	double least = INFINITY;

	for (int run = 0; run < BENCH_RUNS; run++)
		least = fmin(least, search(recording));
	return 1000 * least / SEARCH_SECONDS;
}

/* Takes over @sound, which is at LINE_MAX_RATE. */
static void print_search(FILE *to, const char *name, struct sound sound)
{
	double (*const searches[])(const struct recording *) = { full_search, narrow_search,
								 paper_search, program_search };
	struct recording recording = { .full = sound_part(&sound, 0,
							  SEARCH_SECONDS * LINE_MAX_RATE) };
	double peer;

	recording.narrow = sound_convert(&recording.full, LINE_MAX_RATE, NARROW_RATE);
	peer = search_cost(freedv_search, &recording);
	fprintf(to, "| %s |", name);
	for (size_t i = 0; i < ARRAY_SIZE(searches); i++) {
		double cost = search_cost(searches[i], &recording);

		fprintf(to, " %.2f%s |", cost, verdict(cost <= peer));
	}
	fprintf(to, " %.2f |\n", peer);
	sound_free(&recording.narrow);
	sound_free(&sound);
}

void bench_search(const char *folder)
{
	struct sound silence = { 0 };
	struct table table;

	sound_extend(&silence, SEARCH_SECONDS * LINE_MAX_RATE);
	table_open(&table);
	fputs("| the line holds | all modes, 48 kHz | all modes, 8 kHz | a paper mode | `dov receive`, 48 kHz | FreeDV 700D (the target) |\n",
	      table.file);
	table_rule(&table, 6);
	print_search(table.file, "speech", sound_load_at(SOUND_SPEECH, LINE_MAX_RATE));
	print_search(table.file, "music", sound_load_at(SOUND_MUSIC, LINE_MAX_RATE));
	print_search(table.file, "noise", line_pass_at("noise:-25", LINE_MAX_RATE, 1, &silence));
	table_close(&table, folder, BENCH_PAGE, "search");
	sound_free(&silence);
}
