/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A sound file's bytes as libsndfile needs them: able to seek even if they came through a pipe, and
 * with true sizes in a WAV header that was written before they were known.
 */
#ifndef DOV_MEDIA_SOUNDFILE_BYTES_H
#define DOV_MEDIA_SOUNDFILE_BYTES_H

#include <sndfile.h>
#include <stdbool.h>
#include <stdint.h>

struct sound_bytes {
	int fd;
	int err; /* of the latest read that failed */
	sf_count_t size, position;
	sf_count_t data_size_at; /* in a WAV whose sizes are to be replaced; else 0 */
	bool hide_end; /* of an MP3 that does not say how long it is */
	bool truncated; /* a WAV or MP3 that ends before its header says */
};

/*
 * @path may be "-". What cannot seek is first copied to a temporary file that has no name, or if it
 * is @secret, to memory. Returns 0 or a negative errno.
 */
int sound_bytes_open(struct sound_bytes *bytes, const char *path, bool secret);
void sound_bytes_close(struct sound_bytes *bytes);

/* Opens them from their start, as sf_open() would. */
SNDFILE *sound_bytes_decode(struct sound_bytes *bytes, SF_INFO *info);

#endif
