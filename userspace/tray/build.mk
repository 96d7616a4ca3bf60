# SPDX-License-Identifier: GPL-2.0-or-later
# `make tray`: build/dov-tray, the only program that links anything graphical.

TRAY_PACKAGES := libayatana-appindicator3-dev libgtk-3-dev libqrencode-dev librsvg2-common
TRAY_MODULES := ayatana-appindicator3-0.1 gtk+-3.0 libqrencode
TRAY_SRCS := $(wildcard userspace/tray/*.c)
TRAY_OBJS := $(TRAY_SRCS:%.c=$(BUILD)/obj/%.o)

# Asked for only when the tray is built. As system headers, theirs draw no warnings.
PKG_CONFIG ?= pkg-config
TRAY_CPPFLAGS = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(TRAY_MODULES)))
$(TRAY_OBJS) $(TRAY_SRCS:%=lint-tidy/%) $(TRAY_SRCS:%=lint-types/%): \
	private DOV_CPPFLAGS += $(TRAY_CPPFLAGS)
LINT_PACKAGES += $(TRAY_PACKAGES)

.PHONY: tray tray-libraries
tray: $(BUILD)/dov-tray

$(TRAY_OBJS): | tray-libraries
tray-libraries:
	$(Q)$(PKG_CONFIG) --exists $(TRAY_MODULES) || \
		{ echo 'dov-tray needs these packages: pkg-config $(TRAY_PACKAGES)' >&2; exit 1; }

# The program finds its icons beside itself.
$(BUILD)/icons: $(wildcard userspace/tray/icons/*.svg)
	$(Q)rm -rf $@ && mkdir -p $@ && cp $^ $@

$(BUILD)/dov-tray: $(TRAY_OBJS) $(BUILD)/obj/libdov.a | $(BUILD)/icons $(BUILD)/dov
	$(call say,LD,$@)
	$(Q)$(CC) $(CFLAGS) $(DOV_LDFLAGS) $(LDFLAGS) -o $@ $^ \
		-Wl,--as-needed $$($(PKG_CONFIG) --libs $(TRAY_MODULES)) -lutf8proc
