# SPDX-License-Identifier: GPL-2.0-or-later
# `make codebooks` prints the figures of Documentation/codebooks.md. `make test` checks the distances
# of the smaller codebooks only.

CODEBOOK_TOOLS := $(BUILD)/tests/codebooks/distances $(BUILD)/tests/codebooks/speed

$(CODEBOOK_TOOLS): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

TEST_NEEDS += $(CODEBOOK_TOOLS)
TESTS += $(BUILD)/tests/codebooks/distances

.PHONY: codebooks
codebooks:
	$(Q)tests/need-packages $(BUILD_PACKAGES)
	$(Q)$(MAKE) -j$(JOBS) $(CODEBOOK_TOOLS)
	$(Q)$(BUILD)/tests/codebooks/distances --all
	$(Q)$(BUILD)/tests/codebooks/speed
