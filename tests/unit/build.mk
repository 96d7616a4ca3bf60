# SPDX-License-Identifier: GPL-2.0-or-later
# Each NAME_test.c is a cmocka program under ASan and UBSan. The other files are shared by them.
# A test may use the lab's rig and lines, which then drive engines that are under the sanitizers.

UNIT_SRCS := $(wildcard tests/unit/*_test.c)
UNIT_SUPPORT_SRCS := $(filter-out $(UNIT_SRCS),$(wildcard tests/unit/*.c))
UNIT_TESTS := $(UNIT_SRCS:%.c=$(BUILD)/%)

TESTS += $(UNIT_TESTS)
TEST_NEEDS += $(UNIT_TESTS)
TEST_PACKAGES += libcmocka-dev libfec-dev golang-github-flynn-noise-dev

$(BUILD)/san/libunit.a: $(UNIT_SUPPORT_SRCS:%.c=$(BUILD)/san/%.o)

$(BUILD)/tests/unit/device_delay_test: private WRAPS := snd_pcm_avail snd_pcm_delay echo_set_delay
$(BUILD)/tests/unit/locked_files_test: private WRAPS := write
$(BUILD)/tests/unit/old_module_test: private WRAPS := open ioctl

$(BUILD)/tests/unit/%_test: $(BUILD)/san/tests/unit/%_test.o $(BUILD)/san/libunit.a \
		$(LAB_ARCHIVE) $(BUILD)/san/libdov.a
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(SANITIZE) $(WRAPS:%=-Wl,--wrap=%) -o $@ $^ -lcmocka -lfec \
		-Wl,--as-needed $(LAB_LIBS)
