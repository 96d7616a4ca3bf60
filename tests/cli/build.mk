# SPDX-License-Identifier: GPL-2.0-or-later
# Each NAME.sh here is a TAP test of the program as a user calls it. They share common.bash.

TESTS += $(wildcard tests/cli/*.sh)
TEST_NEEDS += $(BUILD)/dov $(BUILD)/san/dov $(BUILD)/dov-lab
TEST_PACKAGES += bsdutils dbus-daemon ffmpeg groff-base jq lame libnotify-bin python3-dbus \
	pulseaudio pulseaudio-utils python3-gi sox time zbar-tools
