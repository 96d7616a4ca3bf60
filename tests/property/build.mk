# SPDX-License-Identifier: GPL-2.0-or-later
# Helpers under random events, held to the rules in rules.c. It links the library as it ships, since
# it needs hours of calls.

WORLDS := $(BUILD)/tests/property/worlds
WORLDS_OBJS := $(PQ)/mlkem.o $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tests/property/*.c)) \
	$(BUILD)/obj/libdov.a
WORLDS_WRAPS := clock_gettime random_system call_create frame_seal_as noise_start noise_write announce \
	hkdf frame_cipher_set_key frame_open_any
WORLDS_LIBS = $(PQ_LDFLAGS) $(WORLDS_WRAPS:%=-Wl,--wrap=%) $(DOV_LIBS)

TESTS += $(WORLDS)
TEST_NEEDS += $(WORLDS)
FULL_TESTS += tests/property/long.sh tests/property/faults.sh

$(WORLDS): $(WORLDS_OBJS)
	$(call say,LD,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(WORLDS_LIBS)

# For faults.sh: this file takes the place of the library's own that defines the same functions.
$(WORLDS)-faulty: $(WORLDS)-faulty.c $(WORLDS_OBJS)
	$(Q)$(CC) $(DOV_CPPFLAGS) -std=c11 -w $(CFLAGS) $(LDFLAGS) -o $@ $^ $(WORLDS_LIBS)
