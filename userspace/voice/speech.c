// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "voice/coder.h"
#include "voice/speech.h"

/* By rising bit rate. */
static const struct coder_ops *const kinds[] = { &coder_codec2, &coder_opus };

struct speech {
	void *coders[ARRAY_SIZE(kinds)];
	size_t decoding; /* the kind that had the last frame */
};

struct speech *speech_create(int rate)
{
	struct speech *speech = calloc(1, sizeof(*speech));

	if (!speech)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		speech->coders[i] = kinds[i]->create(rate);
		if (!speech->coders[i]) {
			speech_destroy(speech);
			return NULL;
		}
	}
	return speech;
}

void speech_destroy(struct speech *speech)
{
	if (!speech)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(kinds) && speech->coders[i]; i++)
		kinds[i]->destroy(speech->coders[i]);
	free(speech);
}

void speech_forget(struct speech *speech)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		kinds[i]->forget(speech->coders[i]);
	speech->decoding = 0;
}

void speech_set_thrifty(struct speech *speech, bool thrifty)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (kinds[i]->set_thrifty)
			kinds[i]->set_thrifty(speech->coders[i], thrifty);
}

/* Returns the kind for @bit_rate, and rests the others. */
static size_t choose(struct speech *speech, enum coder_side side, int bit_rate)
{
	size_t chosen = ARRAY_SIZE(kinds) - 1;

	while (chosen && bit_rate < kinds[chosen]->least_bit_rate)
		chosen--;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (i != chosen)
			kinds[i]->rest(speech->coders[i], side);
	return chosen;
}

void speech_encode(struct speech *speech, int bit_rate, const int16_t *samples, size_t count,
		   uint8_t *bytes)
{
	size_t i = choose(speech, CODER_ENCODER, bit_rate);

	kinds[i]->encode(speech->coders[i], bit_rate, samples, count, bytes);
}

size_t speech_decode(struct speech *speech, int bit_rate, const uint8_t *bytes, int16_t *samples,
		     size_t count)
{
	size_t i = choose(speech, CODER_DECODER, bit_rate);

	speech->decoding = i;
	return kinds[i]->decode(speech->coders[i], bit_rate, bytes, samples, count);
}

bool speech_conceal(struct speech *speech, int16_t *samples, size_t count)
{
	size_t i = speech->decoding;

	if (!kinds[i]->conceal)
		return false;
	kinds[i]->conceal(speech->coders[i], samples, count);
	return true;
}

void speech_note_gap(struct speech *speech)
{
	size_t i = speech->decoding;

	if (kinds[i]->note_gap)
		kinds[i]->note_gap(speech->coders[i]);
}
