// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <speex/speex_resampler.h>
#include <stdlib.h>
#include <string.h>

#include "media/rate.h"
#include "media/soundfile.h"
#include "media/soundfile_bytes.h"

/* Flat to 3.4 kHz, above the highest harmonic. */
#define RESAMPLER_QUALITY 5
#define BUFFER_VALUES 16384
#define FULL_SCALE 32768.0F
/* Float files may exceed full scale, but not by this much. */
#define SANE_VALUE 1000.0F

struct soundfile {
	struct sound_bytes bytes;
	SNDFILE *decoder;
	SF_INFO info;
	SpeexResamplerState *resampler; /* NULL at MEDIA_RATE */
	float weights[SOUNDFILE_MAX_CHANNELS];
	int err;

	sf_count_t frames_read;
	bool ended;
	size_t next, filled; /* in @buffer, once it is one channel */
	float buffer[BUFFER_VALUES];
};

/* Not every format can seek, so going back to the start is opening again. */
static int restart(struct soundfile *file)
{
	if (file->decoder)
		sf_close(file->decoder);
	file->decoder = sound_bytes_decode(&file->bytes, &file->info);
	file->frames_read = 0;
	file->ended = false;
	file->next = 0;
	file->filled = 0;
	if (!file->decoder && file->bytes.err)
		return file->bytes.err;
	if (!file->decoder && file->bytes.truncated)
		return -ENOMSG;
	if (!file->decoder)
		return sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT ? -EILSEQ : -EBADMSG;

	if (file->info.samplerate < MEDIA_RATE || file->info.samplerate > SOUNDFILE_MAX_RATE)
		return -EDOM;
	if (file->info.channels > SOUNDFILE_MAX_CHANNELS)
		return -ECHRNG;
	if (file->resampler)
		speex_resampler_destroy(file->resampler);
	file->resampler = NULL;
	if (file->info.samplerate == MEDIA_RATE)
		return 0;
	file->resampler =
		speex_resampler_init(1, file->info.samplerate, MEDIA_RATE, RESAMPLER_QUALITY, NULL);
	if (!file->resampler)
		return -ENOMEM;
	speex_resampler_skip_zeros(file->resampler);
	return 0;
}

int soundfile_open(struct soundfile **result, const char *path, bool secret)
{
	struct soundfile *file = calloc(1, sizeof(*file));
	int err;

	*result = NULL;
	if (!file)
		return -ENOMEM;
	err = sound_bytes_open(&file->bytes, path, secret);
	if (!err)
		err = file->bytes.size ? soundfile_select(file, 0) : -ENODATA;
	if (!err && !file->info.frames)
		err = file->bytes.truncated ? -ENOMSG : -ENODATA;
	if (err)
		soundfile_close(file);
	else
		*result = file;
	return err;
}

void soundfile_close(struct soundfile *file)
{
	if (!file)
		return;
	if (file->decoder)
		sf_close(file->decoder);
	if (file->resampler)
		speex_resampler_destroy(file->resampler);
	sound_bytes_close(&file->bytes);
	explicit_bzero(file, sizeof(*file));
	free(file);
}

int soundfile_channels(const struct soundfile *file)
{
	return file->info.channels;
}

static bool knows_length(const struct soundfile *file)
{
	return file->info.frames < SF_COUNT_MAX / MEDIA_RATE;
}

uint64_t soundfile_length(const struct soundfile *file)
{
	return knows_length(file) ? file->info.frames * MEDIA_RATE / file->info.samplerate : 0;
}

/* What is wrong with a file that ends here, if anything. */
static int check_end(const struct soundfile *file)
{
	int format = file->info.format & SF_FORMAT_TYPEMASK;
	sf_count_t missing = file->info.frames - file->frames_read;

	/* Ogg's length is read from its last page, and only a truncated file has none. */
	if (!knows_length(file))
		return format == SF_FORMAT_OGG ? -ENOMSG : file->err;
	/* An MP3's size has been checked, and it may decode to a little less than it says. */
	if (format == SF_FORMAT_MPEG)
		return missing > file->info.samplerate / 4 ? -EBADMSG : file->err;
	return missing > 0 ? -ENOMSG : file->err;
}

/* Reads frames of every channel into the buffer. Returns their number, 0 at the end. */
static size_t decode(struct soundfile *file)
{
	int channels = file->info.channels;
	sf_count_t got = sf_readf_float(file->decoder, file->buffer, BUFFER_VALUES / channels);

	if (sf_error(file->decoder))
		file->err = -EBADMSG;
	if (got <= 0) {
		file->err = check_end(file);
		return 0;
	}
	/* One NaN would spoil all that the resampler mixes with it. */
	for (sf_count_t i = 0; i < got * channels; i++)
		if (!(fabsf(file->buffer[i]) < SANE_VALUE))
			file->buffer[i] = 0;
	file->frames_read += got;
	return got;
}

int soundfile_select(struct soundfile *file, int channel)
{
	memset(file->weights, 0, sizeof(file->weights));
	file->weights[channel] = FULL_SCALE;
	return restart(file);
}

int soundfile_select_mix(struct soundfile *file)
{
	double agreement[SOUNDFILE_MAX_CHANNELS] = { 0 };
	int channels = file->info.channels;
	int err = restart(file);
	size_t got;

	if (err)
		return err;
	while (channels > 1 && (got = decode(file)))
		for (const float *frame = file->buffer; got--; frame += channels)
			for (int i = 1; i < channels; i++)
				agreement[i] += frame[0] * frame[i];
	for (int i = 0; i < channels; i++)
		file->weights[i] = (agreement[i] < 0 ? -FULL_SCALE : FULL_SCALE) / channels;
	return restart(file);
}

static bool fill(struct soundfile *file)
{
	int channels = file->info.channels;

	if (file->ended)
		return false;
	file->next = 0;
	file->filled = decode(file);
	for (size_t frame = 0; frame < file->filled; frame++) {
		float sum = 0;

		for (int i = 0; i < channels; i++)
			sum += file->weights[i] * file->buffer[frame * channels + i];
		file->buffer[frame] = sum;
	}
	file->ended = !file->filled;
	if (file->ended && file->resampler) {
		file->filled = speex_resampler_get_input_latency(file->resampler);
		memset(file->buffer, 0, file->filled * sizeof(*file->buffer));
	}
	return file->filled;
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
	if (file->bytes.err)
		return file->bytes.err;
	return file->bytes.truncated ? -ENOMSG : file->err;
}
