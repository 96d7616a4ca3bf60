# SPDX-License-Identifier: GPL-2.0-or-later
# The module. `make module` builds it for the running kernel, or for the one in KDIR.

KDIR ?= /lib/modules/$(shell uname -r)/build
MODULE_SRCS := kernel/Kbuild include/dov_abi.h $(wildcard kernel/*.[ch])
# Where tests/vm/fetch keeps the kernels that the module is tested and linted against.
KERNEL_CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/dov
KERNELS := $(shell tests/vm/kernel stock 6.12)
STOCK_KERNEL := $(firstword $(KERNELS))
ON_DEBIAN_12 := $(filter 6.1,$(STOCK_KERNEL))

# $(call kbuild,KERNEL,SOURCES,FOLDER,ARGUMENTS) puts a module into FOLDER. The first source is its
# Kbuild. It works on a copy, since Kbuild writes beside the sources and takes no path with a space.
kbuild = work=$$(mktemp -d) && trap 'rm -rf "$$work"' EXIT && cp --parents $(2) "$$work" && \
	module=$$(dirname "$$work/$(firstword $(2))") && \
	MAKEFLAGS= make -s -j$(JOBS) -C "$(1)" M="$$module" CONFIG_DEBUG_INFO_BTF_MODULES= $(4) && \
	mkdir -p $(3) && mv "$$module"/*.ko $(3)

.PHONY: module
module:
	$(call say,KBUILD,$(BUILD)/snd-dov.ko)
	$(Q)$(call kbuild,$(KDIR),$(MODULE_SRCS),$(BUILD))

ifneq ($(filter $(ONLY),$(MODULE_SRCS)),)
LINTS += lint-checkpatch $(KERNELS:%=lint-module/%)
endif
LINT_PACKAGES += perl sparse

# Comparing kernel versions is what compat.h is for.
.PHONY: lint-checkpatch
lint-checkpatch:
	$(Q)checkpatch="$$(tests/vm/fetch tools)/scripts/checkpatch.pl" && \
	options='--no-tree --strict --quiet --show-types --file' && \
	"$$checkpatch" $$options $(filter-out kernel/compat.h,$(MODULE_SRCS)) && \
	"$$checkpatch" $$options --ignore LINUX_VERSION_CODE,CONSTANT_COMPARISON kernel/compat.h

# Neither W=1 nor sparse fails by itself, so any output is a finding.
lint-module/%:
	$(Q)kernel=$$(tests/vm/fetch $*) && \
	out=$$({ $(call kbuild,$$kernel/build,$(MODULE_SRCS),$(BUILD)/lint/$*,W=1 C=1); } 2>&1) && \
	[ -z "$$out" ] || { echo "$$out"; exit 1; }
