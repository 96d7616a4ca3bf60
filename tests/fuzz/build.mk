# SPDX-License-Identifier: GPL-2.0-or-later
# Each NAME_fuzz.c is a libFuzzer target under ASan and UBSan. `make test` gives each a few seconds.
# `make fuzz` gives each FUZZ_SECONDS, and FUZZ='files control' picks some of them.

FUZZ_PACKAGES := clang libclang-rt-dev
FUZZ_CC ?= clang
FUZZ_SECONDS ?= 600
FUZZ ?= $(patsubst tests/fuzz/%_fuzz.c,%,$(wildcard tests/fuzz/*_fuzz.c))
FUZZERS := $(FUZZ:%=$(BUILD)/fuzz/%_fuzz)
FUZZ_FLAGS := $(SANITIZE) -O1 -fsanitize=fuzzer-no-link
FUZZED_SRCS := $(filter-out userspace/helper/% userspace/sound/%,$(LIB_SRCS))

# Tracing the comparisons of signal processing slows it tenfold, and guides nothing.
$(FIXED_SRCS:%.c=$(BUILD)/fuzz/%.o): FUZZ_FLAGS += -fno-sanitize-coverage=trace-cmp

$(BUILD)/fuzz/%.o: %.c | $(TABLES)
	$(call say,CC-FUZZ,$<)
	$(Q)mkdir -p $(@D)
	$(Q)$(FUZZ_CC) $(DOV_CPPFLAGS) -std=c11 $(FUZZ_FLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/fuzz/libdov.a: $(FUZZED_SRCS:%.c=$(BUILD)/fuzz/%.o)

$(BUILD)/fuzz/%_fuzz: $(BUILD)/fuzz/tests/fuzz/%_fuzz.o $(BUILD)/fuzz/tests/fuzz/fuzz.o \
		$(BUILD)/fuzz/libdov.a
	$(call say,LD,$@)
	$(Q)$(FUZZ_CC) $(SANITIZE) -fsanitize=fuzzer -o $@ $^ $(DOV_LIBS)

TEST_PACKAGES += $(FUZZ_PACKAGES)
TEST_NEEDS += $(FUZZERS)
TESTS += tests/fuzz/run

.PHONY: fuzz
fuzz:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(FUZZ_PACKAGES)
	$(Q)$(MAKE) -j$(JOBS) $(FUZZERS)
	$(Q)BUILD=$(BUILD) tests/fuzz/run $(FUZZ_SECONDS) $(FUZZ)
