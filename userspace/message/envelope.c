// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "crypto/noise.h"
#include "message/envelope.h"
#include "message/parity.h"

#define PROLOGUE_LABEL "dov 3 message"
#define CRC_LABEL "dov envelope"

_Static_assert(NOISE_MAX_MESSAGE_BYTES + KEY_BYTES <= ENVELOPE_NEEDED_SHARES * OPENING_SHARE_BYTES,
	       "an envelope fits its shares");
_Static_assert(MESSAGE_MAX_RECIPIENTS <= 16 && MESSAGE_ENVELOPE_FRAMES == 16,
	       "one byte numbers an envelope and a share");

static const struct parity_layout layout = {
	.frame_bytes = OPENING_SHARE_BYTES,
	.content_frames = ENVELOPE_NEEDED_SHARES,
	.frames = MESSAGE_ENVELOPE_FRAMES,
	.groups = 1,
};

static void start_noise(struct noise *noise, struct noise_setup setup,
			const struct opening *opening)
{
	uint8_t prologue[sizeof(PROLOGUE_LABEL) - 1 + sizeof(*opening)] = PROLOGUE_LABEL;

	memcpy(prologue + strlen(PROLOGUE_LABEL), opening, sizeof(*opening));
	setup.prologue = prologue;
	setup.prologue_size = sizeof(prologue);
	noise_start(noise, &setup);
}

int envelope_seal(struct envelope *envelope, const struct envelope_parties *parties,
		  const struct opening *opening, const struct key *message_key)
{
	struct key_pair *ephemeral = secret_alloc(sizeof(*ephemeral));
	struct noise *noise = noise_create();
	const struct noise_setup setup = { .initiator = true,
					   .identity = parties->sender,
					   .ephemeral = ephemeral,
					   .recipient = parties->recipient };
	int err = -ENOMEM;

	*envelope = (struct envelope){ 0 };
	if (ephemeral && noise) {
		ephemeral->private = *parties->ephemeral;
		x25519_public(&ephemeral->public, &ephemeral->private);
		start_noise(noise, setup, opening);
		err = noise_write(noise, message_key->bytes, KEY_BYTES, envelope->shares);
		parity_add(&layout, envelope->shares);
	}
	noise_destroy(noise);
	secret_free(ephemeral);
	return err;
}

void envelope_frame(const struct envelope *envelopes, unsigned int count, unsigned int number,
		    uint8_t frame[OPENING_FRAME_BYTES])
{
	const size_t which = number % count, share = number / count;

	frame[0] = which << 4 | share;
	memcpy(frame + 1, envelopes[which].shares + share * OPENING_SHARE_BYTES,
	       OPENING_SHARE_BYTES);
	opening_set_crc(frame, CRC_LABEL);
}

struct envelope_reader *envelope_reader_create(const struct key *identity)
{
	struct envelope_reader *reader = secret_alloc(sizeof(*reader));

	if (!reader || !identity)
		return reader;
	reader->identity.private = *identity;
	x25519_public(&reader->identity.public, identity);
	reader->noise = noise_create();
	if (reader->noise)
		return reader;
	secret_free(reader);
	return NULL;
}

void envelope_reader_destroy(struct envelope_reader *reader)
{
	if (reader)
		noise_destroy(reader->noise);
	secret_free(reader);
}

void envelope_reader_expect(struct envelope_reader *reader, const struct opening *opening,
			    unsigned int count)
{
	reader->opening = *opening;
	reader->count = count;
	reader->refused = 0;
	reader->opened = false;
	memset(reader->envelopes, 0, sizeof(reader->envelopes));
	memset(reader->present, 0, sizeof(reader->present));
}

/* It works on a copy: if a share was wrong, further ones may yet correct it. */
static void try_envelope(struct envelope_reader *reader, unsigned int which)
{
	const struct noise_setup setup = { .identity = &reader->identity,
					   .recipient = &reader->identity.public };
	struct envelope envelope = reader->envelopes[which];
	bool present[MESSAGE_ENVELOPE_FRAMES];

	memcpy(present, reader->present[which], sizeof(present));
	parity_repair(&layout, envelope.shares, present);
	if (memchr(present, false, ENVELOPE_NEEDED_SHARES))
		return;
	if (reader->noise) {
		start_noise(reader->noise, setup, &reader->opening);
		reader->opened = !noise_read(reader->noise, envelope.shares, KEY_BYTES,
					     reader->message_key.bytes);
		reader->sender = *noise_peer(reader->noise);
		noise_forget(reader->noise);
	}
	reader->refused |= (unsigned int)!reader->opened << which;
}

int envelope_reader_take(struct envelope_reader *reader, const uint8_t frame[OPENING_FRAME_BYTES])
{
	const size_t which = frame[0] >> 4, share = frame[0] & 0xf;

	if (which >= reader->count || !opening_has_crc(frame, CRC_LABEL))
		return -EBADMSG;
	if (!reader->opened && !reader->present[which][share]) {
		memcpy(reader->envelopes[which].shares + share * OPENING_SHARE_BYTES, frame + 1,
		       OPENING_SHARE_BYTES);
		reader->present[which][share] = true;
		try_envelope(reader, which);
	}
	return (int)(share * reader->count + which);
}
