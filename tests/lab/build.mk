# SPDX-License-Identifier: GPL-2.0-or-later
# The lab: simulated voice lines made of real codecs, and the tests and measurements that need them.

LAB_PACKAGES := g++ libbcg729-dev libgsm1-dev libopencore-amrnb-dev libopencore-amrwb-dev \
	libopus-dev libspeex-dev libvo-amrwbenc-dev libwebrtc-audio-processing-dev codec2-examples
LAB_LIBS := -lbcg729 -lgsm -lopencore-amrnb -lopencore-amrwb -lopus -lspeex -lvo-amrwbenc \
	-lwebrtc_audio_processing -lstdc++ $(DOV_LIBS)
LAB_ARCHIVE := $(BUILD)/obj/liblab.a
LAB_SRCS := $(filter-out %/main.c,$(wildcard tests/lab/*.c))

$(BUILD)/obj/tests/lab/webrtc.o: tests/lab/webrtc.cc tests/lab/webrtc.h
	$(call say,CXX,$<)
	$(Q)mkdir -p $(@D)
	$(Q)$(CXX) -Itests -Wall -Wextra $(CFLAGS) -c -o $@ $< \
		$$(pkg-config --cflags webrtc-audio-processing | sed 's/-I/-isystem /g')

$(LAB_ARCHIVE): $(LAB_SRCS:%.c=$(BUILD)/obj/%.o) $(BUILD)/obj/tests/lab/webrtc.o

$(BUILD)/dov-lab: $(BUILD)/obj/tests/lab/main.o $(LAB_ARCHIVE) $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LAB_LIBS)

TEST_PACKAGES += $(LAB_PACKAGES)
TEST_NEEDS += $(BUILD)/dov-lab
