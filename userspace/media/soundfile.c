// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <speex/speex_resampler.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "media/decoder.h"
#include "media/soundfile.h"

/* They are flat up to 50, 85 and 92 % of the lower rate's band. */
#define ROUGH_QUALITY 1
#define NARROW_QUALITY 5
#define EXACT_QUALITY 8
/* A corrected ratio of rates is a fraction over this. More would overflow in speexdsp. */
#define RATIO_UNIT 200000
#define BUFFER_VALUES 16384
#define FULL_SCALE 32768.0F

struct soundfile {
	struct spool spool;
	struct part first;
	struct decoder decoder;
	bool fresh; /* the decoder is at the start of the first part */

	int channels, rate;
	double seconds;
	int err;
	const char *format;
	enum sound_flaw flaw;
	bool opposes[SOUNDFILE_MAX_CHANNELS];

	struct sound_view view;
	SpeexResamplerState *resampler; /* NULL if the part is at the view's rate */
	double position; /* in seconds, of the next frame to be decoded */
	bool flushed; /* the resampler, after the part's end */
	size_t next, filled; /* in @buffer, once it is one channel */
	float buffer[BUFFER_VALUES];
};

static int note(struct soundfile *file, int err)
{
	const struct part *part = &file->decoder.part;

	file->flaw = MAX(file->flaw, part->flaw);
	if (err && !file->err) {
		file->err = err;
		file->format = part->container ? part->container->name : NULL;
	}
	return err;
}

static int open_part(struct soundfile *file, const struct part *part)
{
	const SF_INFO *info = &file->decoder.info;
	int err;

	decoder_close(&file->decoder);
	err = decoder_open(&file->decoder, &file->spool, part);
	if (!err &&
	    (info->samplerate < SOUNDFILE_MIN_RATE || info->samplerate > SOUNDFILE_MAX_RATE))
		err = -EDOM;
	if (!err && info->channels > SOUNDFILE_MAX_CHANNELS)
		err = -ECHRNG;
	if (err) {
		decoder_close(&file->decoder);
		return note(file, err);
	}
	note(file, file->decoder.err);
	file->channels = MAX(file->channels, info->channels);
	file->rate = MAX(file->rate, info->samplerate);
	file->seconds = MAX(file->seconds, file->position + decoder_seconds(&file->decoder));
	return 0;
}

/* One that cannot be opened is an error, and is passed over. Returns false after the last. */
static bool open_next_part(struct soundfile *file)
{
	struct part part;

	while (part_find(&file->spool, file->decoder.part.next, &part))
		if (!open_part(file, &part))
			return true;
	file->flaw = MAX(file->flaw, part.flaw);
	file->decoder.part.next = file->spool.size;
	return false;
}

/* Not every format can seek, so going back to the start is opening again. */
static int restart(struct soundfile *file)
{
	file->position = 0;
	return file->fresh ? 0 : open_part(file, &file->first);
}

int soundfile_open(struct soundfile **result, const char *path, bool secret)
{
	struct soundfile *file = calloc(1, sizeof(*file));
	int err;

	*result = file;
	if (!file)
		return -ENOMEM;
	err = spool_open(&file->spool, path, secret, decoder_recognises);
	if (err || !file->spool.size)
		return err ? err : -ENODATA;
	part_find(&file->spool, 0, &file->first);
	err = restart(file);
	file->fresh = !err;
	if (!err && !file->decoder.info.frames && file->first.next == file->spool.size)
		return file->first.truncated ? -ENOMSG : -ENODATA;
	return err;
}

void soundfile_close(struct soundfile *file)
{
	if (!file)
		return;
	decoder_close(&file->decoder);
	if (file->resampler)
		speex_resampler_destroy(file->resampler);
	spool_close(&file->spool);
	explicit_bzero(file, sizeof(*file));
	free(file);
}

int soundfile_channels(const struct soundfile *file)
{
	return file->channels;
}

int soundfile_rate(const struct soundfile *file)
{
	return file->rate;
}

int64_t soundfile_length_ms(const struct soundfile *file)
{
	return (int64_t)(file->seconds * 1000);
}

/* Reads frames of every channel into the buffer. Returns their number, 0 at the part's end. */
static size_t decode(struct soundfile *file)
{
	struct decoder *decoder = &file->decoder;
	size_t got = 0;

	file->fresh = false;
	if (decoder->file)
		got = decoder_read(decoder, file->buffer, BUFFER_VALUES / decoder->info.channels);
	if (got)
		file->position += (double)got / decoder->info.samplerate;
	else
		note(file, decoder->err);
	return got;
}

int soundfile_survey(struct soundfile *file, int most_seconds)
{
	double agreement[SOUNDFILE_MAX_CHANNELS] = { 0 };
	size_t got;

	restart(file);
	while (!file->err && MAX(file->seconds, file->position) <= most_seconds &&
	       ((got = decode(file)) || open_next_part(file))) {
		const int channels = file->decoder.info.channels;

		for (const float *frame = file->buffer; got--; frame += channels)
			for (int i = 1; i < channels; i++)
				agreement[i] += frame[0] * frame[i];
	}
	if (MAX(file->seconds, file->position) > most_seconds)
		return -E2BIG;
	for (int i = 0; i < file->channels; i++)
		file->opposes[i] = agreement[i] < 0;
	file->seconds = file->position;
	if (!file->position)
		note(file, -ENODATA);
	return soundfile_error(file);
}

static int quality_for(const struct sound_view *view)
{
	if (view->rough)
		return ROUGH_QUALITY;
	return view->clock_ppm || view->rate > SOUNDFILE_MIN_RATE ? EXACT_QUALITY : NARROW_QUALITY;
}

/* For the part that has just been opened. */
static int start_resampler(struct soundfile *file)
{
	const struct sound_view *view = &file->view;
	const int rate = file->decoder.info.samplerate;
	const double ratio = (double)rate / view->rate * (1 + view->clock_ppm / 1e6);

	if (file->resampler)
		speex_resampler_destroy(file->resampler);
	file->resampler = NULL;
	file->flushed = rate == view->rate && !view->clock_ppm;
	if (file->flushed)
		return 0;
	file->resampler =
		speex_resampler_init_frac(1, view->clock_ppm ? lround(ratio * RATIO_UNIT) : rate,
					  view->clock_ppm ? RATIO_UNIT : view->rate, rate,
					  view->rate, quality_for(view), NULL);
	if (!file->resampler) {
		file->flushed = true;
		return note(file, -ENOMEM);
	}
	speex_resampler_skip_zeros(file->resampler);
	return 0;
}

int soundfile_select(struct soundfile *file, const struct sound_view *view)
{
	int err = restart(file);

	file->view = *view;
	file->next = file->filled = 0;
	return err ? err : start_resampler(file);
}

static void make_one_channel(struct soundfile *file)
{
	const int channels = file->decoder.info.channels;
	float weights[SOUNDFILE_MAX_CHANNELS] = { 0 };

	if (file->view.channel != SOUNDFILE_MIX)
		weights[MIN(file->view.channel, channels - 1)] = FULL_SCALE;
	for (int i = 0; file->view.channel == SOUNDFILE_MIX && i < channels; i++)
		weights[i] = (file->opposes[i] ? -FULL_SCALE : FULL_SCALE) / (float)channels;
	for (size_t frame = file->next; frame < file->filled; frame++) {
		float sum = 0;

		for (int i = 0; i < channels; i++)
			sum += weights[i] * file->buffer[frame * channels + i];
		file->buffer[frame] = sum;
	}
}

/* Returns false at the end. The buffer may be left empty before that. */
static bool fill(struct soundfile *file)
{
	const double early = (double)file->view.from_ms / 1000 - file->position;

	file->next = 0;
	file->filled = decode(file);
	if (file->filled) {
		file->next = (size_t)CLAMP(early * file->decoder.info.samplerate, 0,
					   (double)file->filled);
		make_one_channel(file);
		return true;
	}
	if (file->flushed)
		return open_next_part(file) && !start_resampler(file);
	file->flushed = true;
	file->filled = early > 0 ? 0 : speex_resampler_get_input_latency(file->resampler);
	memset(file->buffer, 0, file->filled * sizeof(*file->buffer));
	return true;
}

size_t soundfile_read(struct soundfile *file, int16_t *samples, size_t count)
{
	float resampled[512];
	size_t done = 0;

	while (done < count && (file->next < file->filled || fill(file))) {
		spx_uint32_t taken = file->filled - file->next;
		spx_uint32_t made = MIN(count - done, ARRAY_SIZE(resampled));
		const float *from = file->buffer + file->next;

		if (file->resampler) {
			speex_resampler_process_float(file->resampler, 0, from, &taken, resampled,
						      &made);
			from = resampled;
		} else {
			taken = made = MIN(taken, made);
		}
		file->next += taken;
		for (spx_uint32_t i = 0; i < made; i++)
			samples[done++] = saturate16((int32_t)(from[i] + copysignf(0.5F, from[i])));
	}
	explicit_bzero(resampled, sizeof(resampled));
	return done;
}

int soundfile_error(const struct soundfile *file)
{
	return file->spool.err ? file->spool.err : file->err;
}

const char *soundfile_format(const struct soundfile *file)
{
	return file->format ? file->format : "unknown";
}

enum sound_flaw soundfile_flaw(const struct soundfile *file)
{
	return file->flaw;
}
