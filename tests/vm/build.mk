# SPDX-License-Identifier: GPL-2.0-or-later
# What tests/vm/run boots: $(BUILD)/vm/KERNEL/ holds the module, and an initramfs with all modules.

VM_PACKAGES := busybox-static cpio kmod $(if $(ON_DEBIAN_12),libelf1,libelf1t64 libdw1t64) \
	qemu-system-x86 xz-utils
TEST_PACKAGES += $(VM_PACKAGES)

# $(call test_command,COMMAND) makes the target a script, since tests/run passes no arguments.
test_command = mkdir -p $(@D) && printf '\#!/bin/sh\nexec %s\n' '$(1)' >$@ && chmod +x $@

.PHONY: vm-packages
vm-packages:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(VM_PACKAGES)

$(KERNEL_CACHE)/%/ready:
	$(Q)tests/vm/fetch $* >/dev/null

$(BUILD)/vm/%/snd-dov.ko: $(MODULE_SRCS) $(KERNEL_CACHE)/%/ready
	$(call say,KBUILD,$@)
	$(Q)$(call kbuild,$(KERNEL_CACHE)/$*/build,$(MODULE_SRCS),$(@D))

$(BUILD)/vm/%/awake.ko: tests/vm/Kbuild tests/vm/awake.c $(KERNEL_CACHE)/%/ready
	$(call say,KBUILD,$@)
	$(Q)$(call kbuild,$(KERNEL_CACHE)/$*/build,$(filter tests/%,$^),$(@D))

# Kernel code, which clang-tidy cannot parse.
lint-tidy/tests/vm/awake.c: ;

$(BUILD)/vm/%/initramfs: $(BUILD)/vm/%/snd-dov.ko $(BUILD)/vm/%/awake.ko \
		tests/vm/init tests/vm/session tests/vm/mkinitramfs
	$(call say,GEN,$@)
	$(Q)tests/vm/mkinitramfs $(KERNEL_CACHE)/$* $(filter %.ko,$^) >$@.new
	$(Q)mv $@.new $@
