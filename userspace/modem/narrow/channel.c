// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "modem/narrow/channel.h"

/* 40 dB below the mean harmonic: nothing is taken to be cleaner. */
#define MIN_VARIANCE (WAVEFORM_UNIT * WAVEFORM_UNIT / 20000)

/* A measurement moves a settled gain and variance by one part in these. */
#define GAIN_FRAMES 6
#define VARIANCE_FRAMES 12

#define GUESS_ROUNDS 3
/* More passes would suit a noisier line, fewer one whose filters bend the phase. */
#define SMOOTHING 2

#define ALIGN_REACH_Q16 (2 * 65536)
#define ALIGN_STEP_Q16 (65536 / 12)
#define NATS_PER_BIT_Q12 2839

#define RADIAN (FIXED_TURN * 113 / 710)

/* Sums over one harmonic of a frame. */
struct moments {
	int32_t re, im; /* of the slots, each turned back by its digit: twice the gain apiece */
	int64_t energy;
};

static void add_slot(struct moments *sum, struct iq slot, int x, int y)
{
	sum->re += slot.re * x + slot.im * y;
	sum->im += slot.im * x - slot.re * y;
	sum->energy += (int64_t)slot.re * slot.re + (int64_t)slot.im * slot.im;
}

static void set_variance(struct channel_harmonic *h, int64_t variance)
{
	h->variance = CLAMP(variance, MIN_VARIANCE, INT32_MAX);
}

void channel_measure(struct channel *channel, const struct waveform *wave, const struct iq *slots,
		     const uint8_t *digits, uint32_t symbols)
{
	const int harmonics = wave->shape.harmonics, count = MAX(__builtin_popcount(symbols), 2);

	for (int k = 0; k < harmonics; k++) {
		struct channel_harmonic *h = &channel->harmonic[k];
		struct moments sum = { 0 };
		int64_t signal;

		for (int s = 0, i = k; s < wave->symbols; s++, i += harmonics)
			if (symbols >> s & 1)
				add_slot(&sum, slots[i], digit_x(digits[i]), digit_y(digits[i]));
		h->re = sum.re / (2 * count);
		h->im = sum.im / (2 * count);
		signal = ((int64_t)sum.re * sum.re + (int64_t)sum.im * sum.im) / (2 * count);
		set_variance(h, (sum.energy - signal) / (2 * (count - 1)));
	}
}

/* Lines treat neighbouring harmonics alike, so each one's estimate can borrow from the others. */
static void smooth(struct channel *share, int harmonics)
{
	struct channel_harmonic below = share->harmonic[0];

	for (int k = 0; k < harmonics; k++) {
		struct channel_harmonic here = share->harmonic[k];
		struct channel_harmonic above = share->harmonic[MIN(k + 1, harmonics - 1)];

		share->harmonic[k].re = (below.re + 2 * here.re + above.re) / 4;
		share->harmonic[k].im = (below.im + 2 * here.im + above.im) / 4;
		below = here;
	}
}

/* The expected sign of one part of a slot: a straight-line tanh of @half_llr_q8. */
static int expected_sign_q8(int64_t half_llr_q8)
{
	return CLAMP(half_llr_q8 * 7 / 8, -256, 256);
}

/*
 * One round of expectation and maximisation for a harmonic: its gain as a share of @level, from the
 * header and from the likeliest digits of the other symbols.
 */
static struct channel_harmonic regress(const struct channel_harmonic *h,
				       const struct waveform *wave, const struct header *header,
				       const struct iq *slots, int k, int symbols, int level)
{
	const int harmonics = wave->shape.harmonics;
	const int64_t re_q20 = (int64_t)h->re * (1 << 20) / h->variance;
	const int64_t im_q20 = (int64_t)h->im * (1 << 20) / h->variance;
	struct moments sum = { 0 };

	for (int s = 0, i = k; s < symbols; s++, i += harmonics) {
		struct iq slot = slots[i];

		if (i < header->slots)
			add_slot(&sum, slot, 256 * digit_x(header->digits[i]),
				 256 * digit_y(header->digits[i]));
		else
			add_slot(&sum, slot,
				 expected_sign_q8((slot.re * re_q20 + slot.im * im_q20) >> 12),
				 expected_sign_q8((slot.im * re_q20 - slot.re * im_q20) >> 12));
	}
	return (struct channel_harmonic){ .re = sum.re / (2 * symbols * level),
					  .im = sum.im / (2 * symbols * level) };
}

void channel_guess(struct channel *channel, const struct waveform *wave,
		   const struct header *header, const struct iq *slots)
{
	const int harmonics = wave->shape.harmonics;
	int level[WAVEFORM_MAX_HARMONICS]; /* the root of each part's mean power */
	struct channel share_q8 = { 0 };

	for (int k = 0; k < harmonics; k++) {
		struct moments sum = { 0 };

		for (int i = k; i < waveform_slots(wave); i += harmonics)
			add_slot(&sum, slots[i], 0, 0);
		level[k] = fixed_sqrt(sum.energy / (2 * wave->symbols)) + 1;
		channel->harmonic[k] = (struct channel_harmonic){ .variance = MIN_VARIANCE };
	}

	/* The first round has only the header, which settles the quarter turn of each phase. */
	for (int round = 0; round <= GUESS_ROUNDS; round++) {
		for (int k = 0; k < harmonics; k++)
			share_q8.harmonic[k] =
				regress(&channel->harmonic[k], wave, header, slots, k,
					round ? wave->symbols : header->symbols, level[k]);
		for (int pass = 0; pass < (round ? SMOOTHING : 2 * SMOOTHING); pass++)
			smooth(&share_q8, harmonics);

		for (int k = 0; k < harmonics; k++) {
			struct channel_harmonic *h = &channel->harmonic[k];
			int64_t power = (int64_t)level[k] * level[k];

			h->re = share_q8.harmonic[k].re * level[k] / 256;
			h->im = share_q8.harmonic[k].im * level[k] / 256;
			/* So few symbols must not make the next round too sure of itself. */
			set_variance(h, MAX(power - channel_power(h), power / (round ? 6 : 2)));
		}
	}
}

int32_t channel_lateness_q16(const struct channel *channel, const struct waveform *wave,
			     const struct channel *measured)
{
	int64_t turn = 0, stiffness = 1;

	/* The slope of phase against frequency, by least squares, for small angles. */
	for (int k = 0; k < wave->shape.harmonics; k++) {
		const struct channel_harmonic *h = &channel->harmonic[k],
					      *m = &measured->harmonic[k];
		int64_t cross = (int64_t)m->im * h->re - (int64_t)m->re * h->im;
		int64_t power = (channel_power(h) + channel_power(m)) / 2;
		int64_t noise = h->variance + power / 64, step = waveform_step(wave, k);

		turn += step * cross * 256 / noise;
		stiffness += step * step * power * 256 / noise;
	}
	return CLAMP(turn * RADIAN * 65536 / stiffness, -65536, 65536);
}

int channel_align(const struct channel *channel, const struct waveform *wave,
		  const struct header *header, const struct iq *slots, int32_t *late_q16)
{
	int64_t best_q8 = 0, most_q16 = 1, rest_q16;

	*late_q16 = 0;
	for (int32_t try_q16 = -ALIGN_REACH_Q16; try_q16 <= ALIGN_REACH_Q16;
	     try_q16 += ALIGN_STEP_Q16) {
		int64_t along_q8 = 0, seen_q8 = 1, expected_q8 = 1;
		struct channel late = *channel;

		channel_delay(&late, wave, -try_q16);
		for (int i = 0; i < header->slots; i++) {
			const struct channel_harmonic *h =
				&late.harmonic[i % wave->shape.harmonics];
			const int64_t total = 2 * (channel_power(h) + h->variance);
			struct moments sum = { 0 };

			add_slot(&sum, slots[i], digit_x(header->digits[i]),
				 digit_y(header->digits[i]));
			along_q8 +=
				((int64_t)sum.re * h->re + (int64_t)sum.im * h->im) * 256 / total;
			seen_q8 += sum.energy * 256 / total;
			expected_q8 += 2 * channel_power(h) * 256 / total;
		}
		if (along_q8 > best_q8) {
			best_q8 = along_q8;
			most_q16 = seen_q8 * expected_q8;
			*late_q16 = try_q16;
		}
	}
	rest_q16 = MAX(most_q16 - best_q8 * best_q8, most_q16 / 256 + 1);
	return (header->slots - 1) * fixed_log_q12(most_q16, rest_q16) / NATS_PER_BIT_Q12;
}

void channel_delay(struct channel *channel, const struct waveform *wave, int32_t samples_q16)
{
	for (int k = 0; k < wave->shape.harmonics; k++) {
		struct channel_harmonic *h = &channel->harmonic[k];
		struct iq by = fixed_phasor(
			fixed_round((int64_t)samples_q16 * waveform_step(wave, k), 16));
		int64_t re = h->re, im = h->im;

		h->re = fixed_round(re * by.re - im * by.im, 14);
		h->im = fixed_round(re * by.im + im * by.re, 14);
	}
}

void channel_update(struct channel *channel, const struct waveform *wave,
		    const struct channel *measured, int count)
{
	for (int k = 0; k < wave->shape.harmonics; k++) {
		struct channel_harmonic *h = &channel->harmonic[k];
		const struct channel_harmonic *m = &measured->harmonic[k];
		struct channel_harmonic change = { .re = m->re - h->re, .im = m->im - h->im };
		/*
		 * Where the phase has turned, a harmonic counts for less until its gain has
		 * followed.
		 */
		int64_t variance = m->variance + channel_power(&change) / 2;

		h->re += change.re / MIN(count, GAIN_FRAMES);
		h->im += change.im / MIN(count, GAIN_FRAMES);
		set_variance(h,
			     h->variance + (variance - h->variance) / MIN(count, VARIANCE_FRAMES));
	}
}

int channel_snr_db_q8(const struct channel *channel, const struct waveform *wave)
{
	int sum_q8 = 0;

	for (int k = 0; k < wave->shape.harmonics; k++) {
		const struct channel_harmonic *h = &channel->harmonic[k];

		/* A dead harmonic counts as -10 dB. */
		sum_q8 += fixed_db_q8(MAX(channel_power(h), h->variance / 10), h->variance);
	}
	return sum_q8 / wave->shape.harmonics;
}
