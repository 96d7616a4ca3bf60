// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One direction of a WebRTC call as a filter: WebRTC's own sound processing and Opus encoder, a
 * network that loses and delays packets, and NetEq, the jitter buffer, all on a simulated clock. It
 * is a program of its own because the lab links an older WebRTC with the same names in it.
 */
#include <api/audio/audio_frame.h>
#include <api/audio_codecs/audio_decoder_factory_template.h>
#include <api/audio_codecs/opus/audio_decoder_opus.h>
#include <api/audio_codecs/opus/audio_encoder_opus.h>
#include <cmath>
#include <cstdio>
#include <deque>
#include <err.h>
#include <modules/audio_coding/neteq/default_neteq_factory.h>
#include <modules/audio_processing/include/audio_processing.h>
#include <random>
#include <rtc_base/logging.h>
#include <rtc_base/time_utils.h>
#include <system_wrappers/include/clock.h>

#include "lab/filters/network.h"

using namespace webrtc;

static const int FRAME_MS = 10;
static const int PAYLOAD_TYPE = 111;
/* RTCP's interval for sound. */
static const int REPORT_MS = 5000;

static SimulatedClock simulated(0);

/* The encoder smooths the reported loss by the process's clock. */
struct ProcessClock : rtc::ClockInterface {
	int64_t TimeNanos() const override
	{
		return simulated.TimeInMicroseconds() * 1000;
	}
};

struct Packet {
	RTPHeader header;
	rtc::Buffer payload;
	double arrival_ms;
};

struct Network {
	std::mt19937_64 random;
	std::deque<Packet> on_the_way;
	bool losing = false;
	double stall_ms = 0; /* when the next stall begins; 0 if none is due */
	int sent = 0, lost = 0; /* since the last report */
};

/* The standard fixes the generator's numbers, but not those of its distributions. */
static double uniform(Network &network)
{
	return std::ldexp((double)(network.random() >> 11), -53);
}

/* Gilbert's model: a run of losses ends after each packet with a chance of 1 / burst. */
static bool is_lost(Network &network, const network_settings &settings)
{
	double ends = 1 / settings.burst, begins = ends * settings.loss / (1 - settings.loss);

	network.losing = uniform(network) < (network.losing ? 1 - ends : begins);
	return network.losing;
}

static double after_stall(Network &network, const network_settings &settings, double ms)
{
	if (!settings.stall_seconds || ms >= network.stall_ms + NETWORK_STALL_MS)
		network.stall_ms = 0;
	if (settings.stall_seconds && !network.stall_ms)
		network.stall_ms = ms + 1000 * settings.stall_seconds * (0.5 + uniform(network));
	return network.stall_ms && ms >= network.stall_ms ? network.stall_ms + NETWORK_STALL_MS :
							    ms;
}

static void carry(Network &network, const network_settings &settings, Packet packet)
{
	packet.arrival_ms = after_stall(network, settings, (double)simulated.TimeInMilliseconds()) -
			    settings.jitter_ms * std::log(1 - uniform(network));
	network.sent++;
	if (is_lost(network, settings))
		network.lost++;
	else
		network.on_the_way.push_back(std::move(packet));
}

/* A packet waits for those before it, so their order is kept. */
static void deliver(Network &network, NetEq &neteq)
{
	for (auto &queue = network.on_the_way;
	     !queue.empty() && queue.front().arrival_ms <= (double)simulated.TimeInMilliseconds();
	     queue.pop_front())
		if (neteq.InsertPacket(queue.front().header, queue.front().payload))
			errx(1, "NetEq refused a packet");
}

static void report(Network &network, AudioEncoder &encoder)
{
	if (network.sent)
		encoder.OnReceivedUplinkPacketLossFraction((float)network.lost /
							   (float)network.sent);
	network.sent = network.lost = 0;
}

static rtc::scoped_refptr<AudioProcessing> make_clean_up()
{
	auto processing = AudioProcessingBuilder().Create();
	AudioProcessing::Config config;

	config.pipeline.maximum_internal_processing_rate = 32000;
	config.high_pass_filter.enabled = true;
	config.noise_suppression.enabled = true;
	config.noise_suppression.level = AudioProcessing::Config::NoiseSuppression::kHigh;
	config.gain_controller1.enabled = true;
	config.gain_controller1.mode = AudioProcessing::Config::GainController1::kAdaptiveDigital;
	config.gain_controller1.analog_gain_controller.enabled = false;
	processing->ApplyConfig(config);
	return processing;
}

static std::unique_ptr<AudioEncoder> make_encoder(const network_settings &settings)
{
	AudioEncoderOpusConfig config;

	config.bitrate_bps = (int)std::lround(1000 * settings.kbps);
	config.frame_size_ms = settings.packet_ms;
	config.fec_enabled = true;
	config.dtx_enabled = settings.dtx;

	auto encoder = AudioEncoderOpus::MakeAudioEncoder(config, PAYLOAD_TYPE);

	/* A change of rate is ignored until the encoder knows what part of it goes to headers. */
	encoder->OnReceivedOverhead(0);
	return encoder;
}

static std::unique_ptr<NetEq> make_jitter_buffer()
{
	NetEq::Config config;

	config.sample_rate_hz = WEBRTC_RATE;

	auto neteq = DefaultNetEqFactory().CreateNetEq(
		config, CreateAudioDecoderFactory<AudioDecoderOpus>(), &simulated);

	neteq->RegisterPayloadType(PAYLOAD_TYPE, SdpAudioFormat("opus", WEBRTC_RATE, 2));
	return neteq;
}

static void play(NetEq &neteq)
{
	static AudioFrame heard;
	bool muted;

	if (neteq.GetAudio(&heard, &muted) || heard.samples_per_channel_ != WEBRTC_FRAME)
		errx(1, "NetEq failed on a frame");
	if (fwrite(heard.data(), sizeof(int16_t), WEBRTC_FRAME, stdout) != WEBRTC_FRAME ||
	    fflush(stdout))
		err(1, "standard output");
}

int main()
{
	static ProcessClock process_clock;
	network_frame frame;
	const network_settings &settings = frame.settings;

	rtc::SetClockForTesting(&process_clock);
	rtc::LogMessage::LogToDebug(rtc::LS_NONE);
	if (fread(&frame, sizeof(frame), 1, stdin) != 1)
		return 0;

	const StreamConfig mono(WEBRTC_RATE, 1);
	auto clean_up = settings.clean_up ? make_clean_up() : nullptr;
	auto encoder = make_encoder(settings);
	auto neteq = make_jitter_buffer();
	Network network;
	uint32_t timestamp = 0;
	uint16_t sequence = 0;

	network.random.seed(settings.seed);
	do {
		int bps = (int)std::lround(1000 * settings.kbps);
		Packet packet;

		if (clean_up && clean_up->ProcessStream(frame.samples, mono, mono, frame.samples))
			errx(1, "WebRTC's audio processing failed on a frame");
		if (bps != encoder->GetTargetBitrate())
			encoder->OnReceivedUplinkBandwidth(bps, absl::nullopt);
		packet.header.timestamp = encoder->Encode(timestamp, frame.samples, &packet.payload)
						  .encoded_timestamp;
		timestamp += WEBRTC_FRAME;
		if (!packet.payload.empty()) {
			packet.header.payloadType = PAYLOAD_TYPE;
			packet.header.sequenceNumber = sequence++;
			carry(network, settings, std::move(packet));
		}
		deliver(network, *neteq);
		play(*neteq);
		simulated.AdvanceTimeMilliseconds(FRAME_MS);
		if (simulated.TimeInMilliseconds() % REPORT_MS == 0)
			report(network, *encoder);
	} while (fread(&frame, sizeof(frame), 1, stdin) == 1);
	return 0;
}
