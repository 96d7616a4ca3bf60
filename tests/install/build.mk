# SPDX-License-Identifier: GPL-2.0-or-later
# Installing: into a folder in `make test`, and into a running system in `make test-full`.

TESTS += tests/install/staged.sh tests/install/setup.sh
TEST_NEEDS += $(BUILD)/dov $(BUILD)/dov-tray
TEST_PACKAGES += desktop-file-utils jq

FULL_TESTS += tests/install/seat.sh tests/install/system.sh
FULL_TEST_PACKAGES += $(DEB_PACKAGES) acl alsa-utils dkms git jq lintian pahole systemd udev
