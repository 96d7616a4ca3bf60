/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The four streams of sound that a helper moves. */
#ifndef DOV_BASE_STREAM_H
#define DOV_BASE_STREAM_H

#include <stdbool.h>

/* What a stream carries, as the helper sees it. */
enum stream_role {
	STREAM_MIC,
	STREAM_SPEAKER,
	STREAM_LINE_IN,
	STREAM_LINE_OUT,
	STREAM_ROLES
};

static inline bool stream_is_input(enum stream_role role)
{
	return role == STREAM_MIC || role == STREAM_LINE_IN;
}

static inline bool stream_is_line(enum stream_role role)
{
	return role == STREAM_LINE_IN || role == STREAM_LINE_OUT;
}

#endif
