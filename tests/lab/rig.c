// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "crypto/x25519.h"
#include "lab/readers.h"
#include "lab/rig.h"
#include "lab/support.h"

static uint64_t side_seed(const struct rig *rig, int side)
{
	return (uint64_t)(side / 2) << 40 | (uint64_t)rig->settings.seed << 1 | side % 2;
}

static void party_random(void *owner, void *bytes, size_t size)
{
	struct party *party = owner;

	random_fill(&party->random, bytes, size);
	if (party->ephemeral)
		memset(bytes, party->ephemeral, size);
}

/*
 * ML-KEM cannot be seeded. So that a call can be repeated, these do all its work, and then give the
 * results of their first use.
 */
static const struct mlkem *mlkem;

static void generate_alike(uint8_t *public, uint8_t *private)
{
	static uint8_t first_public[MLKEM_PUBLIC_BYTES], first_private[MLKEM_PRIVATE_BYTES];
	static bool used;

	mlkem->generate(used ? public : first_public, used ? private : first_private);
	used = true;
	memcpy(public, first_public, sizeof(first_public));
	memcpy(private, first_private, sizeof(first_private));
}

static bool encapsulate_alike(const uint8_t *public, uint8_t *ciphertext, struct key *shared)
{
	static uint8_t first_ciphertext[MLKEM_CIPHERTEXT_BYTES];
	static struct key first_shared;
	static bool used;

	if (!mlkem->encapsulate(public, used ? ciphertext : first_ciphertext,
				used ? shared : &first_shared))
		return false;
	used = true;
	memcpy(ciphertext, first_ciphertext, sizeof(first_ciphertext));
	*shared = first_shared;
	return true;
}

static const struct mlkem *repeatable_mlkem(void)
{
	static struct mlkem alike = { generate_alike, encapsulate_alike, NULL };

	mlkem = mlkem_get();
	if (!mlkem)
		return NULL;
	alike.decapsulate = mlkem->decapsulate;
	return &alike;
}

static bool find_peer(void *owner, const struct key *key, char name[PEER_NAME_SIZE])
{
	const struct party *party = owner;

	if (!party->trusts || memcmp(&party->trusts->public, key, sizeof(*key)) != 0)
		return false;
	snprintf(name, PEER_NAME_SIZE, "friend");
	return true;
}

static void note_sent(struct party *party, const struct call_frame *frame)
{
	long number = party->tally.sent++;
	struct sent_frame *sent = &party->frames[number % RIG_FRAME_MEMORY];

	if (number && party->frames[(number - 1) % RIG_FRAME_MEMORY].mode != frame->mode)
		party->tally.switches++;
	*sent = (struct sent_frame){ .mode = frame->mode, .index = frame->index };
	memcpy(sent->payload, frame->payload, mode_get(frame->mode)->payload_bytes);
}

static void note_arrived(struct party *sender, unsigned int listener,
			 const struct call_frame *frame)
{
	struct tally *tally = &sender->tally;

	for (long n = tally->sent - 1; n >= MAX(tally->sent - RIG_FRAME_MEMORY, 0); n--) {
		struct sent_frame *sent = &sender->frames[n % RIG_FRAME_MEMORY];

		if (sent->arrived & listener || sent->mode != frame->mode ||
		    sent->index != frame->index ||
		    memcmp(sent->payload, frame->payload, mode_get(sent->mode)->payload_bytes) != 0)
			continue;
		sent->arrived |= listener;
		if (sent->arrived != listener)
			return;
		if (tally->arrived++)
			tally->skipped += n - sender->last_arrived - 1;
		sender->last_arrived = n;
		return;
	}
	tally->wrong++;
}

static struct party *peer_of(const struct party *party)
{
	struct party *all = party->rig->party;

	for (int i = 0; i < RIG_PARTIES; i++)
		if (!memcmp(&all[i].public, &party->status.peer_key, KEY_BYTES))
			return &all[i];
	return party->other;
}

static void observe(void *owner, const struct call_frame *frame)
{
	struct party *party = owner;

	if (frame->sent)
		note_sent(party, frame);
	else
		note_arrived(peer_of(party), 1U << (party - party->rig->party), frame);
}

static const struct sound *recorded_speech(int voice_rate)
{
	static struct sound recordings[2];
	struct sound *speech = &recordings[voice_rate != NARROW_RATE];

	if (!speech->count)
		*speech = voice_rate == NARROW_RATE ? sound_load(SOUND_SPEECH) : readers_load();
	return speech;
}

void party_renew(struct party *party)
{
	const int rate = party->rig->settings.rate;

	x25519_public(&party->public, party->config.identity);
	call_destroy(party->call);
	party->call = must(call_create(&party->config));
	call_set_line_rates(party->call, rate, rate);
	call_get_status(party->call, &party->status);
}

static void init_party(struct rig *rig, int side)
{
	const struct rig_settings *settings = &rig->settings;
	struct party *party = &rig->party[side];

	party->config = (struct call_config){
		.mode = settings->mode,
		.voice_rate = MIN(settings->rate, CALL_VOICE_RATE),
		.identity = &party->identity,
		.mlkem = settings->ml_kem ? repeatable_mlkem() : NULL,
		.echo_cancel = settings->clean_up,
		.denoise = settings->clean_up,
		.gain_control = settings->clean_up,
		.owner = party,
		.random = party_random,
		.find_peer = find_peer,
		.observe = observe,
	};
	party->rig = rig;
	party->other = &rig->party[!side];
	party->random = side_seed(rig, side);
	party_random(party, &party->identity, sizeof(party->identity));
	x25519_public(&party->public, &party->identity);
	party->speech = recorded_speech(party->config.voice_rate);
	party->voice_block = CALL_BLOCK(party->config.voice_rate);
	party->line_block = CALL_BLOCK(settings->rate);
	party->position = side * party->speech->count / 2;
}

void rig_init(struct rig *rig, const struct rig_settings *settings)
{
	int error = crypto_init();
	struct rig_settings *own = &rig->settings;

	if (error && error != -EPERM)
		errx(1, "libgcrypt did not start");
	memset(rig, 0, sizeof(*rig));
	*own = *settings;
	if (!own->rate)
		own->rate = NARROW_RATE;
	if (!own->back_delay_ms)
		own->back_delay_ms = own->delay_ms;
	if (!own->chain[0])
		own->chain[0] = "clean";
	if (!own->chain[1])
		own->chain[1] = own->chain[0];
	for (int side = 0; side < RIG_PARTIES; side++)
		init_party(rig, side);
	for (int side = 0; side < 2; side++) {
		party_renew(&rig->party[side]);
		rig_set_line(rig, side, own->chain[side]);
		rig->party[side].hears = rig->party[side].line_in;
	}
}

void rig_release(struct rig *rig)
{
	for (int side = 0; side < RIG_PARTIES; side++)
		call_destroy(rig->party[side].call);
	for (int side = 0; side < 2; side++) {
		line_destroy(rig->party[side].line);
		sound_free(&rig->party[side].playout);
	}
}

struct rig *rig_create(const struct rig_settings *settings)
{
	struct rig *rig = must(malloc(sizeof(*rig)));

	rig_init(rig, settings);
	return rig;
}

void rig_destroy(struct rig *rig)
{
	rig_release(rig);
	free(rig);
}

static char *with_delays(const char *chain, double before, double after)
{
	char *first = before ? format("delay:%f,%s", before, chain) : format("%s", chain);
	char *whole = after ? format("%s,delay:%f", first, after) : format("%s", first);

	free(first);
	return whole;
}

void rig_set_line(struct rig *rig, int side, const char *chain)
{
	struct party *party = &rig->party[side];
	uint64_t random = side_seed(rig, side);
	double delay = side ? rig->settings.back_delay_ms : rig->settings.delay_ms;
	double before = delay * random_uniform(&random);
	char *whole;

	/* A canceller or an echo is at the sender, and sidetone at the listener. */
	if (strstr(chain, "aec") || strstr(chain, "echo"))
		before = 0;
	else if (strstr(chain, "sidetone"))
		before = delay;
	whole = with_delays(chain, before, delay - before);
	if (party->line)
		line_destroy(party->line);
	party->line = line_create_at(whole, rig->settings.rate, (uint32_t)random_next(&random));
	free(whole);
	if (!party->line)
		exit(2);
	party->playout.count = 0;
	if (strstr(chain, "aec3"))
		sound_extend(&party->playout, MS_TO_SAMPLES(RIG_PLAYOUT_MS, rig->settings.rate));
}

void party_process(struct party *party)
{
	const struct sound *speech = party->speech;

	for (int i = 0; i < party->voice_block; i++)
		party->mic[i] = speech ? speech->samples[party->position++ % speech->count] : 0;
	call_process(party->call, party->mic, party->line_in, party->speaker, party->line_out);
	party->events |= call_take_events(party->call);
	call_get_status(party->call, &party->status);
}

static void play_out(struct party *party)
{
	sound_append(&party->playout, party->received, party->line_block);
	memcpy(party->line_in, party->playout.samples, party->line_block * sizeof(int16_t));
	sound_consume(&party->playout, party->line_block);
}

void rig_carry(struct rig *rig)
{
	for (struct party *party = rig->party; party < rig->party + 2; party++)
		line_hear(party->line, party->received, party->other->line_out, party->line_block);
	for (struct party *party = rig->party; party < rig->party + 2; party++) {
		int16_t *far_end = party->other->received;

		line_exchange(party->line, party->line_out, far_end, party->line_block);
		if (party->cut)
			memset(far_end, 0, sizeof(party->received));
		play_out(party->other);
	}
	rig->steps++;
}

void rig_step(struct rig *rig)
{
	for (struct party *party = rig->party; party < rig->party + RIG_PARTIES; party++) {
		const size_t size = party->line_block * sizeof(int16_t);

		if (party->hears)
			memmove(party->line_in, party->hears, size);
		else
			memset(party->line_in, 0, size);
	}
	for (int i = 0; i < RIG_PARTIES; i++)
		if (rig->party[i].call)
			party_process(&rig->party[i]);
	rig_carry(rig);
}

void rig_run(struct rig *rig, double seconds)
{
	for (long steps = lround(seconds / RIG_STEP_SECONDS); steps > 0; steps--)
		rig_step(rig);
}

double rig_time(const struct rig *rig)
{
	return (double)rig->steps * RIG_STEP_SECONDS;
}

void rig_start(struct rig *rig, double lag)
{
	call_set_running(rig->party[0].call, true);
	rig_run(rig, lag);
	call_set_running(rig->party[1].call, true);
}

bool rig_is_secure(const struct rig *rig)
{
	const struct call_status *a = &rig->party[0].status, *b = &rig->party[1].status;

	return a->state == CALL_SECURE && b->state == CALL_SECURE && !strcmp(a->sas, b->sas);
}

bool rig_is_post_quantum(const struct rig *rig)
{
	return rig->party[0].status.post_quantum == CALL_PQ_YES &&
	       rig->party[1].status.post_quantum == CALL_PQ_YES;
}

double rig_await_secure(struct rig *rig, double limit)
{
	double start = rig_time(rig);

	while (!rig_is_secure(rig)) {
		if (rig_time(rig) - start >= limit)
			return INFINITY;
		rig_step(rig);
	}
	return rig_time(rig) - start;
}
