# SPDX-License-Identifier: GPL-2.0-or-later
# The tools that measure. They print figures, and use the lines and the rig of tests/lab.
#
#   dov-lab/  the commands of build/dov-lab
#   measure/  the tables and pictures of `make measure`
#   bench/    CPU time, memory and delay for `make bench`; real programs for `make bench-programs`

DOV_CPPFLAGS += -Itools
$(BUILD)/obj/tools/%.o: private DOV_CPPFLAGS += $(SPEECH_CPPFLAGS)
lint-tidy/tools/%: private DOV_CPPFLAGS += $(SPEECH_CPPFLAGS)

$(BUILD)/dov-lab: $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tools/*/*.c)) $(LAB_ARCHIVE) \
		$(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LAB_LIBS)

# `make measure` and `make bench` rewrite the figures in Documentation/. PARTS='codecs faults' picks
# some of them. The benchmarks run one at a time, so that they do not slow each other.
.PHONY: measure bench lab-tools
lab-tools:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(LAB_PACKAGES) $(SPEECH_PACKAGES) minimodem sox time
	$(Q)$(MAKE) -j$(JOBS) $(BUILD)/dov $(BUILD)/dov-lab

measure: PARTS ?= speech networks scorecard start wide suppressors codecs faults detector \
	symbols distortion picture
measure: lab-tools
	$(Q)$(MAKE) -j$(JOBS) -Otarget $(PARTS:%=figures/%)

bench: PARTS ?= delay growth cards locked released search blocks live scale
bench: lab-tools
	$(Q)$(MAKE) -j1 $(PARTS:%=figures/%)

figures/%:
	$(call say,MEASURE,$*)
	$(Q)$(BUILD)/dov-lab measure $* Documentation

# The scorecard is tuned on seed 1, so the manual reports another.
figures/networks: SCORED := networks --calls 2
figures/scorecard: SCORED := all
figures/networks figures/scorecard:
	$(call say,MEASURE,$(@F))
	$(Q)$(BUILD)/dov-lab score $(SCORED) --seed 2 --jobs $(JOBS) >$(BUILD)/$(@F).calls
	$(Q)grep '^|' $(BUILD)/$(@F).calls | $(BUILD)/dov-lab table Documentation measurements.md $(@F)

# These parts are scripts that print their table.
define table_from
$(call say,MEASURE,$(@F))
$(Q)BUILD=$(BUILD) $(1) >$(BUILD)/$(@F).table
$(Q)$(BUILD)/dov-lab table Documentation performance.md $(@F) <$(BUILD)/$(@F).table
endef

figures/live figures/scale:
	$(call table_from,tools/bench/$(@F))

figures/released: have-released
	$(Q)$(MAKE) -j$(JOBS) $(RELEASED)/build/dov
	$(call table_from,tools/bench/released $(RELEASED)/build/dov)

figures/cards:
	$(Q)tests/need-packages $(CALL_PACKAGES)
	$(Q)$(MAKE) -j$(JOBS) $(CALL_TOOLS)
	$(call table_from,tools/bench/cards)

# ROWS='chromium mumble' picks some rows. See tools/bench/programs for RUNS, AT_ONCE and TALK.
.PHONY: bench-programs
bench-programs: program-tools
	$(Q)BUILD=$(BUILD) tools/bench/programs Documentation $(ROWS)

$(BUILD)/codebook_speed: $(BUILD)/obj/tools/codebook_speed.o $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

FULL_TEST_NEEDS += $(BUILD)/codebook_speed

# Prints the figures of Documentation/codebooks.md.
.PHONY: codebooks
codebooks:
	$(Q)tests/need-packages $(BUILD_PACKAGES)
	$(Q)$(MAKE) -j$(JOBS) $(CODEBOOK_DISTANCES) $(BUILD)/codebook_speed
	$(Q)$(CODEBOOK_DISTANCES) --all
	$(Q)$(BUILD)/codebook_speed
