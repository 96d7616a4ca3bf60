// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "crypto/x25519.h"
#include "unit/ends.h"
#include "unit/recording.h"
#include "unit/unit.h"

#define SPEECH_SAMPLES (2 * NARROW_RATE)
/* Codec2 makes 20 dB or so of silence, and the recording has over 50. */
#define SPEECH_DB 40

struct end ends[ENDS];

static int16_t *speech;
static int position;

static void draw(void *owner, void *bytes, size_t size)
{
	const struct end *end = owner;

	unit_fill(bytes, size);
	if (end->ephemeral)
		memset(bytes, end->ephemeral, size);
}

static bool find_peer(void *owner, const struct key *key, char name[PEER_NAME_SIZE])
{
	const struct end *end = owner;

	if (!end->trusts || memcmp(key, &end->trusts->public, sizeof(*key)) != 0)
		return false;
	snprintf(name, PEER_NAME_SIZE, "friend");
	return true;
}

static void observe(void *owner, const struct call_frame *frame)
{
	size_t size = mode_get(frame->mode)->payload_bytes;
	struct end *end = owner, *peer = ends;

	if (frame->sent) {
		memcpy(end->sent[frame->index % END_FRAME_MEMORY], frame->payload, size);
		end->frames_sent++;
		return;
	}
	while (memcmp(&peer->public, &end->status.peer_key, KEY_BYTES) != 0)
		assert_true(++peer < ends + ENDS);
	assert_memory_equal(frame->payload, peer->sent[frame->index % END_FRAME_MEMORY], size);
	end->frames_received++;
}

int ends_setup(void **state)
{
	(void)state;
	crypto_init();
	speech = recording_load("short", SPEECH_SAMPLES);
	position = 0;
	for (struct end *end = ends; end < ends + ENDS; end++) {
		*end = (struct end){ .talking = true };
		end->config = (struct call_config){
			.mode = MODE_3200,
			.identity = &end->identity,
			.owner = end,
			.random = draw,
			.find_peer = find_peer,
			.observe = observe,
		};
		memset(&end->identity, 2 * (int)(end - ends) + 1, KEY_BYTES);
		x25519_public(&end->public, &end->identity);
	}
	ends_connect(&ends[0], &ends[1]);
	return 0;
}

int ends_teardown(void **state)
{
	(void)state;
	for (int i = 0; i < ENDS; i++)
		call_destroy(ends[i].call);
	free(speech);
	return 0;
}

void end_start(struct end *end)
{
	call_destroy(end->call);
	end->call = call_create(&end->config);
	assert_non_null(end->call);
	call_set_running(end->call, true);
	call_get_status(end->call, &end->status);
}

void ends_connect(struct end *a, struct end *b)
{
	a->hears = b->line_out;
	b->hears = a->line_out;
}

static double energy(const int16_t *block)
{
	double sum = 0;

	for (int i = 0; i < CALL_BLOCK_TICKS; i++)
		sum += block[i] * block[i];
	return sum;
}

static void step(void)
{
	static const int16_t silence[CALL_BLOCK_TICKS];
	int16_t line_in[ENDS][CALL_BLOCK_TICKS];

	for (int i = 0; i < ENDS; i++)
		memcpy(line_in[i], ends[i].hears ? ends[i].hears : silence, sizeof(silence));
	for (int i = 0; i < ENDS; i++) {
		struct end *end = &ends[i];

		if (!end->call)
			continue;
		memcpy(end->mic, end->talking ? speech + position : silence, sizeof(silence));
		call_process(end->call, end->mic, line_in[i], end->speaker, end->line_out);
		end->events |= call_take_events(end->call);
		call_get_status(end->call, &end->status);
	}
	position = (position + CALL_BLOCK_TICKS) % SPEECH_SAMPLES;
}

void ends_run(int ms)
{
	double speaker[ENDS] = { 0 }, line[ENDS] = { 0 };
	int samples = MS_TO_TICKS(ms);

	for (int done = 0; done < ms; done += END_BLOCK_MS) {
		step();
		for (int i = 0; i < ENDS; i++) {
			speaker[i] += energy(ends[i].speaker);
			line[i] += energy(ends[i].line_out);
		}
	}
	for (int i = 0; i < ENDS; i++) {
		ends[i].speaker_db = 10 * log10(1 + speaker[i] / samples);
		ends[i].line_db = 10 * log10(1 + line[i] / samples);
	}
}

int ends_await(const struct end *end, enum call_state state, int limit_ms)
{
	int ms = 0;

	do {
		assert_in_range(ms, 0, limit_ms - 1);
		step();
		ms += END_BLOCK_MS;
	} while (end->status.state != state);
	return ms;
}

void ends_await_secure(const struct end *a, const struct end *b)
{
	for (int ms = 0; !a->status.sas[0] || strcmp(a->status.sas, b->status.sas) != 0;
	     ms += END_BLOCK_MS) {
		assert_in_range(ms, 0, 7000);
		step();
	}
	ends_run(1500);
	assert_int_equal(a->status.state, CALL_SECURE);
	assert_int_equal(b->status.state, CALL_SECURE);
}

void ends_call(void)
{
	end_start(&ends[0]);
	end_start(&ends[1]);
	ends_await_secure(&ends[0], &ends[1]);
}

bool end_hears_speech(const struct end *listener)
{
	ends_run(400);
	ends_run(1000);
	assert_int_equal(listener->status.state, CALL_SECURE);
	return listener->speaker_db > SPEECH_DB;
}
