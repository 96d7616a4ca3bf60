/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Other open modems, at their own default settings, for comparison. */
#ifndef DOV_LAB_PEERS_H
#define DOV_LAB_PEERS_H

#include "lab/trial.h"

/* FreeDV 700D's modem and LDPC code: numbered frames of 14 bytes, one every 160 ms. */
struct sound freedv_send(double seconds);
/* Counts the frames that arrive intact, but for those of the first seconds, in which it locks. */
struct loss freedv_receive(const struct sound *signal, double seconds);

/* These ignore the trial's mode. minimodem's loss is in blocks of 12 bytes. */
struct loss trial_freedv(const struct trial *trial);
struct loss trial_minimodem(const struct trial *trial, int baud);

#endif
