// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/util.h"
#include "sound/adapter.h"
#include "sound/drift.h"
#include "sound/polarity.h"

#define BLOCK_NS (CALL_BLOCK_MS * NS_PER_MS)
/* adapter_frames() holds a block and some sound to cut out. */
#define FRAMES_NS (100 * NS_PER_MS)
#define VOICE_TOLERANCE (15 * NS_PER_MS)
#define LINE_TOLERANCE (100 * NS_PER_MS)
/* An output starts with this much more than its margin, until its bursts are known. */
#define START_RESERVE (60 * NS_PER_MS)
/* Samples asked for beyond a block, which cover rounding and the drift. */
#define SPARE_SAMPLES 2
/*
 * An output starts, and is cut, with a fade this long. A click passes for sound in the whole band,
 * and for a quarter of a minute a line's Opus would spread its bits over that.
 */
#define FADE_NS (2 * NS_PER_MS)

struct adapter {
	enum stream_role role;
	int rate, channels, engine_rate;
	bool clocked;
	struct resampler *resampler;
	struct drift drift;
	struct polarity polarity;

	bool filling; /* an input waits until it has its margin, and an output has yet to start */
	size_t cut; /* frames of the planned read that are to be left out */
	size_t held;
	int16_t samples[CALL_BLOCK(LINE_MAX_RATE) + 2 * RESAMPLE_SLACK_SAMPLES];

	size_t capacity;
	int16_t frames[];
};

static size_t size_of(size_t capacity, int channels)
{
	return sizeof(struct adapter) + capacity * channels * sizeof(int16_t);
}

struct adapter *adapter_create(enum stream_role role, struct sound_format format, int64_t margin)
{
	size_t capacity = ns_to_frames(FRAMES_NS, format.rate);
	struct adapter *adapter = calloc(1, size_of(capacity, format.channels));

	if (!adapter)
		return NULL;
	adapter->role = role;
	adapter->rate = format.rate;
	adapter->channels = format.channels;
	adapter->engine_rate = format.engine_rate;
	adapter->capacity = capacity;
	adapter->clocked = margin != ADAPTER_NO_CLOCK && role != STREAM_LINE_IN;
	adapter->filling = true;
	drift_init(&adapter->drift, MAX(margin, 0),
		   stream_is_line(role) ? LINE_TOLERANCE : VOICE_TOLERANCE);
	adapter->resampler = resampler_create(role, format);
	if (!adapter->resampler) {
		free(adapter);
		return NULL;
	}
	return adapter;
}

void adapter_destroy(struct adapter *adapter)
{
	if (!adapter)
		return;
	resampler_destroy(adapter->resampler);
	explicit_bzero(adapter, size_of(adapter->capacity, adapter->channels));
	free(adapter);
}

int16_t *adapter_frames(struct adapter *adapter)
{
	return adapter->frames;
}

/* Returns how many frames to cut out now, at most @limit. */
static size_t follow_clock(struct adapter *adapter, int64_t slack, size_t limit)
{
	struct drift *drift = &adapter->drift;
	size_t excess;

	if (drift_observe(drift, slack, BLOCK_NS) && !stream_is_line(adapter->role))
		resampler_set_drift(adapter->resampler,
				    stream_is_input(adapter->role) ? drift->ppm : -drift->ppm);
	excess = ns_to_frames(drift->excess, adapter->rate);
	if (excess <= limit) {
		drift->excess = 0;
		return excess;
	}
	drift->excess -= frames_to_ns((int64_t)limit, adapter->rate);
	return limit;
}

size_t adapter_needs(const struct adapter *adapter)
{
	size_t wanted = CALL_BLOCK(adapter->engine_rate);

	/* Where nothing is rounded, a frame more would mean waiting a whole period for it. */
	if (!stream_is_line(adapter->role) || adapter->rate % adapter->engine_rate)
		wanted += SPARE_SAMPLES;
	wanted -= MIN(adapter->held, wanted);
	return DIV_ROUND_UP(wanted * adapter->rate, adapter->engine_rate);
}

size_t adapter_plan_read(struct adapter *adapter, size_t available, int64_t late)
{
	size_t needed = adapter_needs(adapter);
	int64_t slack = frames_to_ns((int64_t)available - (int64_t)needed, adapter->rate) - late;

	adapter->cut = 0;
	if (!adapter->clocked)
		return MIN(available, needed);
	if (available < needed && !adapter->filling)
		adapter_restart(adapter);
	if (adapter->filling && slack < adapter->drift.margin)
		return 0;
	adapter->filling = false;
	adapter->cut = follow_clock(adapter, slack, MIN(available, adapter->capacity) - needed);
	return adapter->cut + needed;
}

void adapter_take(struct adapter *adapter, size_t count, int16_t *block)
{
	size_t cut = MIN(adapter->cut, count), length = CALL_BLOCK(adapter->engine_rate);

	if (adapter->channels > 1)
		polarity_mend(&adapter->polarity, adapter->frames, count, adapter->channels);
	adapter->held += resample_in(adapter->resampler, adapter->frames + cut * adapter->channels,
				     count - cut, adapter->samples + adapter->held,
				     ARRAY_SIZE(adapter->samples) - adapter->held);
	if (adapter->held < length) {
		memset(block, 0, length * sizeof(*block));
		return;
	}
	memcpy(block, adapter->samples, length * sizeof(*block));
	adapter->held -= length;
	memmove(adapter->samples, adapter->samples + length, adapter->held * sizeof(*block));
}

/* The first @count frames go over into those @skip later; with no skip, from silence. */
static void fade(struct adapter *adapter, size_t count, size_t skip)
{
	const size_t channels = adapter->channels;

	for (size_t i = 0; i < count * channels; i++) {
		const size_t frame = i / channels;
		const double share = 0.5 - 0.5 * cos(M_PI * ((double)frame + 0.5) / (double)count);
		const int from = skip ? adapter->frames[i] : 0;

		adapter->frames[i] = (int16_t)lround(
			from + share * (adapter->frames[i + skip * channels] - from));
	}
}

size_t adapter_give(struct adapter *adapter, const int16_t *block, size_t queued, int64_t late)
{
	size_t count = resample_out(adapter->resampler, block, CALL_BLOCK(adapter->engine_rate),
				    adapter->frames, adapter->capacity);
	const size_t faded = MIN((size_t)ns_to_frames(FADE_NS, adapter->rate), count);
	int16_t *rest = adapter->frames + faded * adapter->channels;
	size_t cut;

	if (!adapter->clocked)
		return count;
	if (adapter->filling)
		fade(adapter, faded, 0);
	adapter->filling = false;
	cut = follow_clock(adapter, frames_to_ns((int64_t)queued, adapter->rate) + late,
			   count - faded);
	if (cut) {
		fade(adapter, faded, cut);
		memmove(rest, rest + cut * adapter->channels,
			(count - faded - cut) * adapter->channels * sizeof(*rest));
	}
	return count - cut;
}

int64_t adapter_delay(const struct adapter *adapter)
{
	int64_t held =
		stream_is_input(adapter->role) ?
			BLOCK_NS + frames_to_ns((int64_t)adapter->held, adapter->engine_rate) :
			0;

	return held + resampler_delay(adapter->resampler);
}

void adapter_restart(struct adapter *adapter)
{
	adapter->filling = true;
	drift_starved(&adapter->drift);
}

size_t adapter_prefill(const struct adapter *adapter)
{
	return ns_to_frames(adapter->drift.margin + START_RESERVE, adapter->rate);
}
