// SPDX-License-Identifier: GPL-2.0-or-later
#include <webrtc/modules/audio_processing/include/audio_processing.h>

#include "lab/stages/webrtc.h"

using namespace webrtc;

static const StreamConfig mono(WEBRTC_RATE, 1);

void *webrtc_create(bool cancel_echo)
{
	AudioProcessing *apm = AudioProcessing::Create();

	if (!apm)
		return nullptr;
	apm->high_pass_filter()->Enable(true);
	apm->noise_suppression()->set_level(NoiseSuppression::kHigh);
	apm->noise_suppression()->Enable(true);
	apm->gain_control()->set_mode(GainControl::kAdaptiveDigital);
	apm->gain_control()->Enable(true);
	apm->echo_cancellation()->set_suppression_level(EchoCancellation::kHighSuppression);
	apm->echo_cancellation()->Enable(cancel_echo);
	return apm;
}

void webrtc_destroy(void *webrtc)
{
	delete static_cast<AudioProcessing *>(webrtc);
}

bool webrtc_speaker(void *webrtc, float *frame)
{
	AudioProcessing *apm = static_cast<AudioProcessing *>(webrtc);

	return !apm->ProcessReverseStream(&frame, mono, mono, &frame);
}

bool webrtc_microphone(void *webrtc, float *frame)
{
	AudioProcessing *apm = static_cast<AudioProcessing *>(webrtc);

	apm->set_stream_delay_ms(0);
	return !apm->ProcessStream(&frame, mono, mono, &frame);
}
