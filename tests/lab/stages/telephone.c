// SPDX-License-Identifier: GPL-2.0-or-later
/* The codecs of telephone networks, and Speex. */
#include <bcg729/decoder.h>
#include <bcg729/encoder.h>
#include <gsm.h>
#include <math.h>
#include <opencore-amrnb/interf_dec.h>
#include <opencore-amrnb/interf_enc.h>
#include <opencore-amrwb/dec_if.h>
#include <spandsp/telephony.h>

#include <spandsp/g722.h>
#include <speex/speex.h>
#include <stdlib.h>
#include <vo-amrwbenc/enc_if.h>

#include "base/util.h"
#include "lab/stages/stage.h"
#include "lab/support.h"

#define FRAME MS_TO_TICKS(20)
#define G729_FRAME MS_TO_TICKS(10)
#define G722_BITS_PER_SECOND 64000
#define MAX_PACKET 128

struct codec {
	void *encoder;
	void *decoder;
	int mode;
};

static bool keep(struct stage *stage, void *encoder, void *decoder, int mode)
{
	struct codec *codec = must(malloc(sizeof(*codec)));

	*codec = (struct codec){ must(encoder), must(decoder), mode };
	stage->state = codec;
	return true;
}

/* The place of the stage's bit rate in @rates, which ends with 0; or -1. */
static int find_rate(const struct stage *stage, const int *rates)
{
	for (int i = 0; rates[i]; i++)
		if (rates[i] == lround(stage->arg[0] * 1000))
			return i;
	return -1;
}

static bool open_narrow_amr(struct stage *stage, bool dtx)
{
	static const int rates[] = { 4750, 5150, 5900, 6700, 7400, 7950, 10200, 12200, 0 };
	int mode = find_rate(stage, rates);

	return mode >= 0 &&
	       keep(stage, Encoder_Interface_init(dtx), Decoder_Interface_init(), mode);
}

static bool amr_open(struct stage *stage)
{
	return open_narrow_amr(stage, false);
}

static bool amrdtx_open(struct stage *stage)
{
	return open_narrow_amr(stage, true);
}

static void amr_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct codec *codec = stage->state;
	uint8_t packet[MAX_PACKET] = { 0 };

	Encoder_Interface_Encode(codec->encoder, (enum Mode)codec->mode, frame, packet, 0);
	Decoder_Interface_Decode(codec->decoder, packet, sound_extend(out, FRAME), 0);
}

static void amr_close(struct stage *stage)
{
	struct codec *codec = stage->state;

	Encoder_Interface_exit(codec->encoder);
	Decoder_Interface_exit(codec->decoder);
	free(codec);
}

static bool amrwb_open(struct stage *stage)
{
	static const int rates[] = {
		6600, 8850, 12650, 14250, 15850, 18250, 19850, 23050, 23850, 0
	};
	int mode = find_rate(stage, rates);

	return mode >= 0 && keep(stage, E_IF_init(), D_IF_init(), mode);
}

static void amrwb_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct codec *codec = stage->state;
	uint8_t packet[MAX_PACKET] = { 0 };

	E_IF_encode(codec->encoder, codec->mode, frame, packet, 0);
	D_IF_decode(codec->decoder, packet, sound_extend(out, 2 * FRAME), 0);
}

static void amrwb_close(struct stage *stage)
{
	struct codec *codec = stage->state;

	E_IF_exit(codec->encoder);
	D_IF_exit(codec->decoder);
	free(codec);
}

static bool full_rate_open(struct stage *stage)
{
	return keep(stage, gsm_create(), gsm_create(), 0);
}

static void full_rate_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct codec *codec = stage->state;
	gsm_frame packet;

	gsm_encode(codec->encoder, frame, packet);
	gsm_decode(codec->decoder, packet, sound_extend(out, FRAME));
}

static void full_rate_close(struct stage *stage)
{
	struct codec *codec = stage->state;

	gsm_destroy(codec->encoder);
	gsm_destroy(codec->decoder);
	free(codec);
}

static bool g729_open(struct stage *stage)
{
	return keep(stage, initBcg729EncoderChannel(0), initBcg729DecoderChannel(), 0);
}

static void g729_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct codec *codec = stage->state;
	uint8_t packet[MAX_PACKET], size;

	bcg729Encoder(codec->encoder, frame, packet, &size);
	bcg729Decoder(codec->decoder, packet, size, 0, 0, 0, sound_extend(out, G729_FRAME));
}

static void g729_close(struct stage *stage)
{
	struct codec *codec = stage->state;

	closeBcg729EncoderChannel(codec->encoder);
	closeBcg729DecoderChannel(codec->decoder);
	free(codec);
}

/* The mu-law keeps five leading bits of the biased magnitude, and gives the middle of that step. */
static void g711_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	const int bias = 132;
	int biased = MIN(abs(*frame) + bias, INT16_MAX);
	int step = 1 << (27 - __builtin_clz(biased));
	int magnitude = biased / step * step + step / 2 - bias;

	(void)stage;
	*sound_extend(out, 1) = *frame < 0 ? -magnitude : magnitude;
}

static bool g722_open(struct stage *stage)
{
	return keep(stage, g722_encode_init(NULL, G722_BITS_PER_SECOND, 0),
		    g722_decode_init(NULL, G722_BITS_PER_SECOND, 0), 0);
}

static void g722_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct codec *codec = stage->state;
	uint8_t packet[FRAME];
	int size = g722_encode(codec->encoder, packet, frame, 2 * FRAME);

	g722_decode(codec->decoder, sound_extend(out, 2 * FRAME), packet, size);
}

static void g722_close(struct stage *stage)
{
	struct codec *codec = stage->state;

	g722_encode_free(codec->encoder);
	g722_decode_free(codec->decoder);
	free(codec);
}

static bool speex_open(struct stage *stage)
{
	static const int rates[] = { 2150, 3950, 5950, 8000, 11000, 15000, 18200, 24600, 0 };
	int mode = find_rate(stage, rates), rate;
	void *encoder;

	if (mode < 0)
		return false;
	rate = rates[mode];
	encoder = must(speex_encoder_init(&speex_nb_mode));
	speex_encoder_ctl(encoder, SPEEX_SET_BITRATE, &rate);
	return keep(stage, encoder, speex_decoder_init(&speex_nb_mode), mode);
}

static void speex_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct codec *codec = stage->state;
	char packet[MAX_PACKET];
	SpeexBits bits;

	speex_bits_init_buffer(&bits, packet, sizeof(packet));
	speex_encode_int(codec->encoder, frame, &bits);
	speex_bits_rewind(&bits);
	speex_decode_int(codec->decoder, &bits, sound_extend(out, FRAME));
}

static void speex_close(struct stage *stage)
{
	struct codec *codec = stage->state;

	speex_encoder_destroy(codec->encoder);
	speex_decoder_destroy(codec->decoder);
	free(codec);
}

const struct stage_type stages_telephone[] = {
	{ "amr:K", "AMR at 4.75, 5.15, 5.9, 6.7, 7.4, 7.95, 10.2 or 12.2 kb/s", NARROW_RATE, FRAME,
	  amr_open, amr_run, .close = amr_close },
	{ "amrdtx:K", "AMR with its voice detector and DTX, as cellular networks run it",
	  NARROW_RATE, FRAME, amrdtx_open, amr_run, .close = amr_close },
	{ "amrwb:K", "AMR-WB at one of its rates: 6.6, 8.85, 12.65, ... 23.85 kb/s",
	  2 * NARROW_RATE, 2 * FRAME, amrwb_open, amrwb_run, .close = amrwb_close },
	{ "gsm", "GSM full rate", NARROW_RATE, FRAME, full_rate_open, full_rate_run,
	  .close = full_rate_close },
	{ "g729", "G.729 Annex A", NARROW_RATE, G729_FRAME, g729_open, g729_run,
	  .close = g729_close },
	{ "g711", "G.711 mu-law", NARROW_RATE, 1, .run = g711_run },
	{ "g722", "G.722 at 64 kb/s", 2 * NARROW_RATE, 2 * FRAME, g722_open, g722_run,
	  .close = g722_close },
	{ "speex:K", "Speex at 2.15, 3.95, 5.95, 8, 11, 15, 18.2 or 24.6 kb/s", NARROW_RATE, FRAME,
	  speex_open, speex_run, .close = speex_close },
	{ 0 },
};
