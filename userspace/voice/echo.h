/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Cancels what the microphone hears of the speaker. speexdsp's filter spans a room's echo, but not
 * the delay of the devices, so the speaker's sound is held back until its echo is about to come.
 * The filter rests for as long as no echo is to be found, as with a headset.
 */
#ifndef DOV_VOICE_ECHO_H
#define DOV_VOICE_ECHO_H

#include <speex/speex_preprocess.h>
#include <stdbool.h>
#include <stdint.h>

struct echo;

/*
 * Has @preprocess suppress what the filter leaves. Returns NULL when out of memory, and allocates
 * nothing after it has returned.
 */
struct echo *echo_create(int rate, SpeexPreprocessState *preprocess);
/* Takes NULL too. */
void echo_destroy(struct echo *echo);

/* As cleanup_process(), cleanup_set_echo_delay() and cleanup_forget(). */
void echo_cancel(struct echo *echo, int16_t *mic, const int16_t *speaker);
void echo_set_delay(struct echo *echo, int ms);
void echo_forget(struct echo *echo);

/* As echo_finder_has_found() and echo_finder_suspects(). */
bool echo_is_found(const struct echo *echo);
bool echo_may_be_heard(const struct echo *echo);

#endif
