// SPDX-License-Identifier: GPL-2.0-or-later
/* A call over the Internet, by way of filters/network: WebRTC's encoder and its jitter buffer. */
#include <stdlib.h>
#include <string.h>

#include "lab/filters/network.h"
#include "lab/program.h"
#include "lab/stages/stage.h"
#include "lab/support.h"

#define USUAL_PACKET_MS 20
#define ARGUMENTS ":K[:LOSS][:JITTER][:BURST][:STALL][:PACKET][:DTX]"

enum {
	KBPS,
	LOSS,
	JITTER,
	BURST,
	STALL,
	PACKET,
	DTX
};

struct network {
	struct child *child;
	bool clean_up;
};

static double packet_ms(const double *arg)
{
	return arg[PACKET] ? arg[PACKET] : USUAL_PACKET_MS;
}

static bool in_range(const double *arg)
{
	double packet = packet_ms(arg);

	return arg[KBPS] >= 6 && arg[KBPS] <= 510 && arg[LOSS] >= 0 && arg[LOSS] <= 50 &&
	       arg[JITTER] >= 0 && (!arg[BURST] || arg[BURST] >= 1) && arg[STALL] >= 0 &&
	       (packet == 10 || packet == 20 || packet == 40 || packet == 60) &&
	       (arg[DTX] == 0 || arg[DTX] == 1);
}

static bool may_change(const struct stage *stage, const double *arg)
{
	return in_range(arg) && packet_ms(arg) == packet_ms(stage->arg) &&
	       arg[DTX] == stage->arg[DTX];
}

static bool start(struct stage *stage, bool clean_up)
{
	struct network *network;
	char *path;

	if (!in_range(stage->arg))
		return false;
	path = program_built("filters/network");
	network = must(malloc(sizeof(*network)));
	*network = (struct network){ child_start((const char *[]){ path, NULL }), clean_up };
	stage->state = network;
	free(path);
	return true;
}

static bool webrtc_open(struct stage *stage)
{
	return start(stage, false);
}

static bool browser_open(struct stage *stage)
{
	return start(stage, true);
}

static void run(struct stage *stage, int16_t *samples, struct sound *out)
{
	const struct network *network = stage->state;
	const double *arg = stage->arg;
	struct network_frame frame = { .settings = {
					       .kbps = arg[KBPS],
					       .loss = arg[LOSS] / 100,
					       .burst = MAX(arg[BURST], 1),
					       .jitter_ms = arg[JITTER],
					       .stall_seconds = arg[STALL],
					       .packet_ms = (int)packet_ms(arg),
					       .dtx = arg[DTX],
					       .clean_up = network->clean_up,
					       .seed = stage->random,
				       } };

	memcpy(frame.samples, samples, sizeof(frame.samples));
	child_write(network->child, &frame, sizeof(frame));
	child_read(network->child, sound_extend(out, WEBRTC_FRAME), sizeof(frame.samples));
}

static void stop(struct stage *stage)
{
	struct network *network = stage->state;

	child_stop(network->child);
	free(network);
}

const struct stage_type stages_network[] = {
	{ "webrtc" ARGUMENTS,
	  "WebRTC's Opus and jitter buffer; LOSS % in bursts of BURST packets, JITTER in ms, a "
	  "stall every STALL s, PACKET in ms, DTX 0 or 1",
	  WEBRTC_RATE, WEBRTC_FRAME, webrtc_open, run, .close = stop, .may_change = may_change },
	{ "browser" ARGUMENTS, "the same behind a browser's noise suppression and gain control",
	  WEBRTC_RATE, WEBRTC_FRAME, browser_open, run, .close = stop, .may_change = may_change },
	{ 0 },
};
