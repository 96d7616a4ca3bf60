// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "sound/polarity.h"

/* What is left of the energies after each block: they span half a second. */
#define MEMORY 0.98
/* Unrelated channels have equal energies either way, and must not make it flip to and fro. */
#define CLEARLY 4

void polarity_mend(struct polarity *polarity, int16_t *frames, size_t count, size_t channels)
{
	polarity->sum *= MEMORY;
	polarity->difference *= MEMORY;
	for (size_t i = 0; i < count; i++) {
		const double left = frames[i * channels], right = frames[i * channels + 1];

		polarity->sum += (left + right) * (left + right);
		polarity->difference += (left - right) * (left - right);
	}
	if (polarity->difference > CLEARLY * polarity->sum)
		polarity->inverted = true;
	else if (polarity->sum > CLEARLY * polarity->difference)
		polarity->inverted = false;
	for (size_t i = 0; polarity->inverted && i < count; i++)
		frames[i * channels + 1] = saturate16(-frames[i * channels + 1]);
}
