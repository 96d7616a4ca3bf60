/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Two libraries print on standard error and cannot be told not to: speexdsp whenever its echo
 * canceller starts afresh, and libmpg123 at each flaw in an MP3. That would spoil JSON, and could
 * block the audio thread on a log.
 */
#ifndef DOV_BASE_QUIET_H
#define DOV_BASE_QUIET_H

/* Replaces stderr by a stream that drops their lines. Call it before starting a thread. */
void quiet_libraries(void);

#endif
