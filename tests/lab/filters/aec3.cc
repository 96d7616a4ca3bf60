// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * WebRTC's third echo canceller as a filter, S16 at 48 kHz: 10 ms of the speaker and 10 ms of the
 * microphone in, 10 ms out. With an argument it also suppresses noise and controls the gain, as a
 * browser does. It is a program of its own because it runs on Debian 13's libraries.
 */
#include <cstdio>
#include <modules/audio_processing/include/audio_processing.h>

#include "lab/stages/webrtc.h"

/* The library exports this, but the package has no header for it. */
namespace webrtc::field_trial
{
void InitFieldTrialsFromString(const char *trials);
}

using namespace webrtc;

static AudioProcessing::Config settings(bool as_browser)
{
	AudioProcessing::Config config;

	/* As in browsers. The two bands' filters then delay what is near 8 kHz by up to 2 ms. */
	config.pipeline.maximum_internal_processing_rate = 32000;
	config.echo_canceller.enabled = true;
	config.high_pass_filter.enabled = true;
	config.noise_suppression.enabled = as_browser;
	config.noise_suppression.level = AudioProcessing::Config::NoiseSuppression::kHigh;
	config.gain_controller1.enabled = as_browser;
	config.gain_controller1.mode = AudioProcessing::Config::GainController1::kAdaptiveDigital;
	config.gain_controller1.analog_gain_controller.enabled = false;
	return config;
}

int main(int argc, char **)
{
	/* Browsers conclude after 6 s that there is no echo. This version would do so after 3. */
	field_trial::InitFieldTrialsFromString("WebRTC-Aec3TransparentModeHmmKillSwitch/Enabled/");

	rtc::scoped_refptr<AudioProcessing> apm(AudioProcessingBuilder().Create());
	const StreamConfig mono(WEBRTC_RATE, 1);
	int16_t frames[2][WEBRTC_FRAME], *speaker = frames[0], *microphone = frames[1];

	apm->ApplyConfig(settings(argc > 1));
	while (fread(frames, sizeof(frames), 1, stdin) == 1) {
		if (apm->ProcessReverseStream(speaker, mono, mono, speaker) ||
		    apm->ProcessStream(microphone, mono, mono, microphone) ||
		    fwrite(microphone, sizeof(frames[1]), 1, stdout) != 1 || fflush(stdout))
			return 1;
	}
	return 0;
}
