/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Lets libsndfile read a range of an input's bytes, and tells what it makes of them. */
#ifndef DOV_MEDIA_NATIVE_H
#define DOV_MEDIA_NATIVE_H

#include <sndfile.h>

#include "store/spool.h"

/* It must not move while it is open. */
struct native {
	SNDFILE *file;
	SF_INFO info; /* its frames are 0 unless the file states them */
	int64_t at; /* how far into the input libsndfile has read */
	char log[2048]; /* its remarks on the header, which alone tell of a wrong size */

	struct spool *spool;
	int64_t start, end, claimed_end;
};

/* Returns 0, -EILSEQ for a format that libsndfile does not know, or -EBADMSG. */
int native_open(struct native *native, struct spool *spool, int64_t start, int64_t end);
/* Reads bare samples in the coding @subtype instead, from where it is up to @end. */
int native_reopen_raw(struct native *native, int subtype, int64_t end);
void native_close(struct native *native);

bool native_is_mp3(const struct native *native);
/* The bytes of a frame, or 0 if the coding is not one of plain samples. */
int64_t native_frame_bytes(const struct native *native);

/* The number after @label in the log, or 0; and in @actual what it should be, mostly the same. */
int64_t native_logged(const struct native *native, const char *label, int64_t *actual);

/* Where an MP3 starts within @reach of @from, or @end. With no @reach, one frame is proof. */
int64_t native_find_mp3(struct spool *spool, int64_t from, int64_t reach, int64_t end);

#endif
