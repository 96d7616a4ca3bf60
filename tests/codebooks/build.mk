# SPDX-License-Identifier: GPL-2.0-or-later
# The distances of the smaller codebooks, against the paper's table.

CODEBOOK_DISTANCES := $(BUILD)/tests/codebooks/distances

$(CODEBOOK_DISTANCES): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

TEST_NEEDS += $(CODEBOOK_DISTANCES)
TESTS += $(CODEBOOK_DISTANCES)
