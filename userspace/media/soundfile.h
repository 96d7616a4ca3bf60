/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A sound file of any common kind, or several of one kind in a row, as one channel at any rate. */
#ifndef DOV_MEDIA_SOUNDFILE_H
#define DOV_MEDIA_SOUNDFILE_H

#include "media/decoder.h"

#define SOUNDFILE_MIN_RATE 8000
#define SOUNDFILE_MAX_RATE 192000
#define SOUNDFILE_MAX_CHANNELS 32
/* In place of a channel: their mean. */
#define SOUNDFILE_MIX (-1)

struct soundfile;

/* The most that has been found so far. */
struct sound_facts {
	int tracks, channels, rate;
	int64_t length_ms; /* 0 if it is unknown */
	bool silent; /* after a survey: it holds nothing to hear */
	enum sound_flaw flaw;
	int err; /* the first */
	const char *format; /* of the file that had it */
};

/* What is read. */
struct sound_view {
	int channel;
	int rate;
	int clock_ppm; /* by so much the recording is too long, and is made shorter */
	int64_t from_ms;
	bool rough; /* only the lower half of the band need be true, which saves time */
};

/*
 * @path may be "-". A pipe is read to its end first: into memory if it is @secret, else into a
 * temporary file. Call soundfile_close() whatever this returns: 0, an error of the system, or
 *   -ENODATA   an empty file, or one with no samples
 *   -EILSEQ    not a sound file
 *   -ENOSTR    a film with no sound track
 *   -ENOMSG    one that is truncated
 *   -EBADMSG   one that is damaged, or coded in an unknown way
 *   -EXDEV     one that goes on where its decoder stops, as after another format is joined to it
 *   -ENOPKG    one that needs ffmpeg, which is not installed
 *   -EDOM      a rate outside the limits
 *   -ECHRNG    too many channels
 *   -EFBIG     a secret in a pipe of more than 4 GiB
 */
int soundfile_open(struct soundfile **file, const char *path, bool secret);
/* Takes NULL. */
void soundfile_close(struct soundfile *file);

const struct sound_facts *soundfile_facts(const struct soundfile *file);

/* Starts afresh with another sound track, as a film may have. Returns as soundfile_open(). */
int soundfile_use_track(struct soundfile *file, int track);

/*
 * After either, reads it all, so that its length and faults are known, and the mix turns over any
 * channel that opposes the first. If the first track is faint, it goes to the loudest. Returns as
 * soundfile_open(), or -E2BIG once past @most_seconds.
 */
int soundfile_survey(struct soundfile *file, int most_seconds);

/* Starts reading afresh. Returns as soundfile_open(). */
int soundfile_select(struct soundfile *file, const struct sound_view *view);
/* After that, gives fewer than @count samples only at the end, or on an error. */
size_t soundfile_read(struct soundfile *file, int16_t *samples, size_t count);

#endif
