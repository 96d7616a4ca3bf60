#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Each case of tests/cli/safety.sh is a fault of the released commit, and so must fail there.
set -u
cd "$(dirname "$0")/../.." || exit 1

DOV_UNDER_TEST=$(realpath "${BUILD:-build}/released/build/dov") tests/cli/safety.sh |
	sed 's/^ok \(.*\)/not ok \1: the released commit passes/; t
		s/^not ok \(.*\)/ok \1: not so in the released commit/'
