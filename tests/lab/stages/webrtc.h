/* SPDX-License-Identifier: GPL-2.0-or-later */
/* WebRTC's audio processing, which is C++, for callers in C. */
#ifndef DOV_LAB_WEBRTC_H
#define DOV_LAB_WEBRTC_H

#include <stdbool.h>

#define WEBRTC_RATE 48000
#define WEBRTC_FRAME (WEBRTC_RATE / 100)

#ifdef __cplusplus
extern "C" {
#endif

/* High-pass filter, noise suppression "high" and adaptive digital gain. NULL on failure. */
void *webrtc_create(bool cancel_echo);
void webrtc_destroy(void *webrtc);

/* Each works in place on one frame with a full scale of 1, and returns whether it succeeded. */
bool webrtc_speaker(void *webrtc, float *frame);
bool webrtc_microphone(void *webrtc, float *frame);

#ifdef __cplusplus
}
#endif

#endif
