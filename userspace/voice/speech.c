// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "voice/coder.h"
#include "voice/speech.h"

#define LEAST_OPUS_BIT_RATE 6000

struct speech {
	struct codec2 *codec2;
	struct opus *opus;
	bool decodes_opus; /* the last frame was Opus's */
};

struct speech *speech_create(int rate)
{
	struct speech *speech = calloc(1, sizeof(*speech));

	if (!speech)
		return NULL;
	speech->codec2 = coder_codec2_create(rate);
	speech->opus = coder_opus_create(rate);
	if (speech->codec2 && speech->opus)
		return speech;
	speech_destroy(speech);
	return NULL;
}

void speech_destroy(struct speech *speech)
{
	if (!speech)
		return;
	if (speech->codec2)
		coder_codec2_destroy(speech->codec2);
	if (speech->opus)
		coder_opus_destroy(speech->opus);
	free(speech);
}

void speech_forget(struct speech *speech)
{
	coder_codec2_forget(speech->codec2);
	coder_opus_forget(speech->opus);
	speech->decodes_opus = false;
}

void speech_set_thrifty(struct speech *speech, bool thrifty)
{
	coder_opus_set_thrifty(speech->opus, thrifty);
}

void speech_encode(struct speech *speech, int bit_rate, const int16_t *samples, size_t count,
		   uint8_t *bytes)
{
	if (bit_rate >= LEAST_OPUS_BIT_RATE) {
		coder_codec2_rest(speech->codec2, CODER_ENCODER);
		coder_opus_encode(speech->opus, bit_rate, samples, count, bytes);
	} else {
		coder_opus_rest(speech->opus, CODER_ENCODER);
		coder_codec2_encode(speech->codec2, bit_rate, samples, count, bytes);
	}
}

size_t speech_decode(struct speech *speech, int bit_rate, const uint8_t *bytes, int16_t *samples,
		     size_t count)
{
	speech->decodes_opus = bit_rate >= LEAST_OPUS_BIT_RATE;
	if (speech->decodes_opus) {
		coder_codec2_rest(speech->codec2, CODER_DECODER);
		return coder_opus_decode(speech->opus, bit_rate, bytes, samples, count);
	}
	coder_opus_rest(speech->opus, CODER_DECODER);
	return coder_codec2_decode(speech->codec2, bit_rate, bytes, samples, count);
}

bool speech_conceal(struct speech *speech, int16_t *samples, size_t count)
{
	if (speech->decodes_opus)
		coder_opus_conceal(speech->opus, samples, count);
	return speech->decodes_opus;
}

void speech_note_gap(struct speech *speech)
{
	if (!speech->decodes_opus)
		coder_codec2_note_gap(speech->codec2);
}
