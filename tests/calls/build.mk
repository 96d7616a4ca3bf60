# SPDX-License-Identifier: GPL-2.0-or-later
# Whole calls in the virtual machine, between real softphones and through real sound servers.

CALL_TOOLS := $(BUILD)/tests/helper/relay $(BUILD)/tests/helper/lag

$(BUILD)/tests/calls/dov-observed: $(BUILD)/obj/tests/calls/observer.o \
		$(CLI_SRCS:%.c=$(BUILD)/obj/%.o) $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -Wl,--wrap=call_create -o $@ $^ $(DOV_LIBS)

SOFTPHONES_SHORT := $(BUILD)/tests/calls/softphones-short
$(SOFTPHONES_SHORT): tests/calls/build.mk
	$(Q)$(call test_command,tests/calls/softphones.sh \
		test_killing_the_helper_leaves_silence_and_a_new_one_secures_the_call_again)

TESTS += $(SOFTPHONES_SHORT)
SHORT_FORMS += $(SOFTPHONES_SHORT)
FULL_TESTS += tests/calls/softphones.sh
TEST_NEEDS += $(SOFTPHONES_SHORT) $(BUILD)/vm/$(STOCK_KERNEL)/initramfs \
	$(BUILD)/tests/calls/dov-observed $(CALL_TOOLS)
TEST_PACKAGES += baresip-core

.PHONY: demo
demo:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(VM_PACKAGES) $(SPEECH_PACKAGES) baresip-core
	$(Q)echo 'Building dov and its module.'
	$(Q)$(MAKE) -s -j$(JOBS) $(BUILD)/vm/$(STOCK_KERNEL)/initramfs $(BUILD)/dov $(CALL_TOOLS) \
		speech say=
	$(Q)BUILD=$(BUILD) tests/calls/demo $(BUILD)/demo

# The servers themselves are only unpacked, by tests/vm/fetch. These are what they need.
FULL_TEST_PACKAGES += dbus-daemon dbus-session-bus-common libasound2-plugins libfftw3-single3 \
	libltdl7 libpipewire-0.3-modules libsoxr0 libtdb1 libwrap0 pipewire-bin pulseaudio-utils udev \
	$(if $(ON_DEBIAN_12),liborc-0.4-0 libwireplumber-0.4-0,liborc-0.4-0t64 libwireplumber-0.5-0)
# Each is named TEST-SERVER-KERNEL.
DESKTOPS := $(addprefix $(BUILD)/tests/calls/,$(foreach server,pipewire pulseaudio, \
	$(KERNELS:%=desktop-$(server)-%) $(addsuffix -$(server)-$(STOCK_KERNEL),bypass devices)))
FULL_TESTS += $(DESKTOPS)
FULL_TEST_NEEDS += $(DESKTOPS)

$(DESKTOPS): $(KERNEL_CACHE)/servers/ready
	$(Q)$(call test_command,tests/calls/$(join $(subst -, ,$(@F)),.sh))
