# SPDX-License-Identifier: GPL-2.0-or-later
# Whole calls in the virtual machine, between real softphones and through real sound servers.

CALL_PACKAGES := baresip-core codec2-examples sox
CALL_TOOLS := $(BUILD)/tests/helper/relay $(BUILD)/tests/helper/lag

$(BUILD)/tests/calls/dov-observed: $(BUILD)/obj/tests/calls/observer.o \
		$(CLI_SRCS:%.c=$(BUILD)/obj/%.o) $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -Wl,--wrap=call_create -o $@ $^ $(DOV_LIBS)

TESTS += tests/calls/softphones.sh
TEST_NEEDS += $(BUILD)/tests/calls/dov-observed $(CALL_TOOLS)
TEST_PACKAGES += $(CALL_PACKAGES)

.PHONY: demo
demo:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(VM_PACKAGES) $(CALL_PACKAGES)
	$(Q)echo 'Building dov and its module.'
	$(Q)$(MAKE) -s -j$(JOBS) $(BUILD)/vm/6.1/initramfs $(BUILD)/dov $(CALL_TOOLS) say=
	$(Q)BUILD=$(BUILD) tests/calls/demo $(BUILD)/demo

# The servers themselves are only unpacked, by tests/vm/fetch. These are what they need.
FULL_TEST_PACKAGES += dbus-daemon dbus-session-bus-common libasound2-plugins libfftw3-single3 \
	libltdl7 liborc-0.4-0 libpipewire-0.3-modules libsoxr0 libtdb1 libwireplumber-0.4-0 libwrap0 \
	pipewire-bin pulseaudio-utils udev
DESKTOPS := $(foreach server,pipewire pulseaudio,$(BUILD)/tests/calls/$(server)-6.1 \
	$(BUILD)/tests/calls/$(server)-6.12)
FULL_TESTS += $(DESKTOPS)
FULL_TEST_NEEDS += $(DESKTOPS)

$(DESKTOPS): $(KERNEL_CACHE)/servers/ready
	$(Q)$(call test_command,tests/calls/desktop.sh $(subst -, ,$(@F)))
