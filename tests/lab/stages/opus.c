// SPDX-License-Identifier: GPL-2.0-or-later
/* Opus, as various programs set it up. */
#include <err.h>
#include <math.h>
#include <opus/opus.h>
#include <stdlib.h>

#include "base/util.h"
#include "lab/stages/stage.h"
#include "lab/support.h"

#define WIDE_FRAME (WIDE_RATE / 50)
#define MAX_PACKET 4000

struct settings {
	int rate;
	int frame;
	double kbps;
	double loss_percent;
	double fec_percent; /* the loss that the encoder is told to expect */
	bool audio; /* in place of the VoIP application */
	bool voice; /* in place of guessing what the signal is */
	bool constant;
	bool dtx;
	bool fec;
};

struct opus {
	struct settings settings;
	OpusEncoder *encoder;
	OpusDecoder *decoder;
};

static bool start(struct stage *stage, struct settings s)
{
	int application = s.audio ? OPUS_APPLICATION_AUDIO : OPUS_APPLICATION_VOIP;
	struct opus *opus;

	if (s.kbps < 4 || s.kbps > 510 || MIN(s.loss_percent, s.fec_percent) < 0 ||
	    MAX(s.loss_percent, s.fec_percent) > 100)
		return false;
	opus = must(malloc(sizeof(*opus)));
	opus->settings = s;
	opus->encoder = must(opus_encoder_create(s.rate, 1, application, NULL));
	opus->decoder = must(opus_decoder_create(s.rate, 1, NULL));
	opus_encoder_ctl(opus->encoder, OPUS_SET_BITRATE((int)lround(s.kbps * 1000)));
	opus_encoder_ctl(opus->encoder, OPUS_SET_SIGNAL(s.voice ? OPUS_SIGNAL_VOICE : OPUS_AUTO));
	opus_encoder_ctl(opus->encoder, OPUS_SET_VBR(!s.constant));
	opus_encoder_ctl(opus->encoder, OPUS_SET_DTX(s.dtx));
	opus_encoder_ctl(opus->encoder, OPUS_SET_INBAND_FEC(s.fec));
	opus_encoder_ctl(opus->encoder, OPUS_SET_PACKET_LOSS_PERC((int)s.fec_percent));
	stage->state = opus;
	return true;
}

static bool silk_open(struct stage *stage)
{
	return start(stage, (struct settings){ NARROW_RATE, MS_TO_TICKS(20), stage->arg[0],
					       .voice = true });
}

static bool voip_open(struct stage *stage)
{
	return start(stage, (struct settings){ WIDE_RATE, WIDE_FRAME, stage->arg[0],
					       .loss_percent = stage->arg[1] });
}

static bool dtx_open(struct stage *stage)
{
	return start(stage, (struct settings){ WIDE_RATE, WIDE_FRAME, stage->arg[0], .dtx = true });
}

static bool signal_open(struct stage *stage)
{
	return start(stage,
		     (struct settings){ WIDE_RATE, 3 * WIDE_FRAME, 32, .constant = true,
					.dtx = true, .fec = true, .fec_percent = stage->arg[0] });
}

static bool mumble_open(struct stage *stage)
{
	return start(stage, (struct settings){ WIDE_RATE, WIDE_FRAME, 40, .audio = true,
					       .constant = true });
}

static void run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct opus *opus = stage->state;
	int count = opus->settings.frame;
	uint8_t packet[MAX_PACKET];
	int size = opus_encode(opus->encoder, frame, count, packet, sizeof(packet));
	bool lost = 100 * random_uniform(&stage->random) < opus->settings.loss_percent;

	if (size < 0 || opus_decode(opus->decoder, lost ? NULL : packet, lost ? 0 : size,
				    sound_extend(out, count), count, 0) != count)
		errx(1, "Opus failed on a frame");
}

static void stop(struct stage *stage)
{
	struct opus *opus = stage->state;

	opus_encoder_destroy(opus->encoder);
	opus_decoder_destroy(opus->decoder);
	free(opus);
}

const struct stage_type stages_opus[] = {
	{ "silk:K", "Opus at 8 kHz and K kb/s, told that the signal is voice", NARROW_RATE,
	  MS_TO_TICKS(20), silk_open, run, .close = stop },
	{ "opus:K[:LOSS]", "Opus at 48 kHz for VoIP, 20 ms; LOSS % of packets concealed", WIDE_RATE,
	  WIDE_FRAME, voip_open, run, .close = stop },
	{ "opusdtx:K", "the same with DTX", WIDE_RATE, WIDE_FRAME, dtx_open, run, .close = stop },
	{ "signal[:FEC]",
	  "apm, then Opus at a constant 32 kb/s, 60 ms, DTX, FEC for that % of loss", WIDE_RATE,
	  3 * WIDE_FRAME, signal_open, run, .close = stop },
	{ "mumble", "Opus at a constant 40 kb/s for audio, 20 ms", WIDE_RATE, WIDE_FRAME,
	  mumble_open, run, .close = stop },
	{ 0 },
};
