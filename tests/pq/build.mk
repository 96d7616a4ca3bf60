# SPDX-License-Identifier: GPL-2.0-or-later
# Tests that need ML-KEM. $(PQ) holds programs that have it whatever the system's libgcrypt is, and
# one that lacks it. Each is the usual objects behind another mlkem.o.

PQ := $(BUILD)/pq
ifeq ($(shell pkg-config --atleast-version=1.11 libgcrypt 2>/dev/null && echo yes),)
PQ_GCRYPT := $(PRIVATE_GCRYPT)
TEST_PACKAGES += $(PRIVATE_GCRYPT_PACKAGES)
endif
PQ_LDFLAGS := $(PQ_GCRYPT:%=-L%/lib)

$(PQ)/mlkem.o: private DOV_CPPFLAGS += $(PQ_GCRYPT:%=-I%/include)
$(PQ)/mlkem.o: | $(PQ_GCRYPT)
$(PQ)/without.o: private DOV_CPPFLAGS += -DDOV_WITHOUT_MLKEM
$(PQ)/mlkem.o $(PQ)/without.o: $(MLKEM_SRC) $(wildcard userspace/crypto/*.h)
	$(call say,CC,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) $(DOV_CPPFLAGS) $(DOV_CFLAGS) $(CFLAGS) -c -o $@ $<

$(PQ)/dov: $(PQ)/mlkem.o $(CLI_SRCS:%.c=$(BUILD)/obj/%.o) $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)$(CC) $(CFLAGS) $(DOV_LDFLAGS) $(PQ_LDFLAGS) -o $@ $^ $(DOV_LIBS)

$(PQ)/dov-without: $(PQ)/without.o $(CLI_SRCS:%.c=$(BUILD)/obj/%.o) $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)$(CC) $(CFLAGS) $(DOV_LDFLAGS) -o $@ $^ $(DOV_LIBS)

$(PQ)/dov-lab: $(PQ)/mlkem.o $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tools/*/*.c)) \
		$(LAB_ARCHIVE) $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)$(CC) $(CFLAGS) $(PQ_LDFLAGS) -o $@ $^ $(LAB_LIBS)

# A line for each of NIST's vectors: the private key, the ciphertext and the shared secret.
$(PQ)/vectors: tests/pq/vectors
	$(Q)mkdir -p $(@D)
	$(Q)cache=$$(tools/fetch vectors) && $< "$$cache" >$@

$(BUILD)/san/tests/pq/%.o: private DOV_CPPFLAGS += -DVECTORS='"$(PQ)/vectors"'
lint-tidy/tests/pq/%: private DOV_CPPFLAGS += -DVECTORS='""'

PQ_UNIT_TESTS := $(PQ)/mlkem_test $(PQ)/rekey_test $(PQ)/engine_test
$(PQ_UNIT_TESTS): $(PQ)/%: $(PQ)/mlkem.o $(BUILD)/san/tests/pq/%.o $(BUILD)/san/libunit.a \
		$(LAB_ARCHIVE) $(BUILD)/san/libdov.a | $(PQ)/vectors
	$(call say,LD,$@)
	$(Q)$(CC) $(SANITIZE) $(PQ_LDFLAGS) -o $@ $^ -lcmocka -lfec -Wl,--as-needed $(LAB_LIBS)

$(PQ)/lines_test: $(PQ)/mlkem.o $(BUILD)/obj/tests/pq/lines_test.o \
		$(BUILD)/obj/tests/unit/unit.o $(LAB_ARCHIVE) $(BUILD)/obj/libdov.a
	$(call say,LD,$@)
	$(Q)$(CC) $(CFLAGS) $(PQ_LDFLAGS) -o $@ $^ -lcmocka $(LAB_LIBS)

TEST_PACKAGES += jq
# The library comes first, so that it is built beside all else.
TEST_NEEDS := $(PQ_GCRYPT) $(TEST_NEEDS) $(PQ)/dov $(PQ)/dov-without $(PQ_UNIT_TESTS)
TESTS += $(PQ_UNIT_TESTS) tests/pq/calls.sh
FULL_TEST_NEEDS += $(PQ)/lines_test
FULL_TESTS += $(PQ)/lines_test
