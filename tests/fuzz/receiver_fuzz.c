// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver's samples. Random ones would never get past its search, so the input is a script
 * that mixes raw samples with real frames, and damages those as a line or an enemy might.
 */
#include <string.h>

#include "fuzz/fuzz.h"
#include "link/rx.h"
#include "link/tx.h"

#define MAX_TICKS MS_TO_TICKS(4000)
#define UNIT_GAIN 16

static const int rates[] = { NARROW_RATE, LINE_MID_RATE, LINE_MAX_RATE };

/* Each is followed by one byte, its argument. LISTEN has two. */
enum action {
	FRAMES,
	RAW_SAMPLES,
	REPEAT,
	CUT,
	SET_GAIN,
	SET_NOISE,
	SET_ECHO,
	SET_DRIFT,
	SET_VERDICT,
	SET_RATE,
	SET_RAISED,
	LISTEN,
	ACTIONS
};

struct line {
	struct link_tx *tx;
	struct link_rx *rx;
	uint8_t frame[MODE_MAX_FRAME_BYTES]; /* every frame that is sent */
	int16_t samples[MODE_MAX_FRAME_SAMPLES]; /* the latest */
	int rate, gain, noise, echo, drift, cut;
	unsigned int verdict; /* on a wrong guess: an enemy can make a CRC hold */
	uint32_t random;
	uint64_t pushed, next_start; /* in ticks */
	int received;
};

static enum link_verdict offer(void *owner, const struct link_frame *frame)
{
	struct line *line = owner;
	bool right = !memcmp(frame->bytes, line->frame, mode_get(frame->mode)->frame_bytes);

	assert(frame->mode < MODE_COUNT && frame->start < line->pushed);
	if (!right && frame->rank < line->verdict / 4)
		return LINK_WRONG;
	if (!right && line->verdict % 4 != LINK_ACCEPT)
		return line->verdict % 4 ? LINK_DROP : LINK_WRONG;
	assert(frame->start >= line->next_start);
	line->next_start = frame->start + 1;
	line->received += right;
	return LINK_ACCEPT;
}

/* A drift of 1 drops or doubles one sample in about 30,000. */
static void push(struct line *line, int count)
{
	int16_t heard[2 * MODE_MAX_FRAME_SAMPLES];
	int length = 0;

	for (int i = MIN(line->cut, count); i < count; i++) {
		int value = line->samples[i] + line->samples[MAX(i - 1, 0)] * line->echo / 64;
		int16_t draw[2];

		fuzz_random(&line->random, draw, sizeof(draw));
		heard[length] =
			saturate16(value * line->gain / UNIT_GAIN + draw[0] * line->noise / 255);
		heard[length + 1] = heard[length];
		length += 1 + ((uint16_t)draw[1] < 2 * line->drift) -
			  ((uint16_t)draw[1] < -2 * line->drift);
	}
	line->cut = 0;
	line->pushed += DIV_ROUND_UP(length, line->rate / NARROW_RATE);
	link_rx_push(line->rx, heard, length);
	assert(link_rx_quality(line->rx).dip_db >= 0);
}

static void send_frames(struct line *line, enum mode_id mode, int count)
{
	if (!(modes_at_rate(line->rate) & MODE_BIT(mode)))
		return;
	while (count-- && line->pushed < MAX_TICKS) {
		link_tx_frame(line->tx, mode, line->frame, line->samples);
		push(line, TICKS_TO_SAMPLES(mode_get(mode)->frame_ticks, line->rate));
	}
}

/* Fills a frame's time with the first @period samples: silence, a level, a tone or a buzz. */
static void repeat(struct line *line, int period)
{
	for (int i = period; i < MODE_MAX_FRAME_TICKS; i++)
		line->samples[i] = period ? line->samples[i - period] : 0;
	push(line, MODE_MAX_FRAME_TICKS);
}

static void act(struct line *line, struct input *input)
{
	enum action action = input_byte(input) % ACTIONS;
	int argument = input_byte(input), signed_argument = argument - 128;

	switch (action) {
	case FRAMES:
		send_frames(line, argument % MODE_COUNT, 1 + argument / MODE_COUNT);
		break;
	case RAW_SAMPLES:
		input_take(input, line->samples, argument * sizeof(*line->samples));
		push(line, argument);
		break;
	case REPEAT:
		repeat(line, argument);
		break;
	case CUT:
		line->cut = argument;
		break;
	case SET_GAIN:
		line->gain = signed_argument * (argument % 2 ? 1 : UNIT_GAIN);
		break;
	case SET_NOISE:
		line->noise = argument;
		break;
	case SET_ECHO:
		line->echo = signed_argument;
		break;
	case SET_DRIFT:
		line->drift = signed_argument;
		break;
	case SET_VERDICT:
		line->verdict = argument;
		break;
	case SET_RATE:
		line->rate = rates[argument % ARRAY_SIZE(rates)];
		link_tx_set_rate(line->tx, line->rate);
		link_rx_set_rate(line->rx, line->rate);
		break;
	case SET_RAISED:
		link_tx_set_raised(line->tx, argument & 1);
		link_rx_listen_raised(line->rx, argument & 2);
		break;
	default:
		link_rx_listen(line->rx,
			       (argument << 8 | input_byte(input)) % MODE_BIT(MODE_COUNT));
	}
}

bool fuzz_one(struct input *input)
{
	struct line line = { .rate = NARROW_RATE, .gain = UNIT_GAIN, .random = input_byte(input) };

	line.tx = link_tx_create();
	line.rx = link_rx_create(offer, &line);
	assert(line.tx && line.rx);
	fuzz_random(&line.random, line.frame, sizeof(line.frame));
	link_rx_listen(line.rx, MODE_BIT(MODE_COUNT) - 1);
	while (input->size && line.pushed < MAX_TICKS)
		act(&line, input);
	link_rx_destroy(line.rx);
	link_tx_destroy(line.tx);
	return line.received;
}

void fuzz_make_seeds(void)
{
	static const uint8_t raised[] = { 0,
					  SET_RAISED,
					  3,
					  FRAMES,
					  MODE_700 + 3 * MODE_COUNT,
					  CUT,
					  50,
					  FRAMES,
					  MODE_700 + 3 * MODE_COUNT };

	fuzz_seed(raised, sizeof(raised));
	for (int mode = 0; mode < MODE_COUNT; mode++) {
		const uint8_t frames = mode + 3 * MODE_COUNT;
		const int least = mode_get(mode)->least_rate;
		const uint8_t rate = (least > NARROW_RATE) + (least > LINE_MID_RATE);
		const uint8_t script[] = {
			mode, SET_RATE, rate,	SET_NOISE, 4,	   FRAMES, frames,
			CUT,  50,	FRAMES, frames,	   REPEAT, 20,
		};

		fuzz_seed(script, sizeof(script));
	}
}
