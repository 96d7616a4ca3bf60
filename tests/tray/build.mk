# SPDX-License-Identifier: GPL-2.0-or-later
# dov-tray's logic with no display, and in `make test-full` all of it in a desktop of its own: Xvfb,
# Xfce's panel, and the notification daemon dunst.

TESTS += $(BUILD)/tests/tray/look_test tests/tray/follow.sh
TEST_NEEDS += $(BUILD)/tests/tray/look_test $(BUILD)/tests/tray/follow
TEST_PACKAGES += $(TRAY_PACKAGES)

FULL_TESTS += tests/tray/tray.sh
FULL_TEST_NEEDS += $(BUILD)/dov-tray
FULL_TEST_PACKAGES += dbus-daemon dunst fonts-dejavu-core imagemagick libglib2.0-bin \
	librsvg2-bin procps pulseaudio pulseaudio-utils python3-gi xdotool xfce4-panel xvfb zbar-tools

$(BUILD)/tests/tray/look_test: $(addprefix $(BUILD)/san/,tests/tray/look_test.o \
		userspace/tray/look.o userspace/tray/rephrase.o libunit.a libdov.a)
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(SANITIZE) -o $@ $^ -lcmocka $(DOV_LIBS)

$(BUILD)/tests/tray/follow: $(addprefix $(BUILD)/obj/,tests/tray/follow.o \
		userspace/tray/helpers.o userspace/tray/look.o libdov.a)
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $$($(PKG_CONFIG) --libs gio-2.0) -lutf8proc

$(BUILD)/obj/tests/tray/follow.o lint-tidy/tests/tray/follow.c: \
	private DOV_CPPFLAGS += $(TRAY_CPPFLAGS)
