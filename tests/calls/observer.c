// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Linked into a copy of dov, for tests alone: it writes each frame of speech that the engine sends
 * or accepts to standard output, as "sent|received INDEX MODE PAYLOAD". The real dov cannot.
 */
#include <stdio.h>

#include "call/call.h"

struct call *__real_call_create(const struct call_config *config);
struct call *__wrap_call_create(const struct call_config *config);

static void print_frame(void *owner, const struct call_frame *frame)
{
	const struct mode *mode = mode_get(frame->mode);

	(void)owner;
	printf("%s %llu %s ", frame->sent ? "sent" : "received", (unsigned long long)frame->index,
	       mode->name);
	for (int i = 0; i < mode->payload_bytes; i++)
		printf("%02x", frame->payload[i]);
	putchar('\n');
	fflush(stdout);
}

struct call *__wrap_call_create(const struct call_config *config)
{
	struct call_config observed = *config;

	observed.observe = print_frame;
	return __real_call_create(&observed);
}
