# SPDX-License-Identifier: GPL-2.0-or-later
# Today's tree against the released commit, which is taken from git and built in $(RELEASED).
# stored.sh needs no git: it opens files that each release wrote.

RELEASED_COMMIT := 6ead415cf4b58805e1bcb3fffb99d0b731f655a0
RELEASED := $(BUILD)/released
# A source archive that lies in another repository must not be taken for that one.
RELEASED_GIT := git --git-dir=.git

# $(call if_released,WORDS) is empty where the commit is missing.
if_released = $(shell $(RELEASED_GIT) cat-file -e $(RELEASED_COMMIT) 2>/dev/null && echo $(1))
RELEASED_MISSING := this tree's history lacks the released commit, $(RELEASED_COMMIT)

TESTS += tests/released/stored.sh $(call if_released,tests/released/promises.sh)
FULL_TESTS += $(call if_released,tests/released/faults.sh tests/released/module.sh)
FULL_TESTS += $(call if_released,$(BUILD)/tests/released/start_test)
FULL_TEST_NEEDS += $(call if_released,$(RELEASED)/build/snd-dov.ko $(BUILD)/tests/released/start_test)
TEST_NEEDS += $(call if_released,$(RELEASED)/build/dov)
TEST_PACKAGES += git
LEFT_OFF += $(if $(call if_released,here),,the calls with the released dov: $(RELEASED_MISSING))

$(BUILD)/tests/released/start_test: $(BUILD)/obj/tests/released/start_test.o $(LAB_ARCHIVE) \
		$(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lcmocka $(LAB_LIBS)

$(RELEASED)/$(RELEASED_COMMIT):
	$(call say,GIT,$(@D))
	$(Q)rm -rf $(@D) $(@D).new && mkdir -p $(@D).new
	$(Q)$(RELEASED_GIT) archive $(RELEASED_COMMIT) | tar -x -C $(@D).new
	$(Q)mv $(@D).new $(@D) && touch $@

$(RELEASED)/build/dov: $(RELEASED)/$(RELEASED_COMMIT)
	$(call say,MAKE,$@)
	$(Q)$(MAKE) -C $(RELEASED) BUILD=build CFLAGS='$(filter-out -g,$(CFLAGS))' build/dov >/dev/null

$(RELEASED)/build/snd-dov.ko: $(RELEASED)/$(RELEASED_COMMIT) $(KERNEL_CACHE)/$(STOCK_KERNEL)/ready
	$(call say,MAKE,$@)
	$(Q)$(MAKE) -C $(RELEASED) BUILD=build KDIR=$(KERNEL_CACHE)/$(STOCK_KERNEL)/build module \
		>/dev/null

.PHONY: have-released
have-released:
	$(if $(call if_released,here),@:,$(error $(RELEASED_MISSING); fetch all of it))
