/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A sound file of any common kind, or several joined end to end, as one channel at any rate. */
#ifndef DOV_MEDIA_SOUNDFILE_H
#define DOV_MEDIA_SOUNDFILE_H

#include "media/part.h"

#define SOUNDFILE_MIN_RATE 8000
#define SOUNDFILE_MAX_RATE 192000
#define SOUNDFILE_MAX_CHANNELS 32
/* In place of a channel: their mean. */
#define SOUNDFILE_MIX (-1)

struct soundfile;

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
 *   -ENOPKG    one that needs ffmpeg, which is not installed
 *   -EDOM      a rate outside the limits
 *   -ECHRNG    too many channels
 *   -EFBIG     a secret in a pipe, or a WAV, of more than 4 GiB
 */
int soundfile_open(struct soundfile **file, const char *path, bool secret);
/* Takes NULL. */
void soundfile_close(struct soundfile *file);

/* These three give the most that has been found so far. The length is 0 if it is unknown. */
int soundfile_channels(const struct soundfile *file);
int soundfile_rate(const struct soundfile *file);
int64_t soundfile_length_ms(const struct soundfile *file);

/*
 * Reads all of it, so that its length and its faults are known, and so that the mix turns over any
 * channel that opposes the first. Returns as soundfile_error(), or -E2BIG once past @most_seconds.
 */
int soundfile_survey(struct soundfile *file, int most_seconds);

/* Starts reading afresh. Returns as soundfile_open(). */
int soundfile_select(struct soundfile *file, const struct sound_view *view);
/* After that, gives fewer than @count samples only at the end, or on an error. */
size_t soundfile_read(struct soundfile *file, int16_t *samples, size_t count);

/* The first error that has been found so far, or 0; and the name of the format that had it. */
int soundfile_error(const struct soundfile *file);
const char *soundfile_format(const struct soundfile *file);
enum sound_flaw soundfile_flaw(const struct soundfile *file);

#endif
