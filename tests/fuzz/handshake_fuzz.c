// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Two real handshakes, with the input as the line between them: for each frame, it says what
 * happens to it. An altered frame gets a good CRC again, as it would from a middleman.
 */
#include <string.h>

#include "call/handshake/handshake.h"
#include "call/handshake/hello.h"
#include "crypto/x25519.h"
#include "fuzz/fuzz.h"

#define MAX_FRAMES 400
#define FRAME_SAMPLES MS_TO_TICKS(160)

enum action {
	DELIVER,
	LOSE,
	REFLECT,
	ALTER,
	FORGE,
	FORGE_HELLO,
	REPLAY,
	RESTART,
	WAIT,
	SETTLE,
	ACTIONS
};

/* The input's first byte has these for one end, and above them how the other differs. */
enum option {
	HAS_KEY = 1,
	OTHER_KEY = 2,
	PAPER = 4,
	ML_KEM = 8,
};

struct end {
	struct handshake *hs;
	bool paper, ml_kem;
	struct retained retained;
	struct keeper keeper;
	struct key identity, public_key;
	struct hello hello; /* its latest, as overheard */
};

struct line {
	struct end ends[2];
	uint8_t sent[MAX_FRAMES][FRAGMENT_FRAME_BYTES];
	int frames;
	uint32_t random;
};

static void load(void *owner, const struct key *peer, struct retained *retained)
{
	(void)peer;
	*retained = ((struct end *)owner)->retained;
}

/* @secrets has two bits for each place. */
static void start_end(struct line *line, struct end *end, unsigned int options,
		      unsigned int secrets)
{
	const struct key shared_key = { { options & OTHER_KEY } };
	const struct handshake_config config = {
		.identity = &end->identity,
		.shared_key = options & HAS_KEY ? &shared_key : NULL,
		.paper = options & PAPER,
		.ml_kem = options & ML_KEM,
		.keeper = &end->keeper,
		.random = fuzz_random,
		.owner = &line->random,
	};

	fuzz_random(&line->random, &end->identity, sizeof(end->identity));
	x25519_public(&end->public_key, &end->identity);
	end->paper = config.paper;
	end->ml_kem = config.ml_kem && !config.paper;
	end->retained = (struct retained){ { { { secrets & 3 } }, { { secrets >> 2 & 3 } } } };
	end->keeper.store = (struct secret_store){ end, load, NULL };
	end->hs = handshake_create(&config);
	assert(end->hs);
	handshake_begin(end->hs);
}

static void deliver(struct end *to, const uint8_t *frame)
{
	handshake_classify(to->hs, frame);
	handshake_take(to->hs, frame);
}

/* Gives the first bytes of @frame the CRC of a hello, or else that of a fragment for @to. */
static void deliver_forged(struct end *to, const uint8_t *frame)
{
	static const uint8_t everyone[FRAGMENT_ADDRESS_BYTES] = "dov hello";
	struct fragment fragment = { .kind = frame[0] >> 4, .number = frame[0] & 0xf };
	uint8_t forged[FRAGMENT_FRAME_BYTES];

	memcpy(fragment.data, frame + 1, sizeof(fragment.data));
	fragment_pack(&fragment, fragment.kind == FRAGMENT_HELLO ? everyone : to->hello.commitment,
		      forged);
	deliver(to, forged);
}

/* A whole hello, which commits to a key of the input's choice: one of low order, for example. */
static void deliver_hello(struct end *to, struct input *input)
{
	uint8_t frame[FRAGMENT_FRAME_BYTES];
	struct key ephemeral = { { input_byte(input) } };
	struct hello hello;

	hello_make(&hello, input_byte(input), &ephemeral);
	for (int half = 0; half < HELLO_HALVES; half++) {
		hello_pack(&hello, half, hello_name(&to->hello), frame);
		deliver(to, frame);
	}
}

static void carry_frame(struct line *line, struct end *from, struct end *to, struct input *input)
{
	uint8_t *frame = line->sent[line->frames++];
	struct hello_half half;
	unsigned int at;

	if (handshake_next_frame(from->hs, frame) && hello_unpack(&half, frame))
		hello_join(&from->hello, &half);
	handshake_tick(from->hs, FRAME_SAMPLES);

	switch (input_byte(input) % ACTIONS) {
	case DELIVER:
		deliver(to, frame);
		break;
	case REFLECT:
		deliver(from, frame);
		deliver_forged(from, frame);
		break;
	case ALTER:
		at = input_byte(input) % FRAGMENT_FRAME_BYTES;
		frame[at] ^= input_byte(input);
		deliver_forged(to, frame);
		break;
	case FORGE:
		input_take(input, frame, 1 + FRAGMENT_DATA_BYTES);
		deliver_forged(to, frame);
		break;
	case FORGE_HELLO:
		deliver_hello(to, input);
		break;
	case REPLAY:
		deliver_forged(to, line->sent[input_byte(input) % line->frames]);
		break;
	case RESTART:
		handshake_forget(from->hs);
		handshake_begin(from->hs);
		break;
	case WAIT:
		handshake_tick(from->hs, input_byte(input) * NARROW_RATE);
		break;
	case SETTLE:
		if (handshake_result(from->hs))
			handshake_settle(from->hs);
		break;
	default:
		break;
	}
}

/* The line can neither strip nor change the offer. */
static void check_offer(const struct handshake_result *result, const struct end *ends)
{
	assert(!result || result->modes == (ends[0].paper ? 0 : MODES_NUMBERED));
	assert(!result || result->ml_kem == (ends[0].ml_kem && ends[1].ml_kem));
}

/* Nor can it keep two ends from a secret that they share, or give them one. */
static void check_secret(const struct handshake_result *result, const struct end *ends)
{
	bool common = false;

	for (int i = 0; i < RETAINED_SECRETS * RETAINED_SECRETS; i++)
		common |= retained_has(&ends[0].retained, i / 2) &&
			  !memcmp(&ends[0].retained.secrets[i / 2],
				  &ends[1].retained.secrets[i % 2], KEY_BYTES);
	assert((result->matched != RETAINED_NO_MATCH) == (common && result->ml_kem));
}

/*
 * The line holds no secret key, so an end that is done has found the other. Returns if both have.
 */
static bool check_results(const struct end *ends, bool compatible)
{
	const struct handshake_result *a = handshake_result(ends[0].hs);
	const struct handshake_result *b = handshake_result(ends[1].hs);

	assert(compatible || (!a && !b));
	assert(!a || !memcmp(&a->keys.peer, &ends[1].public_key, KEY_BYTES));
	assert(!b || !memcmp(&b->keys.peer, &ends[0].public_key, KEY_BYTES));
	check_offer(a, ends);
	check_offer(b, ends);
	if (!a || !b || memcmp(&a->keys.send, &b->keys.receive, KEY_BYTES) != 0)
		return false;
	assert(!memcmp(&a->keys.receive, &b->keys.send, KEY_BYTES));
	assert(memcmp(&a->keys.send, &b->keys.send, KEY_BYTES) != 0);
	check_secret(a, ends);
	check_secret(b, ends);
	assert(!strcmp(a->digits, b->digits));
	return true;
}

bool fuzz_one(struct input *input)
{
	unsigned int options = input_byte(input), differences = options >> 4;
	const unsigned int vital = HAS_KEY | PAPER | (options & HAS_KEY ? OTHER_KEY : 0);
	bool compatible = !(differences & vital), agreed = false;
	struct line line = { .random = input_byte(input) };
	const unsigned int secrets = line.random;

	start_end(&line, &line.ends[0], options, secrets);
	start_end(&line, &line.ends[1], options ^ differences, secrets >> 4);
	for (int turn = 0; input->size && line.frames < MAX_FRAMES; turn = !turn) {
		carry_frame(&line, &line.ends[turn], &line.ends[!turn], input);
		agreed = check_results(line.ends, compatible);
	}
	handshake_destroy(line.ends[0].hs);
	handshake_destroy(line.ends[1].hs);
	return agreed;
}

void fuzz_make_seeds(void)
{
	uint8_t script[300] = { 0, 0, LOSE, REFLECT };

	fuzz_seed(script, sizeof(script) / 3);
	script[0] = ML_KEM;
	script[1] = 0x26;
	fuzz_seed(script, sizeof(script) / 3);
	script[0] = PAPER;
	fuzz_seed(script, sizeof(script) / 3);
	script[0] = ML_KEM << 4;
	fuzz_seed(script, sizeof(script) / 3);

	/* With a shared key. Every frame is altered in nothing, which tests the forged CRCs. */
	memset(script, 0, sizeof(script));
	script[0] = HAS_KEY;
	for (size_t i = 2; i < sizeof(script); i += 3)
		script[i] = ALTER;
	fuzz_seed(script, sizeof(script));
	script[0] |= PAPER;
	fuzz_seed(script, sizeof(script));
}
