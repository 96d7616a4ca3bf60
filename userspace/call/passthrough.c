// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/passthrough.h"

#define HELD_BLOCKS (PASS_THROUGH_DELAY / CALL_BLOCK_TICKS)
#define SHUT_BLOCKS (PASS_THROUGH_SHUT / CALL_BLOCK_TICKS)

void passthrough_reset(struct passthrough *pass, bool signal)
{
	memset(pass, 0, sizeof(*pass));
	if (signal) {
		pass->signal_for = HELD_BLOCKS;
		pass->shut_for = SHUT_BLOCKS;
	}
}

/* Speech passes for a signal now and then, but only for a moment, which must not cost seconds. */
static void decide(struct passthrough *pass, bool signal)
{
	if (signal && pass->signal_for < HELD_BLOCKS) {
		pass->signal_for++;
		pass->shut_for = HELD_BLOCKS + 1;
	} else if (signal) {
		pass->shut_for = SHUT_BLOCKS;
	} else if (pass->shut_for) {
		pass->shut_for--;
	} else {
		pass->signal_for = 0;
	}
}

void passthrough_process(struct passthrough *pass, int16_t *block, int count, bool signal)
{
	int16_t *held = pass->held[pass->oldest];
	bool was_open = !pass->shut_for;

	decide(pass, signal);
	/* It fades over one block, so as not to click. */
	for (int i = 0; i < count; i++) {
		int gain = was_open * (count - i) + !pass->shut_for * i;
		int16_t newest = block[i];

		block[i] = (int16_t)(held[i] * gain / count);
		held[i] = newest;
	}
	pass->oldest = (pass->oldest + 1) % HELD_BLOCKS;
}
