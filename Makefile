# SPDX-License-Identifier: GPL-2.0-or-later
#
#   make            build/dov; installs nothing
#   make demo       a call between two softphones in a virtual machine
#   make test       the quick tests
#   make test-full  all tests
#   make test-debian  the README's commands in a bare Debian 13
#   make lint       the linters and type checks
#
# Each folder's build.mk adds its own rules, and appends to these lists:
#
#   TESTS, FULL_TESTS  programs that print TAP, for `make test` and for `make test-full` only
#   SHORT_FORMS        those of TESTS that `make test-full` leaves out, since it has a longer form
#   LONE_TESTS         programs that `make test-full` runs last and one at a time
#   TEST_NEEDS, FULL_TEST_NEEDS  what to build before they run
#   TEST_PACKAGES, FULL_TEST_PACKAGES, LINT_PACKAGES  Debian packages that the targets need
#   LEFT_OFF           words on the tests that cannot run in this tree
#   LINTS              targets that `make lint` runs

VERSION := 0.3.0
BUILD ?= build
JOBS ?= $(shell nproc)

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.SECONDARY:

# `make V=1` shows whole commands.
Q := $(if $(V),,@)
say = $(if $(V),,@printf '  %-7s %s\n' $(1) $(2))

.PHONY: all clean
all: $(BUILD)/dov

clean:
	rm -rf $(BUILD)

include userspace/build.mk userspace/crypto/build.mk
include $(wildcard kernel/build.mk userspace/data/build.mk tests/*/build.mk)
include tools/build.mk tests/build.mk

-include $(shell find $(BUILD)/obj $(BUILD)/san $(BUILD)/fuzz -name '*.d' 2>/dev/null)
