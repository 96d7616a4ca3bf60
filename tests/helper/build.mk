# SPDX-License-Identifier: GPL-2.0-or-later
# `dov run` with the real module in the virtual machine, and the tools that stand in for the people
# and the calling program, which tests/cli uses too.

HELPER_TOOLS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/helper/*.c))

FULL_TESTS += tests/helper/card.sh tests/helper/devices.sh tests/helper/try.sh
TEST_NEEDS += $(HELPER_TOOLS)
TEST_PACKAGES += alsa-utils sox

$(HELPER_TOOLS): $(BUILD)/%: $(BUILD)/obj/%.o
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lasound -lm
