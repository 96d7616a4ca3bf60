// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/convert.h"
#include "base/util.h"
#include "media/soundfile.h"

/* A corrected ratio of rates is a fraction over this. More would overflow in speexdsp. */
#define RATIO_UNIT 200000
#define BUFFER_VALUES 16384
#define FULL_SCALE 32768.0F
/* Peaks of -66 and -40 dB. Dither and the idle code of A-law lie below the first. */
#define SILENT_PEAK 0.0005F
#define FAINT_PEAK 0.01F

struct soundfile {
	struct spool spool;
	struct part first;
	struct decoder decoder;

	int track;
	struct sound_facts facts;
	float peak;
	bool opposes[SOUNDFILE_MAX_CHANNELS];

	struct sound_view view;
	struct convert *convert;
	double position; /* in seconds, of the next frame to be decoded */
	bool flushed; /* the converter, after the part's end */
	size_t next, filled; /* in @mono */
	float buffer[BUFFER_VALUES];
	int16_t mono[BUFFER_VALUES];
};

static int note(struct soundfile *file, int err)
{
	const struct container *container = file->decoder.part.container;

	err = file->spool.err ? file->spool.err : err;
	file->facts.flaw = MAX(file->facts.flaw, file->decoder.flaw);
	if (!file->facts.err) {
		file->facts.err = err;
		file->facts.format = container ? container->name : "unknown";
	}
	return err;
}

static int open_part(struct soundfile *file, const struct part *part)
{
	const SF_INFO *info = &file->decoder.sound.info;
	int err;

	decoder_close(&file->decoder);
	err = decoder_open(&file->decoder, &file->spool, part, file->track);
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
	file->facts.channels = MAX(file->facts.channels, info->channels);
	file->facts.rate = MAX(file->facts.rate, info->samplerate);
	file->facts.length_ms =
		MAX(file->facts.length_ms,
		    (int64_t)(file->position * 1000) + info->frames / info->samplerate * 1000);
	return 0;
}

/* One that cannot be opened is an error, and is passed over. Returns false after the last. */
static bool open_next_part(struct soundfile *file)
{
	const struct decoder *decoder = &file->decoder;
	struct part part;

	do {
		if (decoder->resume)
			part = (struct part){ &container_mp3, decoder->resume,
					      .end = decoder->part.end };
		else if (decoder->part.end < file->spool.size)
			part = decoder_find_part(&file->spool, decoder->part.end);
		else
			return false;
	} while (open_part(file, &part));
	return true;
}

/* Not every format can seek, so going back to the start is opening again. */
static int restart(struct soundfile *file)
{
	file->position = 0;
	return open_part(file, &file->first);
}

int soundfile_use_track(struct soundfile *file, int track)
{
	int err;

	file->track = track;
	file->facts = (struct sound_facts){ 0 };
	file->peak = 0;
	err = restart(file);
	file->first = file->decoder.part;
	file->facts.tracks = MAX(file->first.survey.tracks, 1);
	return err;
}

static bool is_sound(struct spool *spool)
{
	return !decoder_find_part(spool, 0).unknown;
}

int soundfile_open(struct soundfile **result, const char *path, bool secret)
{
	struct soundfile *file = calloc(1, sizeof(*file));
	int err;

	*result = file;
	if (!file)
		return -ENOMEM;
	err = spool_open(&file->spool, path, secret, is_sound);
	if (err || !file->spool.size)
		return err ? err : -ENODATA;
	file->first = decoder_find_part(&file->spool, 0);
	return soundfile_use_track(file, 0);
}

void soundfile_close(struct soundfile *file)
{
	if (!file)
		return;
	decoder_close(&file->decoder);
	convert_destroy(file->convert);
	spool_close(&file->spool);
	explicit_bzero(file, sizeof(*file));
	free(file);
}

const struct sound_facts *soundfile_facts(const struct soundfile *file)
{
	return &file->facts;
}

/* Reads frames of every channel into the buffer. Returns their number, 0 at the part's end. */
static size_t decode(struct soundfile *file)
{
	struct decoder *decoder = &file->decoder;
	const size_t got = decoder_read(decoder, file->buffer, BUFFER_VALUES);

	if (got)
		file->position += (double)got / decoder->sound.info.samplerate;
	else if (!note(file, decoder->err) && !file->position &&
		 decoder->part.end == file->spool.size)
		note(file, -ENODATA);
	return got;
}

static int survey_track(struct soundfile *file, int most_seconds)
{
	double agreement[SOUNDFILE_MAX_CHANNELS] = { 0 };
	size_t got;

	while (!file->facts.err &&
	       MAX((double)file->facts.length_ms / 1000, file->position) <= most_seconds &&
	       ((got = decode(file)) || open_next_part(file))) {
		const int channels = file->decoder.sound.info.channels;

		for (const float *frame = file->buffer; got--; frame += channels) {
			for (int i = 0; i < channels; i++) {
				agreement[i] += frame[0] * frame[i];
				file->peak = MAX(file->peak, fabsf(frame[i]));
			}
		}
	}
	if (MAX((double)file->facts.length_ms / 1000, file->position) > most_seconds)
		return -E2BIG;
	for (int i = 0; i < file->facts.channels; i++)
		file->opposes[i] = agreement[i] < 0;
	file->facts.length_ms = (int64_t)(file->position * 1000);
	file->facts.silent = file->peak < SILENT_PEAK;
	return file->facts.err;
}

int soundfile_survey(struct soundfile *file, int most_seconds)
{
	int err = survey_track(file, most_seconds), loudest = 0;
	float peak = file->peak;

	if ((err && err != -ENODATA) || peak > FAINT_PEAK || file->facts.tracks == 1)
		return err;
	for (int track = 1; track < file->facts.tracks; track++) {
		if (!soundfile_use_track(file, track))
			survey_track(file, most_seconds);
		loudest = file->peak > peak ? track : loudest;
		peak = MAX(peak, file->peak);
	}
	err = soundfile_use_track(file, loudest);
	return err ? err : survey_track(file, most_seconds);
}

/* For the part that has just been opened. */
static int start_converter(struct soundfile *file)
{
	const struct sound_view *view = &file->view;
	const int rate = file->decoder.sound.info.samplerate;
	const double ratio = (double)rate / view->rate * (1 + view->clock_ppm / 1e6);
	const enum convert_quality quality =
		view->clock_ppm || view->rate > SOUNDFILE_MIN_RATE ? CONVERT_EXACT : CONVERT_GOOD;

	convert_destroy(file->convert);
	file->convert = convert_create_with(
		view->clock_ppm ? (int)lround(ratio * RATIO_UNIT) : rate,
		view->clock_ppm ? RATIO_UNIT : view->rate, view->rough ? CONVERT_ROUGH : quality);
	file->flushed = false;
	if (!file->convert)
		return note(file, -ENOMEM);
	convert_skip_delay(file->convert);
	return 0;
}

int soundfile_select(struct soundfile *file, const struct sound_view *view)
{
	int err = restart(file);

	file->view = *view;
	file->next = file->filled = 0;
	return err ? err : start_converter(file);
}

static void make_one_channel(struct soundfile *file)
{
	const int channels = file->decoder.sound.info.channels;
	float weights[SOUNDFILE_MAX_CHANNELS] = { 0 };

	if (file->view.channel != SOUNDFILE_MIX)
		weights[MIN(file->view.channel, channels - 1)] = FULL_SCALE;
	for (int i = 0; file->view.channel == SOUNDFILE_MIX && i < channels; i++)
		weights[i] = (file->opposes[i] ? -FULL_SCALE : FULL_SCALE) / (float)channels;
	for (size_t frame = file->next; frame < file->filled; frame++) {
		float sum = 0;

		for (int i = 0; i < channels; i++)
			sum += weights[i] * file->buffer[frame * channels + i];
		file->mono[frame] = saturate16((int32_t)(sum + copysignf(0.5F, sum)));
	}
}

/* Returns false at the end. The buffer may be left empty before that. */
static bool fill(struct soundfile *file)
{
	const double early = (double)file->view.from_ms / 1000 - file->position;

	file->next = 0;
	file->filled = decode(file);
	if (file->filled) {
		file->next = (size_t)CLAMP(early * file->decoder.sound.info.samplerate, 0,
					   (double)file->filled);
		make_one_channel(file);
		return true;
	}
	if (file->flushed)
		return open_next_part(file) && !start_converter(file);
	file->flushed = true;
	file->filled = early > 0 ? 0 : convert_delay(file->convert);
	memset(file->mono, 0, file->filled * sizeof(*file->mono));
	return true;
}

size_t soundfile_read(struct soundfile *file, int16_t *samples, size_t count)
{
	size_t done = 0;

	while (done < count && file->convert && (file->next < file->filled || fill(file))) {
		size_t taken = file->filled - file->next;

		done += convert_some(file->convert, file->mono + file->next, &taken, samples + done,
				     count - done);
		file->next += taken;
	}
	return done;
}
