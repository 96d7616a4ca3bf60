# SPDX-License-Identifier: GPL-2.0-or-later
# ML-KEM needs libgcrypt 1.11. Only mlkem.c looks at the version, so a build with another libgcrypt
# takes that object again, and a link.

MLKEM_SRC := userspace/crypto/mlkem.c
PRIVATE_GCRYPT := $(BUILD)/libgcrypt
PRIVATE_GCRYPT_PACKAGES := dpkg-dev debian-archive-keyring bzip2

$(PRIVATE_GCRYPT):
	$(Q)mkdir -p $(@D)
	$(Q)cache=$$(tools/fetch libgcrypt) && ln -sfn "$$cache" $@

# `make post-quantum` builds dov with Debian 13's libgcrypt inside it. Until `make clean`, so does
# every later make.
-include $(BUILD)/libgcrypt.mk
.PHONY: post-quantum
post-quantum:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(PRIVATE_GCRYPT_PACKAGES)
	$(Q)$(MAKE) $(PRIVATE_GCRYPT)
	$(Q)printf 'override %s += -%s$(PRIVATE_GCRYPT)/%s\n' CPPFLAGS I include LDFLAGS L lib \
		>$(BUILD)/libgcrypt.mk
	$(Q)$(MAKE) -j$(JOBS) all

# Other flags may name another libgcrypt. With none, as in `sudo make install`, the build stays.
$(BUILD)/obj/$(MLKEM_SRC:.c=.o): $(BUILD)/gcrypt-flags
$(BUILD)/gcrypt-flags: export FLAGS = $(strip $(CPPFLAGS) $(LDFLAGS))
$(BUILD)/gcrypt-flags: gcrypt-flags
	$(Q)mkdir -p $(@D)
	$(Q)[ -e $@ ] && [ "$${FLAGS:-$$(cat $@)}" = "$$(cat $@)" ] || echo "$$FLAGS" >$@
.PHONY: gcrypt-flags
