# SPDX-License-Identifier: GPL-2.0-or-later
# Calls through Chromium, Firefox, Linphone and Mumble, in real time on this machine.

# Some builds of Node conflict with Debian's.
PROGRAM_PACKAGES := chromium firefox-esr linphone-cli mumble mumble-server pulseaudio \
	pulseaudio-utils libasound2-plugins iproute2 jq openssl sox sqlite3 \
	$(if $(shell command -v node),,nodejs)

FULL_TEST_PACKAGES += $(PROGRAM_PACKAGES)
LONE_TESTS += tests/programs/calls.sh

.PHONY: program-tools test-programs
program-tools: lab-tools
	$(Q)tests/need-packages $(PROGRAM_PACKAGES)

test-programs: program-tools
	$(Q)BUILD=$(BUILD) tests/run tests/programs/calls.sh
