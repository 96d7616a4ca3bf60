/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A stand-in for the helper, and what else the selftests share. It needs only the C library. */
#ifndef DOV_SELFTESTS_HELPER_H
#define DOV_SELFTESTS_HELPER_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "dov_abi.h"

#define DEVICE "/dev/dov0"
#define NS_PER_MS 1000000LL
#define NS_PER_S 1000000000LL

/* For the steps that lead up to an assertion: if one fails, so does the test. */
#define REQUIRE(condition) ((condition) ? (void)0 : give_up(__FILE__, __LINE__, #condition))
_Noreturn void give_up(const char *file, int line, const char *condition);

/* The errno of a call that must fail, or 0. */
#define ERROR_OF(call) ((call) < 0 ? errno : 0)

int64_t now_ns(void);
void sleep_ms(int ms);

/* Whether a command of the shell, given as for printf(), succeeds. */
__attribute__((format(printf, 1, 2))) bool shell(const char *format, ...);

/* A file of the card's statistics folder. The text lasts until the next call. */
const char *statistic_text(const char *name);
long long statistic(const char *name);

/* The test signal: never zero, and different for each format. `index` counts samples. */
int16_t pattern(unsigned int rate, unsigned int channels, uint64_t index);

struct helper {
	int fd; /* non-blocking */
	struct dov_input input; /* the last one read */

	/* Playback, which is expected to be the pattern from each run's start */
	bool carry_on; /* expect it to go on from one run to the next instead, as over a pause */
	struct dov_block last; /* the last block with frames */
	uint64_t base; /* the pattern's frame at position 0 */
	uint64_t heard; /* frames */
	uint64_t missed; /* frames that `position` jumped over */
	uint64_t wrong; /* samples */

	/* Capture */
	uint32_t spoken_run;
	uint64_t spoken; /* the next position to write */
};

void helper_open(struct helper *helper);

/* Reads all that is waiting, and checks it against the pattern. */
void helper_listen(struct helper *helper);

/* Writes the pattern for these positions of the capture run last heard of. Returns 0 or errno. */
int helper_write(struct helper *helper, uint64_t position, unsigned int frames);

/* Listens, then writes the pattern on until this far ahead of the clock, if capture runs. */
void helper_serve(struct helper *helper, int ahead_ms);

/* The events, of those asked for, that poll() reports within the time. */
int helper_poll(const struct helper *helper, int events, int timeout_ms);

/* Where the ABI says that a stream stands at that time. */
int64_t position_at(const struct dov_stream *stream, int64_t ns);

#endif
