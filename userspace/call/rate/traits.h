/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What an incoming line has been seen to do to the signal, and which modes that rules out. */
#ifndef DOV_CALL_RATE_TRAITS_H
#define DOV_CALL_RATE_TRAITS_H

#include "link/rx.h"

/* All zeros has seen nothing. */
struct traits {
	bool browser; /* its sender has met an echo canceller of the kind that browsers have */
	bool suppressed; /* by a classic noise suppressor */

	/* The rest is private. */
	int deepest_db; /* of the dips in the narrow modes' envelope */
	int first_snr_db_q8; /* of mode 3200 */
	int loudest_db; /* of the wide frames, above the least level */
	int faintest_db; /* of mode 3200 behind the suppressor, likewise */
	int run, relieved; /* its frames in a row: all, and those that show no suppressor */
	int64_t hurried_until;
};

/* Takes the link's view after a frame of @mode. With @trying, a wide trial may have been missed. */
void traits_note(struct traits *traits, int64_t now, enum mode_id mode,
		 const struct link_quality *quality, bool trying);
/* No frame of a trial of 6000 came, which may have hidden a lifted one. */
void traits_note_lost_trial(struct traits *traits);
/* The line may be another one now. */
void traits_forget_suppressor(struct traits *traits);

/* The set of modes that would fail, however well a short trial goes. */
unsigned int traits_rule_out(const struct traits *traits, int64_t now);
/* The mode to use in place of one of those. */
enum mode_id traits_substitute(const struct traits *traits, int64_t now);

#endif
