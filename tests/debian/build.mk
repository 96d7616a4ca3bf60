# SPDX-License-Identifier: GPL-2.0-or-later
# `make test-debian` follows the README with the last commit, in a Debian that debootstrap makes
# afresh. It needs root or sudo. SUITE=bookworm is Debian 12.

TESTS += tests/debian/packages.sh

SUITE ?= trixie
STEPS ?= demo deb test install

.PHONY: test-debian
test-debian:
	$(Q)tests/debian/enter --suite $(SUITE) --folder newcomer-$(SUITE) --fresh --bind . \
		tests/debian/newcomer '$(CURDIR)' $(STEPS)
