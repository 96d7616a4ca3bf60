// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/receiver.h"

const struct receiver_ops voiced_receiver;
