/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finds where a file begins among samples of unknown length. Samples can be any bytes, so this asks
 * for more proof than media/container.h does.
 */
#ifndef DOV_MEDIA_SEARCH_H
#define DOV_MEDIA_SEARCH_H

#include "media/unit.h"

/* Where the first file or its tag starts, from @from on; or the end of the spool. */
int64_t search_file(struct spool *spool, int64_t from);

/* Whether a file that only its frames give away starts at @at. Rows of @except do not count. */
bool search_is_row(struct spool *spool, int64_t at, unit_fn *except);

#endif
