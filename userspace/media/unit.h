/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The units of which a sound file is a row: its frames, packets, chunks or elements. */
#ifndef DOV_MEDIA_UNIT_H
#define DOV_MEDIA_UNIT_H

#include "media/spool.h"

/* Gives the size of the unit at @at, or 0 if there is none. */
typedef int64_t unit_fn(struct spool *spool, int64_t at);

unit_fn unit_aac, unit_ac3, unit_asf, unit_flac, unit_flv, unit_gsm, unit_matroska, unit_mp3,
	unit_mpeg, unit_riff, unit_ts, unit_wavpack;
/* An ID3v2 or APE tag. */
unit_fn unit_tag;

#endif
