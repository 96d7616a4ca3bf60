/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Any sound file that libsndfile reads, as one channel at MEDIA_RATE. */
#ifndef DOV_MEDIA_SOUNDFILE_H
#define DOV_MEDIA_SOUNDFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SOUNDFILE_MAX_RATE 192000
#define SOUNDFILE_MAX_CHANNELS 32

struct soundfile;

/*
 * @path may be "-". A pipe is read to its end first: into memory if it is @secret, else into a
 * temporary file. Returns 0, an error of the system, or
 *   -ENODATA   an empty file, or one with no samples
 *   -EILSEQ    not a sound file
 *   -ENOMSG    one that ends within its header
 *   -EBADMSG   one that is damaged, or coded in a way that libsndfile lacks
 *   -EDOM      a rate below MEDIA_RATE or above the limit
 *   -ECHRNG    too many channels
 */
int soundfile_open(struct soundfile **file, const char *path, bool secret);
/* Takes NULL. */
void soundfile_close(struct soundfile *file);

int soundfile_channels(const struct soundfile *file);
/* What the header promises, at MEDIA_RATE; 0 if it does not say. */
uint64_t soundfile_length(const struct soundfile *file);

/* Each goes back to the start, and chooses what is read. They return 0 or a negative errno. */
int soundfile_select(struct soundfile *file, int channel);
/* The mean of the channels, of which any that opposes the first is turned over. */
int soundfile_select_mix(struct soundfile *file);

/* Gives fewer than @count samples only at the end, or on an error. */
size_t soundfile_read(struct soundfile *file, int16_t *samples, size_t count);

/* What has been found so far: 0, -ENOMSG if the file is truncated, -EBADMSG, or a read's errno. */
int soundfile_error(const struct soundfile *file);

#endif
