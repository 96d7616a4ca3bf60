// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/sender.h"

const struct sender_ops wide_sender;
