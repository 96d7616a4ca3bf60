# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# No program: each helper hears the other's signal. What this call loses, the host has lost.

connect() {
	:
}

line_source() {
	echo "$(tr ab ba <<<"$1")-signal.monitor"
}
