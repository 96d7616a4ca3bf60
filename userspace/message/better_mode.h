/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which mode to advise for a line that has failed to carry a message. */
#ifndef DOV_MESSAGE_BETTER_MODE_H
#define DOV_MESSAGE_BETTER_MODE_H

#include "link/rx.h"

/*
 * @opening is how the line carried the message's opening, and @nearly says that most frames of
 * @failed came. A second try costs the sender more than a slower mode does, so it errs low.
 */
enum mode_id better_mode(enum mode_id failed, const struct link_quality *opening, bool nearly);

#endif
