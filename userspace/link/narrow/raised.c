// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "link/narrow/raised.h"

#define KEPT (2 * FORMAT_FILTER_REACH)
/* The carrier is followed within 20 Hz, where the frames have next to nothing. */
#define CARRIER_TICKS 64
#define PHASE_EVERY 16 /* ticks */

static void mirror(const int16_t *low_q12, int16_t *high_q12)
{
	for (int i = 0; i <= FORMAT_FILTER_REACH; i++)
		high_q12[i] = (int16_t)(i % 2 ? -low_q12[i] : low_q12[i]);
}

void raised_spec(struct format_spec *spec)
{
	*spec = *format_spec(MODE_700);
	spec->shape.first_harmonic += spec->shape.symbol_samples / RAISED_PERIOD;
	mirror(spec->filter_q12, spec->filter_q12);
}

void raised_add_carrier(int16_t *samples, int count, int rms)
{
	const int peak = (int)fixed_sqrt(2ULL * rms * rms);

	for (int n = 0; n < count; n += RAISED_PERIOD) {
		samples[n] = saturate16(samples[n] + peak);
		samples[n + 2] = saturate16(samples[n + 2] - peak);
	}
}

static void take_phase(struct raised *raised)
{
	const int64_t re = raised->carrier_q8[0], im = raised->carrier_q8[1];
	const int64_t level_q8 = MAX(fixed_sqrt(re * re + im * im), 1U);

	raised->unit_q14[0] = (int32_t)(re * 16384 / level_q8);
	raised->unit_q14[1] = (int32_t)(im * 16384 / level_q8);
	raised->level = (int32_t)fixed_round(level_q8, 8);
}

/*
 * Multiplies by the carrier as it arrives, so that a splice or a drift leaves the frames as it
 * would leave plain ones. The carrier's four samples are its cosine, its sine, and their opposites.
 */
static int16_t mix(struct raised *raised, int sample)
{
	const unsigned int part = raised->ticks % 2;
	const int value = raised->ticks % RAISED_PERIOD < 2 ? sample : -sample;

	raised->carrier_q8[part] += (value * 256 - raised->carrier_q8[part]) / (CARRIER_TICKS / 2);
	if (raised->ticks++ % PHASE_EVERY == 0)
		take_phase(raised);
	return saturate16((int32_t)fixed_round((int64_t)value * raised->unit_q14[part], 13) -
			  raised->level);
}

void raised_lower(struct raised *raised, const int16_t *in, int16_t *out, int count)
{
	const int16_t *low_q12 = format_spec(MODE_700)->filter_q12;
	int16_t high_q12[FORMAT_FILTER_REACH + 1], *mixed = raised->mixed + KEPT;

	mirror(low_q12, high_q12);
	memcpy(raised->line + KEPT, in, count * sizeof(*in));
	format_filter(high_q12, raised->line + FORMAT_FILTER_REACH, mixed, count);
	for (int n = 0; n < count; n++)
		mixed[n] = mix(raised, mixed[n]);
	format_filter(low_q12, raised->mixed + FORMAT_FILTER_REACH, out, count);
	memmove(raised->line, raised->line + count, KEPT * sizeof(*in));
	memmove(raised->mixed, raised->mixed + count, KEPT * sizeof(*in));
}
