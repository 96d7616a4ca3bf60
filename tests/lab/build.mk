# SPDX-License-Identifier: GPL-2.0-or-later
# The lab: simulated voice lines made of real codecs, and the tests that need them.

LAB_PACKAGES := g++ libbcg729-dev libgsm1-dev libopencore-amrnb-dev libopencore-amrwb-dev \
	libopus-dev libspandsp-dev libspeex-dev libvo-amrwbenc-dev \
	asterisk-moh-opsound-gsm pocketsphinx-testdata alsa-utils
APM := $(abspath $(BUILD))/apm
LAB_LIBS := -lbcg729 -lgsm -lopencore-amrnb -lopencore-amrwb -lopus -lspandsp -lspeex -lvo-amrwbenc \
	$(APM)/libwebrtc_audio_processing.so.1 -Wl,-rpath,$(APM) -lstdc++ $(DOV_LIBS)
LAB_ARCHIVE := $(BUILD)/obj/liblab.a
lab_objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard $(1:%=tests/lab/%)))

$(BUILD)/obj/tests/lab/stages/webrtc.o: tests/lab/stages/webrtc.cc tests/lab/stages/webrtc.h
	$(call say,CXX,$<)
	$(Q)mkdir -p $(@D) $(APM)
	$(Q)usr=$$(tools/fetch apm)/usr && \
	cp "$$usr"/lib/*/libwebrtc_audio_processing.so.1 $(APM) && \
	$(CXX) -Itests -Wall -Wextra $(CFLAGS) -DWEBRTC_AUDIO_PROCESSING_ONLY_BUILD -DWEBRTC_POSIX \
		-isystem "$$usr/include/webrtc_audio_processing" -c -o $@ $<

# Stages that run in a process of their own, on packages from the cache.
LAB_FILTERS := $(addprefix $(BUILD)/filters/,rnnoise.mjs rnnoise2.mjs gtcrn.mjs aec3 network)

$(BUILD)/filters/node_modules:
	$(Q)mkdir -p $(@D)
	$(Q)cache=$$(tools/fetch suppressors) && ln -sfn "$$cache/node_modules" $@

$(BUILD)/filters/%.mjs: tests/lab/filters/suppressor.mjs | $(BUILD)/filters/node_modules
	$(Q)install $< $@

$(BUILD)/filters/aec3: tests/lab/filters/aec3.cc
	$(call say,CXX,$<)
	$(Q)mkdir -p $(@D)
	$(Q)usr=$$(tools/fetch aec3)/usr && lib=$$usr/lib/$$($(CXX) -print-multiarch) && \
	$(CXX) -std=c++17 -Itests -Wall -Wextra -O1 -DWEBRTC_POSIX -isystem "$$usr/include" \
		-isystem "$$usr/include/webrtc-audio-processing-1" -o $@ $< \
		"$$lib/libwebrtc-audio-processing-1.so" -Wl,--allow-shlib-undefined \
		-Wl,--disable-new-dtags,-rpath,"$$lib",--dynamic-linker,"$$(echo "$$lib"/ld-linux*)"

$(BUILD)/filters/network: tests/lab/filters/network.cc tests/lab/filters/network.h
	$(call say,CXX,$<)
	$(Q)mkdir -p $(@D)
	$(Q)usr=$$(tools/fetch network)/usr && lib=$$usr/lib/$$($(CXX) -print-multiarch) && \
	$(CXX) -std=c++20 -Itests -Wall -Wextra -O1 -DWEBRTC_POSIX -DWEBRTC_LINUX -DNDEBUG -no-pie \
		-isystem "$$usr/include" -isystem "$$usr/include/tg_owt" -o $@ $< "$$lib/libtg_owt.a" \
		-Wl,--start-group "$$lib"/libabsl_*.a -Wl,--end-group "$$lib/libprotobuf-lite.a" \
		-lopus -pthread

$(LAB_ARCHIVE): $(call lab_objects,*.c stages/*.c) $(BUILD)/obj/tests/lab/stages/webrtc.o \
		| $(LAB_FILTERS)

# The checks run the code as it ships: the codecs leave no time for sanitizers. NAME_test_full is
# NAME_test with more and longer runs.
LAB_CHECKS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/lab/checks/*_test.c))
LAB_FULL_CHECKS := $(addsuffix _full,$(filter-out %/line_test %/estoi_test,$(LAB_CHECKS)))

$(BUILD)/obj/tests/lab/checks/%_full.o: tests/lab/checks/%.c | $(TABLES)
	$(call say,CC,$<)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(DOV_CPPFLAGS) -DFULL_TEST $(DOV_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(LAB_CHECKS) $(LAB_FULL_CHECKS): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/obj/tests/unit/unit.o \
		$(LAB_ARCHIVE) $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lcmocka $(LAB_LIBS)

TEST_PACKAGES += $(LAB_PACKAGES) libcmocka-dev
TEST_NEEDS += $(BUILD)/dov $(BUILD)/dov-lab $(LAB_CHECKS)
TESTS += $(LAB_CHECKS) tests/lab/checks/targets.sh tests/lab/checks/speech.sh
FULL_TEST_NEEDS += $(LAB_FULL_CHECKS)
FULL_TESTS += tests/lab/checks/targets-full.sh tests/lab/checks/speech-full.sh $(LAB_FULL_CHECKS)
SHORT_FORMS += $(LAB_FULL_CHECKS:%_full=%) tests/lab/checks/speech.sh
