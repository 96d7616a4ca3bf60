# SPDX-License-Identifier: GPL-2.0-or-later
# The helper. Everything below cli/ also goes into libdov.a for the tests, once as it ships
# ($(BUILD)/obj) and once under ASan and UBSan ($(BUILD)/san).

BUILD_PACKAGES := gcc libc6-dev pkg-config libasound2-dev libcodec2-dev libfftw3-dev libgcrypt20-dev \
	libopus-dev libpulse-dev libsndfile1-dev libspeexdsp-dev \
	libqrencode-dev libutf8proc-dev

CFLAGS ?= -O2 -g -fstack-protector-strong
HOSTCC ?= cc
DOV_CPPFLAGS := -Iuserspace -Iinclude -I$(BUILD)/gen -D_GNU_SOURCE -DDOV_VERSION='"$(VERSION)"'
DOV_CFLAGS := -std=c11 -Wall -Wextra -Wshadow -Wvla -Wstrict-prototypes -Wmissing-prototypes
# Lazy binding would save vector registers on the stack, with whatever key they hold.
DOV_LDFLAGS := -Wl,-z,relro,-z,now
DOV_LIBS := -lcodec2 -lgcrypt -lopus -lspeexdsp -lsndfile -lfftw3f -lasound -lpulse -lqrencode -lutf8proc \
	-lm -pthread
SANITIZE := -O2 -g -fsanitize=address,undefined -fno-sanitize-recover=all

# A FOLDER/NAME_gen.c runs on the build machine and prints the table FOLDER/NAME.inc.
SRCS := $(wildcard userspace/*/*.c userspace/*/*/*.c)
GENERATORS := $(filter %_gen.c,$(SRCS))
TABLES := $(GENERATORS:userspace/%_gen.c=$(BUILD)/gen/%.inc)
CLI_SRCS := $(wildcard userspace/cli/*.c)
LIB_SRCS := $(filter-out $(GENERATORS) $(CLI_SRCS) userspace/tray/%,$(SRCS))

# These may use no floating point, which the compiler enforces where it can. Their vector twins
# need the registers that the flag forbids, and on 32-bit ARM so does <stdlib.h>.
FIXED_SRCS := $(filter userspace/modem/% userspace/fec/% userspace/link/%,$(LIB_SRCS))
PORTABLE_FIXED_SRCS := $(filter-out %_avx2.c %_neon.c,$(FIXED_SRCS))
NO_FLOAT := $(shell $(CC) -mgeneral-regs-only -O2 -include stdlib.h -S -o - -x c /dev/null \
	>/dev/null 2>&1 && echo -mgeneral-regs-only)
$(PORTABLE_FIXED_SRCS:%.c=$(BUILD)/obj/%.o): private DOV_CFLAGS += $(NO_FLOAT)

$(BUILD)/gen/%_gen: userspace/%_gen.c
	$(call say,HOSTCC,$<)
	$(Q)mkdir -p $(@D)
	$(Q)$(HOSTCC) $(DOV_CPPFLAGS) $(DOV_CFLAGS) -O2 -o $@ $(filter %.c,$^) -lm

$(BUILD)/gen/modem/narrow/codebook_gen: userspace/modem/narrow/codebook_design.c \
	$(wildcard userspace/modem/narrow/codebook*.h)

$(BUILD)/gen/%.inc: $(BUILD)/gen/%_gen
	$(call say,GEN,$@)
	$(Q)$< >$@

$(BUILD)/obj/%.o: %.c | $(TABLES)
	$(call say,CC,$<)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(DOV_CPPFLAGS) $(CPPFLAGS) $(DOV_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/san/%.o: %.c | $(TABLES)
	$(call say,CC-SAN,$<)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(DOV_CPPFLAGS) $(DOV_CFLAGS) $(SANITIZE) -MMD -MP -c -o $@ $<

$(BUILD)/obj/libdov.a: $(LIB_SRCS:%.c=$(BUILD)/obj/%.o)
$(BUILD)/san/libdov.a: $(LIB_SRCS:%.c=$(BUILD)/san/%.o)
# A folder changes when it gains or loses a file, which no object's time would show.
$(BUILD)/obj/libdov.a $(BUILD)/san/libdov.a: $(sort $(dir $(LIB_SRCS)))
$(BUILD)/%.a:
	$(Q)rm -f $@
	$(Q)$(AR) rcs $@ $(filter %.o,$^)

$(BUILD)/dov: $(CLI_SRCS:%.c=$(BUILD)/obj/%.o) $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)$(CC) $(CFLAGS) $(DOV_LDFLAGS) $(LDFLAGS) -o $@ $^ $(DOV_LIBS)

$(BUILD)/san/dov: $(CLI_SRCS:%.c=$(BUILD)/san/%.o) $(BUILD)/san/libdov.a
	$(call say,LD,$@)
	$(Q)$(CC) $(SANITIZE) $(DOV_LDFLAGS) -o $@ $^ $(DOV_LIBS)

include userspace/tray/build.mk
