# SPDX-License-Identifier: GPL-2.0-or-later
# The test and lint commands. Each installs its packages first, and only then starts the make that
# builds with them.

DOV_CPPFLAGS += -Itests

.PHONY: test test-full test-needs test-full-needs test-packages
test-needs: $(TEST_NEEDS)
test-full-needs: $(TEST_NEEDS) $(FULL_TEST_NEEDS)

# A step of its own, since the lists depend on what git says.
test-packages:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)

say_left_off = $(if $(strip $(LEFT_OFF)),@echo "Left off the list: $(strip $(LEFT_OFF))")

# The longest programs start first, so that no processor idles while the last one ends.
LONGEST := %/system.sh %/targets-full.sh %/handshake_test_full %/card.sh %/speech-full.sh \
	%/softphones.sh $(DESKTOPS) $(SELFTESTS)/% %/auto_test_full \
	%/canceller_test_full %/softphones-short $(LAB_CHECKS) tests/fuzz/run tests/cli/%
longest_first = $(foreach pattern,$(LONGEST),$(filter $(pattern),$(1))) $(filter-out $(LONGEST),$(1))

test: test-packages
	$(Q)$(MAKE) -j$(JOBS) test-needs
	$(say_left_off)
	$(Q)BUILD=$(BUILD) tests/run -j $(JOBS) $(call longest_first,$(TESTS))

test-full: test-packages
	$(Q)tests/need-packages $(FULL_TEST_PACKAGES)
	$(Q)$(MAKE) -j$(JOBS) test-full-needs
	$(say_left_off)
	$(Q)BUILD=$(BUILD) tests/run -j $(JOBS) \
		$(call longest_first,$(FULL_TESTS) $(filter-out $(SHORT_FORMS),$(TESTS))) \
		--alone $(LONE_TESTS)

# `make lint ONLY='userspace/fec/% tests/unit/rs%'` looks at those files alone.
ONLY ?= %
tree = $(filter $(ONLY),$(shell find $(wildcard $(1)) -type f $(2)))
LINT_C = $(call tree,kernel include userspace tests tools,\( -name '*.[ch]' -o -name '*.cc' \))
LINT_SHELL = $(call tree,.ci debian kernel tests tools userspace, \
	-exec grep -qIE -m1 '^\#(!/.*sh$$| shellcheck shell=)' {} \; -print)
TIDY_SRCS := $(call tree,userspace tests tools,-name '*.c')
TYPED_SRCS := $(filter userspace/%,$(TIDY_SRCS))

LINT_PACKAGES += clang-format clang-tidy shellcheck sparse
LINTS += lint-format lint-shell lint-layers $(TIDY_SRCS:%=lint-tidy/%) $(TYPED_SRCS:%=lint-types/%)

.PHONY: lint lints format lint-format lint-shell lint-layers
lint:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) $(LINT_PACKAGES)
	$(Q)$(MAKE) -j$(JOBS) -k -Otarget lints
	@echo 'The linters found nothing.'

lints: $(LINTS)

format:
	$(Q)clang-format -i $(LINT_C)

lint-format:
	$(Q)$(if $(LINT_C),clang-format --dry-run --Werror $(LINT_C))

lint-shell:
	$(Q)$(if $(LINT_SHELL),shellcheck -x $(LINT_SHELL))

lint-layers:
	$(Q)tests/layers

# The steps that the analyser may spend on one function. Its own default is three times as slow.
ANALYZER_STEPS ?= 75000

# A folder whose files need more flags sets TIDY_FLAGS for lint-tidy/FOLDER/%.
lint-tidy/%: $(TABLES)
	$(Q)tests/lint-once $* $(DOV_CPPFLAGS) $(TIDY_FLAGS) -- \
		clang-tidy --quiet $* -- $(DOV_CPPFLAGS) -std=gnu11 $(TIDY_FLAGS) \
		-Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_STEPS)

lint-types/%: $(TABLES)
	$(Q)tests/lint-once $* $(DOV_CPPFLAGS) -- \
		$(CC) $(DOV_CPPFLAGS) $(DOV_CFLAGS) -O2 -Werror -S -o /dev/null $*
