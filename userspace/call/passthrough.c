// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/passthrough.h"

void passthrough_process(struct passthrough *pass, const int16_t *line, bool signal,
			 int16_t *speaker)
{
	int16_t *held = pass->held[pass->oldest];
	bool was_open = pass->open;

	if (signal)
		pass->shut_for = ARRAY_SIZE(pass->held) + 1;
	else if (pass->shut_for)
		pass->shut_for--;
	pass->open = !pass->shut_for;

	/* It fades over one block, so as not to click. */
	for (int i = 0; i < CALL_BLOCK_SAMPLES; i++) {
		int gain = was_open * (CALL_BLOCK_SAMPLES - i) + pass->open * i;

		speaker[i] = (int16_t)(held[i] * gain / CALL_BLOCK_SAMPLES);
		held[i] = line[i];
	}
	pass->oldest = (pass->oldest + 1) % ARRAY_SIZE(pass->held);
}
