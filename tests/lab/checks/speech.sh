#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Calls in `auto` reach their rate, ESTOI and loss on some of the lines that have targets.
exec "${BUILD:-build}/dov-lab" speech --quick
