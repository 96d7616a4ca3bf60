/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the line does to each harmonic: its gain, with the phase shift, and the variance of its
 * distortion (the paper's equations 7 and 8).
 *
 * A slot's model is gain * (x + jy) + noise, where x and y are the signs that its digit stands for.
 * They lie on the diagonals so that each carries one bit; the gain takes up the eighth of a turn.
 */
#ifndef DOV_MODEM_NARROW_CHANNEL_H
#define DOV_MODEM_NARROW_CHANNEL_H

#include "modem/narrow/header.h"
#include "modem/narrow/waveform.h"

static inline int digit_x(int digit)
{
	return 1 - ((digit + 1) & 2);
}

static inline int digit_y(int digit)
{
	return 1 - (digit & 2);
}

/* In the scale of WAVEFORM_UNIT. */
struct channel_harmonic {
	int32_t re, im;
	int32_t variance; /* of each of the two parts; never zero */
};

struct channel {
	struct channel_harmonic harmonic[WAVEFORM_MAX_HARMONICS];
};

static inline int64_t channel_power(const struct channel_harmonic *h)
{
	return (int64_t)h->re * h->re + (int64_t)h->im * h->im;
}

/* Measures the channel on a frame whose digits are known, in the symbols of the set @symbols. */
void channel_measure(struct channel *channel, const struct waveform *wave, const struct iq *slots,
		     const uint8_t *digits, uint32_t symbols);

/* Estimates the channel from a frame of which only the header is known. */
void channel_guess(struct channel *channel, const struct waveform *wave,
		   const struct header *header, const struct iq *slots);

/* By how many samples the frame behind @measured was read later than those behind @channel. */
int32_t channel_lateness_q16(const struct channel *channel, const struct waveform *wave,
			     const struct channel *measured);

/*
 * Finds by how many samples, up to two either way, the @header in @slots came later than @channel
 * expects. Noise matches as well at one place about once in 2^N tries, and N is returned.
 */
int channel_align(const struct channel *channel, const struct waveform *wave,
		  const struct header *header, const struct iq *slots, int32_t *late_q16);

/* Turns the gains to what they would be if frames were read @samples_q16 later. */
void channel_delay(struct channel *channel, const struct waveform *wave, int32_t samples_q16);

/* Moves @channel toward @measured, which is its @count-th measurement, counted from 2. */
void channel_update(struct channel *channel, const struct waveform *wave,
		    const struct channel *measured, int count);

/* The mean over the harmonics of their signal to distortion, in dB. */
int channel_snr_db_q8(const struct channel *channel, const struct waveform *wave);

#endif
