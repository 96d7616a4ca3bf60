#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Calls in `auto` reach their rate, ESTOI and loss on every line that has targets.
exec "${BUILD:-build}/dov-lab" speech
