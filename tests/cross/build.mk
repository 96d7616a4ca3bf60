# SPDX-License-Identifier: GPL-2.0-or-later
# The unit tests of fec/, modem/ and link/, built for 64-bit and 32-bit ARM and run under qemu-user.
# `make test-cross` runs them alone.

CROSS_PACKAGES := gcc-aarch64-linux-gnu libc6-dev-arm64-cross gcc-arm-linux-gnueabihf \
	libc6-dev-armhf-cross libcmocka-dev qemu-user
CROSS_TRIPLETS := aarch64-linux-gnu arm-linux-gnueabihf
CROSS_TESTS := codebook conv crc link modem signal twins
CROSS_SRCS := $(FIXED_SRCS) userspace/base/cpu.c userspace/base/text.c \
	tests/cross/cmocka.c tests/unit/hex.c tests/unit/link_rig.c tests/unit/unit.c

# These three run in a make of their own, whose $(BUILD) and $(CC) are those of one triplet.
$(BUILD)/obj/libcross.a: $(CROSS_SRCS:%.c=$(BUILD)/obj/%.o)

$(BUILD)/bin/%_test: $(BUILD)/obj/tests/unit/%_test.o $(BUILD)/obj/libcross.a
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) -static -o $@ $^ -lm

.PHONY: cross-programs test-cross
cross-programs: $(CROSS_TESTS:%=$(BUILD)/bin/%_test)
	@:

cross/%:
	$(Q)$(MAKE) BUILD=$(BUILD)/$@ CC=$*-gcc AR=$*-ar CFLAGS='-O2 -Werror' cross-programs

FULL_TEST_PACKAGES += $(CROSS_PACKAGES)
FULL_TEST_NEEDS += $(CROSS_TRIPLETS:%=cross/%)
FULL_TESTS += tests/cross/run

test-cross:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(CROSS_PACKAGES)
	$(Q)$(MAKE) -j$(JOBS) $(CROSS_TRIPLETS:%=cross/%)
	$(Q)BUILD=$(BUILD) tests/run tests/cross/run
