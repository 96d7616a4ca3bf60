# SPDX-License-Identifier: GPL-2.0-or-later
# What tests/vm/run boots: $(BUILD)/vm/KERNEL/ holds the module, and an initramfs with all modules.

VM_CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/dov
VM_PACKAGES := busybox-static cpio kmod libelf1 qemu-system-x86 xz-utils
TEST_PACKAGES += $(VM_PACKAGES)

.PHONY: vm-packages
vm-packages:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(VM_PACKAGES)

$(VM_CACHE)/%/ready:
	$(Q)tests/vm/fetch $* >/dev/null

$(BUILD)/vm/%/snd-dov.ko: $(MODULE_SRCS) $(VM_CACHE)/%/ready
	$(call say,KBUILD,$@)
	$(Q)$(call kbuild,$(VM_CACHE)/$*/build,$(@D))

$(BUILD)/vm/%/initramfs: $(BUILD)/vm/%/snd-dov.ko tests/vm/init tests/vm/session tests/vm/mkinitramfs
	$(call say,GEN,$@)
	$(Q)tests/vm/mkinitramfs $(VM_CACHE)/$* $< >$@.new
	$(Q)mv $@.new $@
