# SPDX-License-Identifier: GPL-2.0-or-later
# The module's selftests. The harness, and ALSA's own tests, come from the kernel's source package.

SELFTESTS := $(BUILD)/tests/selftests
KSELFTEST := $(KERNEL_CACHE)/tools/tools/testing/selftests
KSELFTEST_READY := $(KERNEL_CACHE)/tools/ready
# On a bare system the compiler is installed along with these.
GCC_SERIES := $(or $(shell gcc -dumpversion 2>/dev/null),$(if $(ON_DEBIAN_12),12,14))
SELFTEST_PACKAGES := alsa-utils lib32gcc-$(GCC_SERIES)-dev libc6-dev-i386
SELFTEST_PROGRAMS := $(addprefix $(SELFTESTS)/,pcm_test device_test users_test lifecycle_test \
	compat_test alsa/pcm-test alsa/mixer-test)
# The harness's macros would draw these warnings.
SELFTEST_FLAGS = -isystem $(KSELFTEST) -std=gnu11 -Wno-unused-parameter -Wno-sign-compare \
	-Wno-missing-prototypes
SELFTEST_CC = $(CC) $(DOV_CPPFLAGS) $(DOV_CFLAGS) $(SELFTEST_FLAGS) -O2 -g -o $@ $(filter %.c,$^)
SELFTEST_SHARED := include/dov_abi.h $(wildcard tests/selftests/helper.[ch]) $(KSELFTEST_READY)

$(SELFTESTS)/%_test: tests/selftests/%_test.c $(wildcard tests/selftests/program.[ch]) \
		$(SELFTEST_SHARED)
	$(call say,CC,$<)
	$(Q)mkdir -p $(@D)
	$(Q)$(SELFTEST_CC) -lasound

# gcc-multilib would supply the last folder, but it conflicts with the cross compilers.
$(SELFTESTS)/compat_test: tests/selftests/compat_test.c $(SELFTEST_SHARED)
	$(call say,CC-32,$<)
	$(Q)mkdir -p $(@D)
	$(Q)$(SELFTEST_CC) -m32 -static -idirafter /usr/include/x86_64-linux-gnu

$(SELFTESTS)/alsa/%-test: $(KSELFTEST_READY)
	$(call say,CC,$@)
	$(Q)mkdir -p $(@D)/conf.d
	$(Q)cp $(KSELFTEST)/alsa/pcm-test.conf $(@D)
	$(Q)$(CC) -D_GNU_SOURCE -o $@ $(KSELFTEST)/alsa/$*-test.c $(KSELFTEST)/alsa/conf.c \
		-lasound -pthread

$(SELFTESTS)/linux-%: $(SELFTEST_PROGRAMS) $(BUILD)/vm/%/initramfs $(BUILD)/dov
	$(Q)$(call test_command,tests/selftests/run $*)

$(SELFTESTS)/short: $(SELFTESTS)/linux-$(STOCK_KERNEL)
	$(Q)$(call test_command,tests/selftests/run $(STOCK_KERNEL) --no-races)

TESTS += $(SELFTESTS)/short
SHORT_FORMS += $(SELFTESTS)/short
TEST_NEEDS += $(SELFTESTS)/short
FULL_TESTS += $(KERNELS:%=$(SELFTESTS)/linux-%)
FULL_TEST_NEEDS += $(KERNELS:%=$(SELFTESTS)/linux-%)
TEST_PACKAGES += $(SELFTEST_PACKAGES)

SELFTEST_TIDY := $(patsubst %,lint-tidy/%,$(wildcard tests/selftests/*.c))
$(SELFTEST_TIDY): TIDY_FLAGS = $(SELFTEST_FLAGS)
$(SELFTEST_TIDY): $(KSELFTEST_READY)

# Only that Debian's compiler and libraries can build for its kernel.
.PHONY: test-backports
test-backports:
ifdef ON_DEBIAN_12
	$(Q)tests/debian/enter --folder backports --bind . sh -c \
		'tests/need-packages make && make BUILD=$(BUILD)/backports $@'
else
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(VM_PACKAGES) $(SELFTEST_PACKAGES)
	$(Q)$(MAKE) -j$(JOBS) $(SELFTESTS)/linux-backports
	$(Q)echo "Linux $$(cat $(KERNEL_CACHE)/backports/release)"
	$(Q)BUILD=$(BUILD) tests/run $(SELFTESTS)/linux-backports
endif

.PHONY: test-debug-kernel
test-debug-kernel:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(VM_PACKAGES) $(SELFTEST_PACKAGES) \
		bc bison flex libelf-dev
	$(Q)$(MAKE) -j$(JOBS) $(SELFTESTS)/linux-debug
	$(Q)BUILD=$(BUILD) tests/run $(SELFTESTS)/linux-debug
