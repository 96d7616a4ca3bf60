/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The wide modes' symbols as they leave WebRTC's sound processing, which browsers and many other
 * programs have. It splits the band at 8 kHz with all-pass filters. Those turn the phase three
 * times round between 6 and 10 kHz, which is more than one symbol's pilots can show, and let each
 * symbol run into the next. This analysis is matched to them.
 */
#ifndef DOV_MODEM_WIDE_SPLIT_H
#define DOV_MODEM_WIDE_SPLIT_H

#include "modem/wide/wave.h"

/* It reads so many samples past the last symbol. */
#define WIDE_SPLIT_TAIL 96
#define WIDE_SPLIT_COLUMNS (WIDE_MAX_SYMBOL_SAMPLES + WIDE_SPLIT_TAIL)

/* As wide_wave_analyse(), for all harmonics. The @wave's symbols have WIDE_MAX_SYMBOL_SAMPLES. */
void wide_split_analyse(const struct wide_wave *wave, const int16_t *samples, int symbols,
			struct wide_slots *slots);

#endif
